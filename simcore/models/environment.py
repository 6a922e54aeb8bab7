"""What surrounds any herd: its ground, its winters, and the deer that come and go."""

import math
from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats, Mask, exp, kernel, sum_rows
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch, normal, rounded, share_out, uniform
from simcore.models.base import Learner

# The world of the published model: every winter alike, and a fence round the ground.
CLOSED = (
    Parameter("ground", "Crowding felt here, as a multiple of the model's", 1, low=0.001),
    Parameter("winter_spread", "How much winters differ, in log odds", 0, low=0, high=5),
    Parameter("stag_movement", "Yearly share of males that come or go", 0, low=0, high=1),
    Parameter("hind_movement", "Yearly share of females that come or go", 0, low=0, high=1),
    Parameter("stag_net_movement", "Lasting net share of males arriving", 0, low=-1, high=1),
    Parameter("hind_net_movement", "Lasting net share of females arriving", 0, low=-1, high=1),
    Parameter("newcomers", "Adults of each sex that find empty ground in a year", 0, low=0),
    Parameter("count_cv", "Counting error, as a share", 0.10, low=0, high=2),
)

# Smaller ground has more edge to its area. Movement stops growing at about 8 km².
_LARGE_GROUND_KM2, _MOST_OPENNESS = 200.0, 5.0
_GROUND_DRIFT = 0.06
_STAG_DRIFT, _STAG_MEMORY = 0.008, 0.95
# In projections, lasting movement keeps this share of itself each year.
_FADE = 0.8
# One year in thirty, movement is three times its usual size.
_RESTLESS_CHANCE, _RESTLESS = 1 / 30, 3.0
_UPHEAVAL_SPREAD = 0.5
# Arrivals have the ages of the residents, as if this many deer of the usual ages were among them.
_STRANGERS = 5.0


def closed(size: int) -> Values:
    values = {parameter.name: np.full(size, float(parameter.centre)) for parameter in CLOSED}
    return values | {"last_winter": np.zeros(size)}


def _openness(model: Learner) -> float:
    area_km2 = model.setup.area_km2 or _LARGE_GROUND_KM2
    return min(max(1.0, math.sqrt(_LARGE_GROUND_KM2 / area_km2)), _MOST_OPENNESS)


def priors(model: Learner, stags: float, hinds: float, calves: float) -> list[Parameter]:
    """What is assumed of real ground that holds about this herd. docs/calibration.md says why."""
    edge = _openness(model)
    # Stags beyond those that the hinds could have bred must be walking in.
    incomers = max(0.0, 1 - 2 * hinds / max(stags, 1))
    beliefs = {
        "ground": (model.crowding_factor(stags + hinds + calves), 0.35, "log"),
        "winter_spread": (0.3, 0.4, "log"),
        "stag_movement": (0.04 * edge, 0.6, "log"),
        "hind_movement": (0.02 * edge, 0.6, "log"),
        "stag_net_movement": (0.15 * incomers, 0.025 * edge + 0.08 * incomers, "linear"),
        "hind_net_movement": (0.0, 0.01 * edge, "linear"),
        "newcomers": (0.2, 1.2, "log"),
        "count_cv": (model.count_cv, 0.4, "log"),
    }
    return [
        replace(each, centre=centre, spread=spread, scale=scale)  # type: ignore[arg-type]
        for each, (centre, spread, scale) in ((p, beliefs[p.name]) for p in CLOSED)
    ]


def drifted(model: Learner, values: Values, stream: Stream) -> Values:
    """A year of the past: ground changes, and so do the stags' habits."""
    ground, habit = (normal(branch(stream, n), len(values["ground"])) for n in (0, 1))
    stags = _STAG_MEMORY * values["stag_net_movement"] + _STAG_DRIFT * _openness(model) * habit
    changed = values["ground"] * np.exp(_GROUND_DRIFT * ground)
    return values | {"ground": changed, "stag_net_movement": stags}


def fade(values: Values) -> None:
    """A year of the future: the ground holds, and lasting movement dies away."""
    for name in ("stag_net_movement", "hind_net_movement"):
        values[name] = _FADE * values[name]


@kernel
def move(
    herd: Floats,
    movers: Mask,
    adults: Mask,
    usual_shares: Floats,
    before: Floats,
    net: Floats,
    spread: Floats,
    newcomers: Floats,
    upheaval_chance: float,
    stream: Stream,
) -> None:
    """Bring some `movers` on to the ground, or take some off.

    Arrivals go by the larger of the numbers now and `before` the cull, since a cull leaves room.
    """
    size = herd.shape[1]
    now, grown = sum_rows(herd, movers), sum_rows(herd, adults)
    swing, mood = normal(branch(stream, 0), size), uniform(branch(stream, 1), size)
    numbers = np.empty(size)
    for i in range(size):
        sd = spread[i] * (_RESTLESS if mood[i] < _RESTLESS_CHANCE else 1.0)
        sd = max(sd, _UPHEAVAL_SPREAD) if mood[i] > 1 - upheaval_chance else sd
        sd = min(sd, 1.0) if stream.random else 0.0
        change = exp(net[i] + sd * swing[i] - sd * sd / 2) - 1
        numbers[i] = now[i] + change * (max(now[i], before[i]) if change > 0 else now[i])
        numbers[i] += newcomers[i] / (1 + grown[i] / _STRANGERS)
    numbers = rounded(numbers, branch(stream, 2))

    weights = np.empty(herd.shape)
    for row in range(len(herd)):
        if movers[row]:
            usual = _STRANGERS * usual_shares[row] if adults[row] else 0.0
            for i in range(size):
                arriving = max(numbers[i] - now[i], 0.0) / (now[i] + _STRANGERS)
                weights[row, i] = herd[row, i] + arriving * (herd[row, i] + usual)
                herd[row, i] = 0.0
    share_out(numbers, weights, movers, branch(stream, 3), herd)
