"""A herd against the number that is wanted at each age, and the cull that leads there."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.engine.schedule import rows_by_age
from simcore.engine.simulation import Futures
from simcore.errors import InputError
from simcore.models.papers.stocking import Target
from simcore.plans import FromAges, Plan
from simcore.projection import ByAge, by_age


class Stocked(BaseModel):
    year: int
    herd: ByAge = Field(description="The mean, by age from 0")
    cull: ByAge | None = Field(description="In the season that follows, by age at the cull")


class OnTarget(BaseModel):
    plan: Plan
    target: Target
    reached: int | None = Field(description="From this year on, every age is within half an animal")
    years: list[Stocked]


def on_target(futures: Futures, target: Target) -> OnTarget:
    model = futures.end.model
    try:
        rows, wanted = rows_by_age(model, FromAges(males=target.males, females=target.females))
    except InputError as error:
        raise InputError(error.message, error.field.replace("start", "target")) from None
    off = [abs(rows @ herd - wanted).max() > 0.5 for herd in futures.mean_herd]
    years = range(futures.seasons.start, futures.seasons.stop + 1)
    herds, culls = by_age(model, futures.mean_herd), [*by_age(model, futures.mean_cull), None]
    return OnTarget(
        plan=futures.plan,
        target=target,
        reached=None if off[-1] else years[int(np.flatnonzero([True, *off])[-1])],
        years=[
            Stocked(year=y, herd=h, cull=c) for y, h, c in zip(years, herds, culls, strict=True)
        ],
    )
