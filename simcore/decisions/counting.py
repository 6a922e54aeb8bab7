"""What a count is worth: how near the target a manager stays, by how often the herd is counted.

Each simulation has a manager who sees only its counts and the culls ordered. Their belief is the
least-squares forecast from those figures, fitted across all the simulations, so a count corrects
both the size of the herd and how fast it grows.
"""

from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.base.summary import Summary, summarise
from simcore.calibration.result import Progress
from simcore.culling import NUMBER, RATE, Order, Orders
from simcore.decisions.aims import Yardstick
from simcore.draws import normal, stream_for
from simcore.engine.ensemble import Ensemble
from simcore.engine.events import events_in
from simcore.engine.schedule import orders_of
from simcore.engine.simulation import opening
from simcore.engine.year import advance
from simcore.errors import InputError
from simcore.models import environment
from simcore.plans import Plan

INTERVALS = (1, 2, 3, 5)
TOLERANCE, HELD_YEARS = 0.2, 10
_SIMULATIONS = 2000
_COUNTS_RECALLED, _CULLS_RECALLED = 6, 10
_TRIAL_RATE = 0.15


class Interval(BaseModel):
    """Over the ten springs from the target's year on."""

    every: int = Field(description="Years from one count to the next")
    risk: float = Field(description="That a spring's herd is over a fifth from the target")
    too_many: float
    too_few: float
    herd: Summary


class CountWorth(BaseModel):
    aims: Yardstick
    intervals: list[Interval]


def count_worth(
    plan: Plan,
    start: Ensemble,
    aims: Yardstick,
    seed: int = 0,
    progress: Progress = lambda share: None,
) -> CountWorth:
    if not aims.target:
        raise InputError("Set a target above 0 to see what counting is worth", "target")
    start = opening(plan, start.sized(_SIMULATIONS), seed)
    intervals = []
    for every in INTERVALS:
        held = _managed(plan, start, aims, every, seed)[-HELD_YEARS:].ravel()
        over = float((held > (1 + TOLERANCE) * aims.target).mean())
        under = float((held < (1 - TOLERANCE) * aims.target).mean())
        herd = summarise(held[None])[0]
        intervals.append(
            Interval(every=every, risk=over + under, too_many=over, too_few=under, herd=herd)
        )
        progress(len(intervals) / len(INTERVALS))
    return CountWorth(aims=aims, intervals=intervals)


def _managed(plan: Plan, start: Ensemble, aims: Yardstick, every: int, seed: int) -> Floats:
    """Springs × simulations. The plan's rules for animals outside the target stay as they are."""
    model, state = start.model, start.part(slice(None))
    rows = model.groups[aims.of]
    others = [
        (rule, order._replace(rows=order.rows & ~rows))
        for rule, order in zip(plan.cull, orders_of(model, plan), strict=True)
        if not (order.rows & rows).any() or (order.how == RATE and (order.rows & ~rows).any())
    ]
    today = float(np.median(start.herd[rows].sum(axis=0)))

    def season(herds: Ensemble, year: int, order: Order, substream: str) -> tuple[Floats, Floats]:
        """Step `herds`, and return the number left next spring and the number shot."""
        orders = [order, *(other for rule, other in others if rule.applies_in(year))]
        stream = stream_for(seed, substream, year)
        events = events_in(plan, year)
        if substream != "future":  # Nobody foresees a severe winter or an outbreak.
            events = replace(events, severe=None, outbreaks=None)
        bag = advance(herds, Orders.of(model.classes, orders), stream, events)
        return herds.herd[rows].sum(axis=0), bag.shot[rows].sum(axis=0)

    counts: list[Floats] = []
    culls: list[Floats] = []
    springs: list[Floats] = []
    for year in range(start.year, aims.by + HELD_YEARS - 1):
        if springs and len(springs) % every == 0:
            cv, error = state.values["count_cv"], stream_for(seed, "counted", year)
            seen = state.values.get("seen", 1.0) * springs[-1]
            counts.append(seen * np.exp(cv * normal(error, len(state)) - cv**2 / 2))
        unshot, _ = season(state.part(slice(None)), year, Order(rows, RATE, 0.0), "trial")
        left, shot = season(state.part(slice(None)), year, Order(rows, RATE, _TRIAL_RATE), "trial")
        # In a crowded herd, some of those shot would have died anyway.
        effect = float(np.clip((unshot - left).sum() / max(shot.sum(), 1), 0.5, 1))
        believed = _forecast(unshot, counts[-_COUNTS_RECALLED:] + culls[-_CULLS_RECALLED:])
        aim = np.interp(year + 1, (start.year, aims.by), (today, aims.target))
        culls.append(((believed - aim) / effect).clip(0))
        springs.append(season(state, year, Order(rows, NUMBER, culls[-1]), "future")[0])
        environment.fade(state.values)
    return np.array(springs)


def _forecast(truth: Floats, known: list[Floats]) -> Floats:
    """Herds far from the rest are drawn in first, so that a few cannot mislead every manager."""
    figures = np.column_stack([np.ones(len(truth)), *known])
    tamed = truth.clip(*np.quantile(truth, (0.01, 0.99)))
    forecast: Floats = figures @ np.linalg.lstsq(figures, tamed, rcond=1e-9)[0]
    return forecast
