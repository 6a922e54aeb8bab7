"""What surrounds any herd: its ground, its winters, and the deer that come, go or are lost."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats, brief_kernel
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch, normal
from simcore.models.base import Learner

# The world of the published model: every winter alike, and a fence round the ground.
CLOSED = (
    Parameter("ground", "Crowding felt here, as a multiple of the model's", 1, low=0.001),
    Parameter("rut_ratio", "Males to a female under which fewer breed", 0, low=0, high=1),
    Parameter("winter_spread", "How much winters differ, in log odds", 0, low=0, high=5),
    Parameter("stag_movement", "Yearly share of males that come or go", 0, low=0, high=1),
    Parameter("hind_movement", "Yearly share of females that come or go", 0, low=0, high=1),
    Parameter("stag_net_movement", "Lasting net share of males arriving", 0, low=-1, high=1),
    Parameter("hind_net_movement", "Lasting net share of females arriving", 0, low=-1, high=1),
    Parameter("newcomers", "Adults of each sex that find empty ground in a year", 0, low=0),
    Parameter("count_cv", "Counting error, as a share", 0.10, low=0, high=2),
    Parameter("shock", "Yearly share by which the whole herd swings", 0, low=0, high=1),
    Parameter("trend", "Yearly growth beyond what the rates give", 0, low=-1, high=1),
    Parameter("stag_incomers", "Males drawn in each year", 0, low=0, high=MAX_ANIMALS),
    Parameter("hind_incomers", "Females drawn in each year", 0, low=0, high=MAX_ANIMALS),
    Parameter("unrecorded_kill", "Kill beyond the cull, as a share of it", 0, low=0, high=5),
    Parameter("stag_losses", "Share of males lost each year, as on roads", 0, low=0, high=1),
    Parameter("hind_losses", "Share of females lost likewise", 0, low=0, high=1),
    Parameter("calf_losses", "Share of young lost likewise", 0, low=0, high=1),
)
LOSSES = ("stag_losses", "hind_losses", "calf_losses")

# Smaller ground has more edge to its area. Deer in cover range less far than those on the hill.
_LARGE_HILL_KM2, _LARGE_COVER_KM2, _MOST_OPENNESS = 200.0, 40.0, 5.0
_GROUND_DRIFT, _INFLOW_DRIFT = 0.06, 0.1
_STAG_DRIFT, _STAG_MEMORY = 0.008, 0.95
_TREND_DRIFT, _TREND_TAILS = 0.25, 1.1
# A herd that is kept in balance yields about this share of its best growth.
USUAL_YIELD, _UNKNOWN_GAP = 0.7, 0.1
_HINDS_DYING = 0.09
# Assumed: one stag serves about eight hinds. docs/models.md gives the reasons.
RUT_RATIO, _RUT_STEEPNESS = 0.12, 2.0


def closed(size: int) -> Values:
    """Besides the parameters: last winter's effect, and any herd at which incomers stop."""
    values = {parameter.name: np.full(size, float(parameter.centre)) for parameter in CLOSED}
    return values | {"last_winter": np.zeros(size), "full_herd": np.full(size, np.inf)}


def _openness(model: Learner) -> float:
    large = _LARGE_HILL_KM2 if model.open_hill else _LARGE_COVER_KM2
    return min(max(1.0, math.sqrt(large / (model.setup.area_km2 or large))), _MOST_OPENNESS)


