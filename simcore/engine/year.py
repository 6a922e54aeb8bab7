"""One year for some simulations: what befalls them, the model's own step, then movement."""

import numpy as np

from simcore.base.cancelling import checkpoint
from simcore.base.kernels import sum_rows
from simcore.culling import DOWN_TO, Bag, Orders
from simcore.draws import Stream, branch, normal
from simcore.engine.ensemble import Ensemble
from simcore.engine.events import NOTHING, SeasonEvents, strike
from simcore.models import environment
from simcore.models.base import Season
from simcore.models.life import COUNT, MOVEMENT, OUTBREAK, WEATHER


def advance(
    part: Ensemble,
    orders: Orders,
    stream: Stream,
    events: SeasonEvents = NOTHING,
    upheaval_chance: float = 0.0,
) -> Bag:
    """Step `part` in place, from one spring to the next."""
    checkpoint()
    model, herd, values = part.model, part.herd, part.values
    stags, hinds, calves = model.classes.kinds
    # Calves go with their mothers.
    sexes = (("stag", stags, stags), ("hind", hinds | calves, hinds))
    before = [sum_rows(herd, movers) for _, movers, _ in sexes]

    values |= {name: np.full(len(part), value) for name, value in events.changes.items()}
    season = _season(part, orders, stream, events)
    bag = model.step(herd, values, season, orders, stream)
    values["last_winter"] = season.winter
    if events.outbreaks:
        strike(part, events.outbreaks, events.year, branch(stream, OUTBREAK))
    if any(events.imported):
        model.bring_in(herd, *events.imported, values, bag)

    for index, (sex, movers, adults) in enumerate(sexes):
        flow = (values[f"{sex}_net_movement"], values[f"{sex}_movement"], values["newcomers"])
        if any(row.any() for row in flow):
            substream = branch(stream, MOVEMENT + index)
            environment.move(
                herd,
                movers,
                adults,
                model.usual_shares,
                before[index],
                *flow,
                upheaval_chance,
                substream,
            )
    return bag


def _season(part: Ensemble, orders: Orders, stream: Stream, events: SeasonEvents) -> Season:
    values, size, severe = part.values, len(part), events.severe
    winter = values["winter_spread"] * normal(branch(stream, WEATHER), size)
    miscount = np.ones(size)
    if stream.random and DOWN_TO in orders.how:
        cv = values["count_cv"]
        miscount = np.exp(cv * normal(branch(stream, COUNT), size) - cv**2 / 2)
    deaths = (severe.calf_mortality, severe.adult_mortality) if severe else (0.0, 0.0)
    return Season(
        values["ground"],
        winter,
        values["last_winter"],
        miscount,
        bool(severe),
        *deaths,
        events.fertility,
    )
