"""Which unknowns move the outcome most, and how much of its spread no knowledge would remove."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Trace
from simcore.base.summary import Summary, summarise
from simcore.decisions.aims import Yardstick
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import settable
from simcore.engine.simulation import opening, simulate
from simcore.errors import SENTENCES, say
from simcore.plans import FromEstimate, Plan

_SIMULATIONS = 200
_LOW_AND_HIGH = (0.05, 0.95)


class Swing(BaseModel):
    """The middle outcome with one unknown at each end of its 90% range, and chance left out."""

    name: str
    label: str
    if_low: float
    if_high: float


class Sensitivity(BaseModel):
    """The outcome is the number that the target counts, in the target's spring."""

    aims: Yardstick
    middle: float = Field(description="With every unknown left as it is, and chance left out")
    swings: list[Swing] = Field(description="Widest first")
    with_chance: Summary
    without_chance: Summary
    ignorance: float | None = Field(description="Its share of the variance, if there is any")


def sensitivity(plan: Plan, start: Ensemble, aims: Yardstick, seed: int = 0) -> Sensitivity:
    start = opening(plan, start, seed)
    bare = {"years": aims.by - start.year, "start": FromEstimate(), "parameters": {}}

    def outcomes(herds: Ensemble, deterministic: bool = True) -> Trace:
        run = plan.model_copy(update=bare | {"deterministic": deterministic})
        last: Trace = simulate(run, herds, seed).herd_of(aims.of)[-1]
        return last

    def middle(herds: Ensemble) -> float:
        return round(float(np.median(outcomes(herds))), 2)

    few = start.sized(min(len(start), _SIMULATIONS))
    swings = [
        Swing(name=name, label=label, if_low=middle(low), if_high=middle(high))
        for name, label, (low, high) in _extremes(start, few)
    ]
    swings = [swing for swing in swings if swing.if_low != swing.if_high]
    whole, unknown = summarise(np.array([outcomes(start, False), outcomes(start)]))
    return Sensitivity(
        aims=aims,
        middle=middle(few),
        swings=sorted(swings, key=lambda swing: -abs(swing.if_high - swing.if_low)),
        with_chance=whole,
        without_chance=unknown,
        ignorance=round(min(1, (unknown.sd / whole.sd) ** 2), 4) if whole.sd else None,
    )


def _extremes(start: Ensemble, few: Ensemble) -> Iterator[tuple[str, str, list[Ensemble]]]:
    """`few`, with each thing that is uncertain in `start` set low and then high."""
    words = start.model.words
    if np.ptp(sizes := start.herd.sum(axis=0)):
        shares = few.herd / few.herd.sum(axis=0).clip(1)
        herds = [replace(few, herd=shares * size) for size in np.quantile(sizes, _LOW_AND_HIGH)]
        yield "herd", say("unknown.herd", words=words), herds
    for each in settable(start.model):
        if np.ptp(values := start.values[each.name]):
            label = (
                say(name, words=words)
                if (name := f"unknown.{each.name}") in SENTENCES
                else each.meaning
            )
            ends = [np.full(len(few), end) for end in np.quantile(values, _LOW_AND_HIGH)]
            yield each.name, label, [replace(few, values=few.values | {each.name: e}) for e in ends]
