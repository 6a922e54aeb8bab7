"""A rule to agree in advance: what to shoot next season, for each count that spring may bring.

Each count reweights the futures of the plan's first season (importance sampling), and the cull is
then found afresh from them.
"""

from collections.abc import Callable

import numpy as np

from simcore.calibration.resampling import normalised, systematic
from simcore.draws import generator_for
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures

_QUANTILES = (0.07, 0.28, 0.5, 0.72, 0.93)
_SIMULATIONS = 400


def if_counted(
    spring: Ensemble, respond: Callable[[Ensemble], Futures], seed: int
) -> dict[int, Futures]:
    """By rising count of hinds, made by the estate's latest method."""
    found = np.log(spring.totals[1] * spring.values.get("count_finds", 1.0) + 1)
    # Chance alone moves a small count.
    sd = np.sqrt(np.square(spring.values["count_cv"]) + 0.3 * np.exp(-found))
    counts = np.exp(found + sd * generator_for(seed, "if counted").standard_normal(len(spring))) - 1
    likely = {round(float(f"{n:.2g}")) for n in np.quantile(counts.clip(0), _QUANTILES)}
    while len(likely) < 3:
        likely.add(round(1.1 * max(likely)) + 1)
    answers = {}
    for hinds in sorted(likely):
        weights = normalised(-0.5 * np.square((np.log(hinds + 1) - found) / sd) - np.log(sd))
        size = min(len(spring), _SIMULATIONS)
        answers[hinds] = respond(spring.take(systematic(weights, generator_for(seed, "if"), size)))
    return answers