def priors(
    model: Learner, herd: Floats, shot: Floats | None = None, classified: bool = False
) -> list[Parameter]:
    """What is assumed of ground with about these stags, hinds and calves, and this cull of them.

    Unless it was `classified`, the herd's make-up is a guess. docs/calibration.md says why.
    """
    stags, hinds, calves = herd
    share_shot = None if shot is None else sum(shot) / max(sum(herd), 1)
    edge, loose = _openness(model), model.looseness
    usual_yield = USUAL_YIELD * model.usual_growth
    # A cull that is far from what the species should yield casts doubt on the species' rates.
    unexplained = _UNKNOWN_GAP if share_shot is None else share_shot - usual_yield
    trend = math.hypot(loose.trend, loose.doubt * min(abs(unexplained), 0.3))
    # Under a light cull, something else must be taking part of the surplus.
    centre = 0 if share_shot is None else 1.5 * loose.doubt * min(unexplained, 0)
    # A cull beyond what the calves replace is a reduction, or is being made good by incomers.
    if shot is None or not hinds:
        inflow = 0.0
    elif classified:
        inflow = 5 * (1 - (calves / 2 - _HINDS_DYING * hinds) / max(shot[1], 1))
    else:
        inflow = 3 * unexplained / usual_yield
    inflow = min(max(inflow, 0), 1.5)
    # Stags beyond those that the hinds could have bred must be walking in.
    surplus = max(0.0, 1 - 2 * hinds / max(stags, 1))
    beliefs = {
        "ground": (1, 0.35, "log"),
        # Hinds that breed with next to no stags on the ground are served by the neighbours'.
        "rut_ratio": (min(RUT_RATIO, 0.6 * stags / max(hinds, 1)), 0, "linear"),
        "winter_spread": (0.3, 0.45, "log"),
        "stag_movement": (0.04 * edge, 0.6, "log"),
        "hind_movement": (0.02 * edge, 0.6, "log"),
        "stag_net_movement": (0.15 * surplus, 0.025 * edge + 0.08 * surplus, "linear"),
        "hind_net_movement": (0.0, 0.01 * edge, "linear"),
        "newcomers": (0.2, 1.2, "log"),
        "count_cv": (model.count_cv, loose.count_cv, "log"),
        "shock": (loose.shock, 0.9, "log"),
        "unrecorded_kill": (0.04, 0.7, "log"),
    }
    return [
        *(
            replace(each, centre=centre, spread=spread, scale=scale)  # type: ignore[arg-type]
            for each in CLOSED
            if each.name in beliefs
            for centre, spread, scale in [beliefs[each.name]]
        ),
        # These are standard normal, which is what the filter's moves keep best.
        Parameter("trend_centre", "The trend before any is seen", centre),
        Parameter("trend_scale", "The size of the trend", trend),
        Parameter("trend_score", "Sets the trend", 0, 1),
        Parameter("inflow_score", "Sets the share of the cull that incomers make good", inflow, 1),
        Parameter(
            "stag_inflow", "That share for stags, as a multiple of the hinds'", 1, 0.6, "log"
        ),
    ]


def with_flows(model: Learner, values: Values, usual_cull: Sequence[float]) -> Values:
    """The trend and the incomers that the scores stand for, under this cull of stags and hinds.

    The trend has heavy tails. Most ground has no incomers, and some has as many as are shot.
    """
    rise = np.exp(_TREND_TAILS * values["trend_score"])
    trend = values["trend_scale"] * (rise - 1 / rise) / (2 * _TREND_TAILS)  # sinh, but quicker
    inflow = (0.5 * (values["inflow_score"] - 1.2 + 0.1 * _openness(model))).clip(0, 1)
    return values | {
        "trend": (values["trend_centre"] + trend).clip(-0.4, 0.4),
        "stag_incomers": usual_cull[0] * (inflow * values["stag_inflow"]).clip(0, 1),
        "hind_incomers": usual_cull[1] * inflow,
    }


@brief_kernel
def winters(spread: Floats, stream: Stream) -> Floats:
    """The log odds that a winter adds to dying, with mean 0. The worst one in six is skewed."""
    weather = normal(stream, len(spread))
    for i in range(len(spread)):
        weather[i] = spread[i] * (weather[i] + 0.6 * max(weather[i] - 1, 0.0) - 0.05)
    return weather


@brief_kernel
def against_calving(last_winter: Floats, rut_ratio: Floats, herd: Floats) -> Floats:
    """Taken from the log odds of calving: half the stags that are needed quarters the odds."""
    against = last_winter.copy()
    for i in range(len(against)):
        needed = rut_ratio[i] * herd[1, i]
        if needed > herd[0, i]:
            against[i] += _RUT_STEEPNESS * math.log((needed + 0.1) / (herd[0, i] + 0.1))
    return against


def drifted(model: Learner, values: Values, stream: Stream) -> Values:
    """A year of the past: the ground changes, and so do the trend and the stags' habits."""
    ground, habit, turn, draw = (normal(branch(stream, n), len(values["ground"])) for n in range(4))
    stags = _STAG_MEMORY * values["stag_net_movement"] + _STAG_DRIFT * _openness(model) * habit
    return values | {
        "ground": values["ground"] * np.exp(_GROUND_DRIFT * ground),
        "stag_net_movement": stags,
        "inflow_score": values["inflow_score"] + _INFLOW_DRIFT * draw,
        "trend_score": math.sqrt(1 - _TREND_DRIFT**2) * values["trend_score"] + _TREND_DRIFT * turn,
    }


def fade(values: Values) -> None:
    """A year of the future: all holds as it is, but that the stags' habits wear off."""
    values["stag_net_movement"] = _STAG_MEMORY * values["stag_net_movement"]


def full_herd(today: Floats) -> Floats:
    """Incomers come at today's rate at today's size, and stop at half as many again."""
    return 1.5 * (today + 1)
