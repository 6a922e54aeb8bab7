"""One year for some simulations: what befalls them, the model's own step, then movement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.base.cancelling import checkpoint
from simcore.base.kernels import Floats, Mask, brief_kernel, kernel, tally
from simcore.base.parameters import Values
from simcore.culling import DOWN_TO, Bag, Orders
from simcore.draws import Stream, branch, normal
from simcore.engine.balance import DIED, SHOT, SPRING, SUMMER
from simcore.engine.ensemble import Ensemble
from simcore.engine.events import NOTHING, SeasonEvents, strike
from simcore.models import environment
from simcore.models.base import Season
from simcore.models.life import COUNT, INCOMERS, MOVEMENT, OUTBREAK, WEATHER
from simcore.models.movement import Openings, moved, resize, usual_losses, with_incomers
from simcore.observations.losses import Losses


class Past(NamedTuple):
    """What the filter knows of a year that it replays. It draws the year's shock itself."""

    spring: Floats  # the stags, hinds and calves that the herd is first brought to
    losses: Sequence[Losses]


class Outturn(NamedTuple):
    """A `Bag`, and by kind the deer that the winter killed and that were otherwise lost.

    `flows` are those of `balance`, for each simulation.
    """

    shot: Floats
    short: Floats
    present: Floats
    died: Floats
    lost: Floats
    flows: Floats


def advance(
    part: Ensemble,
    orders: Orders,
    stream: Stream,
    events: SeasonEvents = NOTHING,
    past: Past | None = None,
) -> Outturn:
    """Step `part` in place, from one spring to the next: incomers, its model's year, movement."""
    checkpoint()
    model, herd, values, kinds = part.model, part.herd, part.values, part.model.classes.kinds
    values |= {name: np.full(len(part), value) for name, value in events.changes.items()}
    spring = past.spring if past else tally(kinds, herd)
    joined, openings = spring, Openings.of(values)
    if openings:
        joined = with_incomers(spring, openings, values["full_herd"])
        if past or openings.stag_incomers.any() or openings.hind_incomers.any():
            changed = kinds if past else kinds[:2]
            resize(herd, changed, joined, model.usual_shares, branch(stream, INCOMERS))

    season = _season(values, joined, orders, stream, events)
    bag = model.step(herd, values, season, orders, stream)
    values["last_winter"] = season.winter
    if events.outbreaks:
        strike(part, events.outbreaks, events.year, branch(stream, OUTBREAK))
    left = tally(kinds, herd)
    flows, died = _account(spring, joined, bag, left, kinds)
    if any(events.imported):
        model.bring_in(herd, *events.imported, values, bag)
        left = tally(kinds, herd)

    if openings:
        if past and past.losses:
            lost = np.sum([each.among(bag.present) for each in past.losses], axis=0)
        else:
            lost = usual_losses(bag.present, openings)
        _move(herd, kinds, model.usual_shares, left, lost, flows, openings, not past, stream)
    else:
        lost = np.zeros_like(died)
    if part.march:
        numbers = (tally(kinds, herd) + part.march.gain(events.year, spring)).clip(0)
        resize(herd, kinds, numbers, model.usual_shares, branch(branch(stream, MOVEMENT), 3))
    return Outturn(*bag, died, lost, flows)


@brief_kernel
def _account(
    spring: Floats, joined: Floats, bag: Bag, left: Floats, kinds: Mask
) -> tuple[Floats, Floats]:
    """The year's flows so far, and the winter's dead. Incomers are no part of the summer herd."""
    flows, died = np.empty((4, *spring.shape)), tally(kinds, bag.shot)
    for kind in range(3):
        for i in range(spring.shape[1]):
            flows[SPRING, kind, i], flows[SHOT, kind, i] = spring[kind, i], died[kind, i]
        for i in range(spring.shape[1]):
            flows[SUMMER, kind, i] = bag.present[kind, i] - (joined[kind, i] - spring[kind, i])
        for i in range(spring.shape[1]):
            died[kind, i] = bag.present[kind, i] - died[kind, i] - left[kind, i]
            flows[DIED, kind, i] = died[kind, i]
    return flows, died


@kernel
def _move(
    herd: Floats,
    kinds: Mask,
    usual_shares: Floats,
    left: Floats,
    lost: Floats,
    flows: Floats,
    openings: Openings,
    shocked: bool,
    stream: Stream,
) -> None:
    """The `lost` and the unrecorded kill are taken off, and counted as dead. The rest move."""
    gone, moving = np.empty(lost.shape), branch(stream, MOVEMENT)
    for kind in range(3):
        for i in range(lost.shape[1]):
            gone[kind, i] = lost[kind, i] + openings.unrecorded_kill[i] * flows[SHOT, kind, i]
            flows[DIED, kind, i] += gone[kind, i]
    numbers = moved(left, gone, flows[SPRING], openings, shocked, moving)
    resize(herd, kinds, numbers, usual_shares, branch(moving, 2))


def _season(
    values: Values, numbers: Floats, orders: Orders, stream: Stream, events: SeasonEvents
) -> Season:
    size, severe = numbers.shape[1], events.severe
    miscount = np.ones(size)
    if stream.random and DOWN_TO in orders.how.tolist():
        cv = values["count_cv"]
        miscount = np.exp(cv * normal(branch(stream, COUNT), size) - cv**2 / 2)
    deaths = (severe.calf_mortality, severe.adult_mortality) if severe else (0.0, 0.0)
    return Season(
        values["ground"],
        environment.winters(values["winter_spread"], branch(stream, WEATHER)),
        environment.against_calving(values["last_winter"], values["rut_ratio"], numbers),
        miscount,
        bool(severe),
        *deaths,
        events.fertility,
    )
