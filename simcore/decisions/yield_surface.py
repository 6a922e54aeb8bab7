"""The steady yield at each pair of rates for young and for old animals (Wicklund 2016).

Each pair is one simulation without chance, so the whole surface is one run of the engine.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, Input
from simcore.base.kernels import Floats
from simcore.base.limits import MAX_AGE
from simcore.base.threads import chunks, in_parallel
from simcore.culling import RATE, Order, Orders
from simcore.decisions.lasting_yield import check_has_yield
from simcore.draws import Stream
from simcore.engine.ensemble import Ensemble
from simcore.engine.year import advance
from simcore.errors import InputError

YEARS, BY_ACCIDENT = 200, 0.01
# Under heavy rates a herd can swing from year to year, and one good year is not a steady yield.
_AVERAGED = 20
# A model with more classes than this gets a coarser grid, and a slow breeder lighter rates.
_FEW_CLASSES, _SLOW_GROWTH = 50, 0.2


class Hunt(Input):
    hunted: Literal["all", "females", "males"] = Field("all", description="Any other loses 1%")
    old_from: Annotated[int, Field(ge=1, le=MAX_AGE), NUMERIC] = Field(
        3, description="The first age that is hunted at the old rate"
    )


class Peak(BaseModel):
    young_rate: float
    old_rate: float
    share: float


class Surface(BaseModel):
    hunt: Hunt
    unhunted: float = Field(description="Where the herd settles with no hunt at all")
    rates: list[float]
    shares: list[list[float]] = Field(
        description="The yearly yield as a share of `unhunted`, by young rate and then old rate"
    )
    peak: Peak
    even_peak: Peak = Field(description="The best with one rate for every age")


def yield_surface(start: Ensemble, hunt: Hunt) -> Surface:
    model, classes = start.model, start.model.classes
    check_has_yield(model)
    hunted, old = classes.select(hunt.hunted), classes.ages >= hunt.old_from
    if old.all() or not old.any():
        raise InputError(
            f"Choose an age from {classes.youngest + 1} to {classes.oldest}", "old_from"
        )
    most = 0.7 if model.usual_growth > _SLOW_GROWTH else 0.35
    rates = np.linspace(0, most, 71 if len(classes) <= _FEW_CLASSES else 15).round(3)

    # The last simulation is left alone, to measure the others by.
    young_rate, old_rate = (np.append(r, 0) for r in np.meshgrid(rates, rates, indexing="ij"))
    others = np.append(np.full(len(rates) ** 2, BY_ACCIDENT), 0)
    groups = ((hunted & ~old, young_rate), (hunted & old, old_rate), (~hunted, others))
    orders = Orders.of(classes, [Order(rows, RATE, rate) for rows, rate in groups])
    herds = start.sized(1).sized(len(others))

    def settle(which: slice) -> Floats:
        part, totals = herds.part(which), np.zeros((2, which.stop - which.start))
        for year in range(YEARS):
            bag = advance(part, orders, Stream(0, which.start, random=False))
            if year >= YEARS - _AVERAGED:
                totals += bag.shot.sum(axis=0), part.herd.sum(axis=0)
        return totals / _AVERAGED

    shot, left = np.hstack(in_parallel(settle, chunks(len(herds))))
    if not 1e-6 < left[-1] < np.inf:
        raise InputError("Even with no hunt this herd does not last, so it has no lasting yield")
    shares = (shot[:-1] / left[-1]).reshape(len(rates), -1).round(5)

    def at(young: int, old: int) -> Peak:
        return Peak(young_rate=rates[young], old_rate=rates[old], share=shares[young, old])

    even = int(shares.diagonal().argmax())
    return Surface(
        hunt=hunt,
        unhunted=round(left[-1], 2),
        rates=rates.tolist(),
        shares=shares.tolist(),
        peak=at(*divmod(int(shares.argmax()), len(rates))),
        even_peak=at(even, even),
    )
