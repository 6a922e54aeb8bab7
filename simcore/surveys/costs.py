"""Helicopter line transects against a ground census (Trenkel 1998, section 3.4)."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, AreaKm2, Input
from simcore.errors import Notice, notice

Price = Annotated[float, Field(ge=0, le=1e7), NUMERIC]
People = Annotated[int, Field(ge=1, le=1000), NUMERIC]
Hours = Annotated[float, Field(ge=0, le=1000), NUMERIC]

# Ten people took 22 days over the 2,378 km² of West Sutherland and North Ross.
KM2_A_PERSON_DAY = 2378 / 220


class CountPrices(Input):
    """The defaults are the thesis's own, in pounds of the 1990s (Table 3.9)."""

    helicopter_hour: Price = 650
    salary_day: Price = 100
    transport_day: Price = Field(50, description="For each person on a census")
    subsistence_night: Price = Field(60, description="Likewise")
    helicopter_team: People = 5
    census_team: People = 10
    speed_kmh: Annotated[float, Field(ge=1, le=500), NUMERIC] = 42
    flying_day_hours: Annotated[float, Field(ge=0.5, le=24), NUMERIC] = 5
    travel_hours: Hours = 4


class Pilot(Input):
    """An earlier survey, from which precision is scaled. The defaults are the thesis's."""

    groups: Annotated[int, Field(ge=1, le=1_000_000), NUMERIC] = 72
    cv: Annotated[float, Field(ge=0.001, le=10), NUMERIC] = 0.2462
    effective_width_m: Annotated[float, Field(ge=0.01, le=100_000), NUMERIC] = 218
    group_size: Annotated[float, Field(ge=1, le=10_000), NUMERIC] = 6


class CountedArea(Input):
    area_km2: AreaKm2
    deer_per_km2: Annotated[float, Field(ge=0.001, le=100_000), NUMERIC]
    census_days: Annotated[int, Field(ge=1, le=10_000), NUMERIC] | None = Field(
        None, description="For the whole team. Null works it out from the area"
    )


class Wanted(Input):
    cv: Annotated[float, Field(ge=0.01, le=1), NUMERIC] = 0.1
    pilot: Pilot = Pilot()
    one_sided: bool = False


class Bill(BaseModel):
    days: int
    person_days: int
    counters: float
    helicopter: float = 0
    transport: float = 0
    subsistence: float = 0
    total: float


class Flight(BaseModel):
    cv: float
    line_km: float
    survey_hours: float
    bill: Bill


class Costs(BaseModel):
    transects: Flight
    census: Bill
    other_precisions: list[Flight]
    warnings: list[Notice]


def costs(blocks: Sequence[CountedArea], wanted: Wanted, prices: CountPrices) -> Costs:
    """One survey covers all the blocks, where a census takes each in turn."""
    area = sum(block.area_km2 for block in blocks)
    density = sum(block.area_km2 * block.deer_per_km2 for block in blocks) / area
    pilot = wanted.pilot
    strip_km = (1 if wanted.one_sided else 2) * pilot.effective_width_m / 1000

    def flight(cv: float) -> Flight:
        line_km = pilot.groups * pilot.cv**2 / (strip_km * density / pilot.group_size * cv**2)
        hours = line_km / prices.speed_kmh
        return Flight(cv=cv, line_km=line_km, survey_hours=hours, bill=_flying(hours, prices))

    chosen, warnings = flight(wanted.cv), []
    if (times := chosen.line_km * strip_km / area) > 1:
        warnings.append(notice("small_ground", times=times, area_km2=area))
    return Costs(
        transects=chosen,
        census=_census(blocks, prices),
        other_precisions=[flight(cv / 100) for cv in (7.5, 10, 12.5, 15, 20, 25, 30)],
        warnings=warnings,
    )


def _nearest(number: float) -> int:
    return math.floor(number + 0.5)


def _flying(survey_hours: float, prices: CountPrices) -> Bill:
    hours = survey_hours + prices.travel_hours
    days = max(1, _nearest(hours / prices.flying_day_hours))
    counters = days * prices.helicopter_team * prices.salary_day
    helicopter = 100 * _nearest(hours * prices.helicopter_hour / 100)
    return Bill(
        days=days,
        person_days=days * prices.helicopter_team,
        counters=counters,
        helicopter=helicopter,
        total=counters + helicopter,
    )


def _census(blocks: Sequence[CountedArea], prices: CountPrices) -> Bill:
    team = prices.census_team
    days = sum(
        block.census_days or max(1, _nearest(block.area_km2 / KM2_A_PERSON_DAY / team))
        for block in blocks
    )
    parts = {
        "counters": days * team * prices.salary_day,
        "transport": days * team * prices.transport_day,
        "subsistence": (days - len(blocks)) * team * prices.subsistence_night,
    }
    return Bill(days=days, person_days=days * team, total=sum(parts.values()), **parts)
