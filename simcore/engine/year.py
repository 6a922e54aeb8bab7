"""One year for some simulations: what befalls them, the model's own step, then movement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.base.cancelling import checkpoint
from simcore.base.kernels import Floats, tally
from simcore.culling import DOWN_TO, Orders
from simcore.draws import Stream, branch, normal
from simcore.engine.balance import DIED, SUMMER
from simcore.engine.ensemble import Ensemble
from simcore.engine.events import NOTHING, SeasonEvents, strike
from simcore.models import environment
from simcore.models.base import Season
from simcore.models.life import COUNT, INCOMERS, MOVEMENT, OUTBREAK, WEATHER
from simcore.models.movement import moved, resize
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
    arriving = np.zeros((2, len(part)))
    if is_open := environment.is_open(values):
        arriving = environment.incomers(values, spring)
        if past or arriving.any():
            numbers = np.vstack([spring[:2] + arriving, spring[2:]])
            resize(
                herd,
                kinds if past else kinds[:2],
                numbers,
                model.usual_shares,
                branch(stream, INCOMERS),
            )

    season = _season(part, spring[:2] + arriving, orders, stream, events)
    bag = model.step(herd, values, season, orders, stream)
    values["last_winter"] = season.winter
    if events.outbreaks:
        strike(part, events.outbreaks, events.year, branch(stream, OUTBREAK))
    shot = tally(kinds, bag.shot)
    died, lost = bag.present - shot - tally(kinds, herd), np.zeros_like(shot)
    flows = np.array([spring, bag.present, shot, died])
    flows[SUMMER, :2] -= arriving
    if any(events.imported):
        model.bring_in(herd, *events.imported, values, bag)

    if is_open:
        if past and past.losses:
            lost = np.sum([each.among(bag.present) for each in past.losses], axis=0)
        else:
            lost = bag.present * [values[name] for name in environment.LOSSES]
        gone = lost + values["unrecorded_kill"] * shot
        flows[DIED] += gone
        _move(part, spring, gone, branch(stream, MOVEMENT), shocked=past is None)
    if part.march:
        numbers = (tally(kinds, herd) + part.march.gain(events.year, spring)).clip(0)
        resize(herd, kinds, numbers, model.usual_shares, branch(branch(stream, MOVEMENT), 3))
    return Outturn(*bag, died, lost, flows)


def _move(part: Ensemble, spring: Floats, gone: Floats, stream: Stream, shocked: bool) -> None:
    model, values = part.model, part.values
    net = values["trend"] + [values["stag_net_movement"], values["hind_net_movement"]]
    spread = np.array([values["stag_movement"], values["hind_movement"]])
    left = np.maximum(tally(model.classes.kinds, part.herd) - gone, 0)
    numbers = moved(left, spring, net, spread, values["newcomers"], branch(stream, 0))
    if shocked:
        numbers *= np.exp(values["shock"] * normal(branch(stream, 1), len(part)))
    resize(part.herd, model.classes.kinds, numbers, model.usual_shares, branch(stream, 2))


def _season(
    part: Ensemble, adults: Floats, orders: Orders, stream: Stream, events: SeasonEvents
) -> Season:
    values, size, severe = part.values, len(part), events.severe
    winter = values["winter_spread"] * environment.skewed(normal(branch(stream, WEATHER), size))
    miscount = np.ones(size)
    if stream.random and DOWN_TO in orders.how:
        cv = values["count_cv"]
        miscount = np.exp(cv * normal(branch(stream, COUNT), size) - cv**2 / 2)
    deaths = (severe.calf_mortality, severe.adult_mortality) if severe else (0.0, 0.0)
    return Season(
        values["ground"],
        winter,
        values["last_winter"] + environment.short_of_stags(values, adults),
        miscount,
        bool(severe),
        *deaths,
        events.fertility,
    )
