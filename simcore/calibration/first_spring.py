"""The herd in the first spring of the records, and the parameters that go with it."""

from collections.abc import Iterable

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values, draw_all
from simcore.calibration.replay import UNRECORDED_CULL, usual_cull
from simcore.draws import generator_for, normal, stream_for
from simcore.models import environment
from simcore.models.base import Learner
from simcore.observations.base import Setting
from simcore.observations.count import Count
from simcore.observations.pieces import Piece, whole_herd
from simcore.records import Cull, Records

# How widely herds differ in the share that is shot, on the log scale.
_YIELD_SPREAD = 0.5
# Before the first count, the herd is spread about it by this much, and by more for each year.
_NEAR, _A_YEAR, _FAR = 0.3, 0.04, 0.8
# Slips in the first count are drawn this often, so that one which is real can be found later.
_SLIPS_DRAWN = 0.05


def anchor_of(records: Records) -> Count | Cull:
    """The record that gives the first herd its scale: the first count, or else the first cull."""
    if counts := records.every_count:
        return max(
            (c for c in counts if c.year == counts[0].year),
            key=lambda c: (c.in_spring, c.whole is not None),
        )
    return next(cull for cull in records.cull_in.values() if cull.number)


def is_spent(anchor: Count | Cull, records: Records) -> bool:
    """Whether the first herd was drawn from this count's posterior, so that it is not weighed."""
    return isinstance(anchor, Count) and anchor.in_spring and anchor.year == records.years[0]


def draw_new(values: Values, parameters: Iterable[Parameter], size: int, seed: int) -> Values:
    """Those that `values` lacks. Each has its own stream, whichever others there are."""
    new = (each for each in parameters if each.name not in values)
    return values | {
        each.name: draw_all([each], size, generator_for(seed, "prior", each.name), True)[each.name]
        for each in new
    }


def first_spring(
    model: Learner, records: Records, anchor: Count | Cull, setting: Setting, size: int, seed: int
) -> tuple[Floats, Values, list[Parameter], Floats]:
    """Stags, hinds and calves; the parameters' values; their priors; and log weights."""
    counting = anchor.parameters(setting) if isinstance(anchor, Count) else ()
    # The counting error is the environment's, whose other priors depend on the herd.
    error = [each for each in environment.priors(model, np.ones(3)) if each.name == "count_cv"]
    values = draw_new({}, [*counting, *error], size, seed)
    numbers, log_weight = _numbers(model, records, anchor, values, size, seed)

    herd = np.median(numbers, axis=1)
    usual = herd.sum()
    # No later cull may be used, or a forecast would depend on what came after it.
    shot = usual_cull(records, anchor.year, herd + 1)
    classified = isinstance(anchor, Count) and bool(anchor.hinds and anchor.calves)
    priors = [
        *model.priors(usual),
        *environment.priors(model, herd, None if None in shot else np.array(shot), classified),
        UNRECORDED_CULL,
    ]
    values = environment.closed(size) | draw_new(values, priors, size, seed)
    values["ground"] = values["ground"] * model.crowding_factor(numbers.sum(axis=0), usual)
    values["last_winter"] = values["winter_spread"] * normal(stream_for(seed, "last winter"), size)
    return numbers, values, [*priors, *counting], log_weight


def _numbers(
    model: Learner, records: Records, anchor: Count | Cull, values: Values, size: int, seed: int
) -> tuple[Floats, Floats]:
    rng, first = generator_for(seed, "first spring"), records.years[0]
    if isinstance(anchor, Cull):
        return _yielding(anchor, model, size, rng), np.zeros(size)
    numbers, log_weight = anchor.herd_behind(values, _SLIPS_DRAWN, stream_for(seed, "first count"))
    if is_spent(anchor, records):
        return numbers, log_weight

    # The count has yet to be weighed, so it serves only to centre a wide prior.
    years = anchor.year - first
    numbers += 0.5
    if anchor.timing != "spring":  # Summer's yearlings were the spring's calves.
        yearlings = np.minimum(0.17 * numbers[1], 0.6 * numbers[:2])
        numbers = np.vstack([numbers[:2] - yearlings, yearlings.sum(axis=0)])
    numbers *= rng.lognormal(0, min(_NEAR + _A_YEAR * years, _FAR), size) * rng.lognormal(
        0, 0.15, (3, size)
    )
    early = [
        cull for cull in records.cull_in.values() if cull.number and cull.year < anchor.year - 1
    ]
    if early:
        numbers = np.where(rng.random(size) < 0.3, _yielding(early[0], model, size, rng), numbers)
    return numbers, log_weight


def _yielding(cull: Cull, model: Learner, size: int, rng: np.random.Generator) -> Floats:
    """Herds that could keep up this cull, of the usual make-up."""
    kinds = tuple(k for k, n in enumerate(cull.by_kind) if n or cull.total)
    herds = (
        cull.number
        / (environment.USUAL_YIELD * model.usual_growth)
        * rng.lognormal(0, _YIELD_SPREAD, size)
    )
    return whole_herd([Piece(kinds, cull.number)], [herds], rng)
