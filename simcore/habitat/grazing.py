"""The habitat alone, with the herd held constant."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.errors import Notice, notice, say
from simcore.habitat import months
from simcore.habitat.carrying import Carrying, carrying, overgrazed
from simcore.habitat.coefficients import STARVING_KG
from simcore.habitat.hill import Hill, HillYear, parts
from simcore.habitat.inputs import NAMES, Deer, Habitat
from simcore.habitat.plots import learned, traits_of
from simcore.habitat.pressure import by_numbers
from simcore.habitat.seasons import MONTHS

GRAZERS = ("deer", "sheep", "rabbits", "cattle", "hares")

ByKind = dict[str, float]


class GrazedYear(BaseModel):
    """The areas in spring, and the grazing and weights of the year that follows."""

    year: int
    vegetation_ha: ByKind
    heather_use: float = Field(description="The share of dry and wet heath's growth that is eaten")
    hind_kg: float = Field(description="A mature hind's larder weight in autumn")
    stag_kg: float
    use: ByKind = Field(description="The share of each kind's growth taken, where deer go")


class Meal(BaseModel):
    month: int
    eaten_kg: dict[str, ByKind] = Field(description="Dry matter, by grazer and then by kind")


class Grazing(BaseModel):
    """Indicative: the model has not been validated in the field."""

    message: str
    holding: bool = Field(description="Whether the heath, bog and woodland are within their limits")
    over: list[str] = Field(default_factory=list, description="The limits that are passed today")
    deer: Deer
    carrying: Carrying
    safe_use: ByKind
    years: list[GrazedYear]
    first_year: list[Meal]
    warnings: list[Notice]
    indicative: bool = True


def graze(habitat: Habitat, area_km2: float | None = None) -> Grazing:
    """What these animals would do to this ground, and how many deer it carries."""
    herd = habitat.deer or Deer()
    deer = np.array([[herd.stags], [herd.hinds], [herd.calves]], dtype=float)
    years, meals, limits, over = [], [], {}, []
    if habitat.is_open:
        hill = today = Hill.today(habitat, deer, traits_of(habitat, 1))
        for number in range(habitat.years + 1):
            hill, year = hill.next_year(deer)
            years.append(_reported(number, year))
        limits, meals = _by_kind(today.traits.limit, 6), _meals(today, deer)
        over = overgrazed(habitat, years[0].use, limits)
    beliefs, carried = learned(habitat, area_km2), carrying(habitat, area_km2)
    pressed = by_numbers(habitat, deer.sum(axis=0), area_km2)
    over += [limit for limit, each in pressed.items() if each * beliefs[limit].factors(1, None) > 1]
    return Grazing(
        message=say("grazing", habitat=habitat, over=over, carried=carried),
        holding=not over,
        over=over,
        deer=herd,
        carrying=carried,
        safe_use=limits,
        years=years,
        first_year=meals,
        warnings=habitat_warnings(
            habitat, area_km2, min((year.hind_kg for year in years), default=np.inf)
        ),
    )


def habitat_warnings(habitat: Habitat, area_km2: float | None, lightest_kg: float) -> list[Notice]:
    starving = notice("starving", kg=lightest_kg) if lightest_kg < STARVING_KG.value else None
    return [
        each for each in (habitat.misfit(area_km2) if habitat.is_open else None, starving) if each
    ]


def _by_kind(column: Floats, digits: int) -> ByKind:
    return dict(zip(NAMES, column.ravel().round(digits).tolist(), strict=True))


def _reported(number: int, year: HillYear) -> GrazedYear:
    stag_kg, hind_kg = year.larder_kg.ravel().round(4).tolist()
    return GrazedYear(
        year=number,
        vegetation_ha=_by_kind(year.hectares, 8),
        heather_use=round(year.heather_use.item(), 6),
        hind_kg=hind_kg,
        stag_kg=stag_kg,
        use=_by_kind(year.use, 6),
    )


def _meals(hill: Hill, deer: Floats) -> list[Meal]:
    """All grazers choose alike, so each has the part of a month's meal that its appetite earns."""
    habitat, seasons = hill.habitat, hill.seasons
    eaten = np.zeros((12, len(GRAZERS), months.KINDS))
    for ground, (share, on) in zip(hill.grounds, parts(habitat, deer), strict=True):
        sward, live_kg = ground.sward(hill.traits), ground.live_kg.copy()
        crop, flows = np.zeros((months.KINDS, 1)), months.no_flows(1)
        hectares = share * sum(habitat.vegetation_ha.open_ground) * ground.cover
        for now in range(12):
            months.month(now, crop, sward, on, live_kg, seasons, flows)
            sought = np.append(seasons.appetite_mj[now] @ on, seasons.stock_mj[now])
            eaten[now] += np.outer(sought / (sought.sum() or 1), hectares * flows.eaten)
    return [
        Meal(
            month=month,
            eaten_kg={
                who: _by_kind(kg, 1)
                for who, kg in zip(GRAZERS, meal, strict=True)
                if who in GRAZERS[:3] or getattr(habitat, who)
            },
        )
        for month, meal in zip(MONTHS, eaten, strict=True)
    ]
