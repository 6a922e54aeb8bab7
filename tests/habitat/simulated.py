"""Ground whose limit is known, and plots from a rule that is not the model's."""

import numpy as np

from simcore.habitat.carrying import carrying
from simcore.habitat.inputs import Habitat


def surveyed(seed, plots, heath=5400):
    """The true limit on 100 km², and what is made of it. The share of shoots browsed is log-normal.

    At the limit, one plot in ten has over two thirds browsed. Each ground has its own spread
    between plots, and each survey its own error.
    """
    rng = np.random.default_rng(seed)
    kind, usual = (("dry_heath", heath), ("wet_heath", heath), ("woodland", 500))[seed % 3]
    limit, spread = usual * rng.lognormal(0, 0.6), rng.uniform(0.7, 1.2)
    deer, error = round(limit * rng.lognormal(0, 0.5)), rng.normal(0, 0.25)
    browsed = 0.66 * deer / limit * np.exp(error + spread * (rng.normal(size=plots) - 1.28))
    low, medium, high = np.histogram(browsed, [0, 0.33, 0.66, np.inf])[0].tolist()
    survey = {"year": 2024, "kind": kind, "low": low, "medium": medium, "high": high, "deer": deer}
    return limit, carrying(Habitat(vegetation_ha={kind: 10_000}, plots=[survey] if plots else []))


def held_and_width(grounds, plots, **truth):
    """Heath's true limits lie about `heath`, which by default is the model's own."""
    found = [surveyed(seed, plots, **truth) for seed in range(1000, 1000 + grounds)]
    held = np.mean([each.low <= limit <= each.high for limit, each in found])
    return held, np.mean([each.high / each.low for _, each in found])
