"""What each month brings, from the climate and the stock. Rows run from April to March."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.habitat import coefficients as c
from simcore.habitat.inputs import Climate, Habitat

MONTHS = (4, 5, 6, 7, 8, 9, 10, 11, 12, 1, 2, 3)
_ROWS = np.array(MONTHS) - 1
_DAYS = 365 / 12
_OCTOBER = MONTHS.index(10)


class Seasons(NamedTuple):
    growth_kg: Floats  # months × kinds, to the hectare
    energy_mj: Floats  # months × kinds, in a kg
    digestibility: Floats  # months × kinds
    die_back: Floats  # months × kinds
    appetite_mj: Floats  # months × stags, hinds and calves: what each seeks from the hill
    feed_mj: Floats  # months × stags, hinds and calves
    spending_mj: Floats  # months × stags and hinds, for each kg^0.75
    stock_mj: Floats  # months × sheep, rabbits, cattle and hares: what they seek from a hectare
    half_fill_mj: float
    body_mj: float


@lru_cache(maxsize=256)
def seasons_of(habitat: Habitat) -> Seasons:
    share_of_usual = _growing(habitat.climate) / _growing(Climate()).sum()
    july, march = c.JULY_DIGESTIBILITY.value, c.MARCH_DIGESTIBILITY.value
    digestibility = march + np.outer(c.FRESHNESS.value[_ROWS], july - march)
    die_back = np.repeat([c.SUMMER_DIE_BACK.value, c.WINTER_DIE_BACK.value], 6, axis=0)
    # What is left in March turns to wood or litter, so each year's growth is accounted for alone.
    die_back[-1] = 1

    appetite = _DAYS * np.outer(c.APPETITE_MJ.value[_ROWS], c.FRAME_KG.value**0.75)
    appetite[_OCTOBER, 0] *= c.RUT_APPETITE.value
    ration = (
        _DAYS * habitat.feed.kg_per_day * c.FEED_MJ.value * np.isin(MONTHS, habitat.feed.months)
    )
    feed = habitat.feed.share * np.minimum(ration[:, None], appetite)
    sheep = _by_month(habitat.sheep, habitat.sheep) * c.SHEEP_MJ.value[_ROWS]
    others = np.array([habitat.rabbits, habitat.cattle, habitat.hares]) * np.array(
        [c.RABBIT_MJ.value, c.COW_MJ.value, c.HARE_MJ.value]
    )
    return Seasons(
        growth_kg=np.outer(share_of_usual, c.GROWTH_KG.value),
        energy_mj=digestibility * c.DIGESTED_MJ.value,
        digestibility=digestibility,
        die_back=die_back,
        appetite_mj=appetite - c.FEED_IN_PLACE.value * feed,
        feed_mj=feed,
        spending_mj=_spending(habitat.climate),
        stock_mj=_DAYS
        * np.column_stack([sheep, np.tile(others, (12, 1))])
        / habitat.vegetation_ha.total,
        half_fill_mj=float(c.HALF_FILL_MJ.value),
        body_mj=float(c.BODY_MJ.value),
    )


def _by_month(given: float | tuple[float, ...], otherwise: object) -> Floats:
    """Twelve figures as they were given, or else those that one figure for the year implies."""
    from_january = np.array(given if isinstance(given, tuple) else otherwise, dtype=float)
    return np.asarray(np.broadcast_to(from_january, 12)[_ROWS])


def _temperature_c(climate: Climate) -> Floats:
    return _by_month(climate.temperature_c, climate.temperature_c + c.WARMTH_BY_MONTH.value)


def _growing(climate: Climate) -> Floats:
    """Light, warmth and water, multiplied."""
    declination = np.radians(23.44) * np.sin(2 * np.pi * ((_ROWS + 0.5) * _DAYS - 80) / 365)
    sunset = -np.tan(np.radians(climate.latitude)) * np.tan(declination)
    day_length = np.arccos(np.clip(sunset, -1, 1)) / np.pi
    cold = (c.HALF_GROWTH_C.value - _temperature_c(climate)) / c.GROWTH_SPREAD_C.value
    rain = _by_month(climate.rainfall_mm, climate.rainfall_mm * c.RAIN_BY_MONTH.value / 100)
    water = rain / (rain + c.DROUGHT_MM.value) / (1 + (rain / c.WATERLOGGING_MM.value) ** 2)
    growing: Floats = day_length * water / (1 + np.exp(cold))
    return growing


def _spending(climate: Climate) -> Floats:
    """Upkeep, cold and wind, and then the rut for stags, and pregnancy and milk for hinds."""
    wind = _by_month(climate.wind_m_s, climate.wind_m_s)
    felt_c = _temperature_c(climate) - c.WIND_CHILL_C.value * wind
    cold = c.COLD_COST.value * np.maximum(0, c.COMFORT_C.value - felt_c)
    breeding = np.column_stack([c.RUT_COST.value, c.PREGNANCY_COST.value + c.MILK_COST.value])
    spending: Floats = _DAYS * c.UPKEEP_MJ.value * (1 + cold[:, None] + breeding[_ROWS])
    return spending
