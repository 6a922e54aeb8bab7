"""The most deer that the ground carries, with its sheep and rabbits, without losing heather."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.draws import generator_for
from simcore.habitat.coefficients import LIGHTEST_SHARE, STARVING_KG
from simcore.habitat.ground import Grazed, Pasture, Traits
from simcore.habitat.hill import to_the_hectare
from simcore.habitat.inputs import NAMES, Deer, Habitat
from simcore.habitat.months import GRASSES
from simcore.habitat.seasons import Seasons, seasons_of

_USUAL_HERD = Deer(stags=35, hinds=46, calves=19)
_DRAWS = 300
# The search halves a span of densities, in logarithms, until it is 0.02% wide.
_FEWEST_PER_HA, _MOST_PER_HA, _HALVINGS = 1e-5, 30.0, 16


class Carrying(BaseModel, frozen=True):
    """Deer in spring, calves included, in the herd's present proportions. Indicative."""

    deer: int = Field(description="With every coefficient at its central value")
    low: int = Field(description="Given the doubt in them, 9 chances in 10 of low to high")
    high: int
    deer_per_km2: float = Field(description="The same, as a target for the cull finder")
    limited_by: str = Field(description="The kind of vegetation that binds first, or hind_kg")


def guarded(habitat: Habitat) -> list[int]:
    """The kinds to be kept within their limits: heath and bog, or grass where there is no other."""
    present = [kind for kind, (_, hectares) in enumerate(habitat.vegetation_ha) if hectares]
    return [kind for kind in present if kind >= GRASSES.stop] or present


@lru_cache(maxsize=64)
def carrying(habitat: Habitat, area_km2: float | None = None) -> Carrying:
    """Strain only rises with the deer, so each draw of the coefficients has one answer."""
    herd = habitat.deer if habitat.deer and habitat.deer.total else _USUAL_HERD
    shares = np.array([[herd.stags], [herd.hinds], [herd.calves]]) / herd.total
    both = zip(Traits.drawn(1), Traits.drawn(_DRAWS, generator_for(0, "habitat")), strict=True)
    traits, seasons, kinds = Traits(*map(np.hstack, both)), seasons_of(habitat), guarded(habitat)

    def year_with(per_ha: Floats, seasons: Seasons) -> Grazed:
        deer = shares * per_ha
        return Pasture.settled(habitat, deer, seasons, traits).grazed(deer, seasons, traits)[1]

    # Grass outlasts the deer, so on grass alone they must also keep most of their weight.
    lightest_kg = np.full(_DRAWS + 1, STARVING_KG.value)
    if kinds[0] < GRASSES.stop:
        empty = year_with(np.zeros(_DRAWS + 1), seasons._replace(stock_mj=0 * seasons.stock_mj))
        lightest_kg = np.maximum(lightest_kg, LIGHTEST_SHARE.value * empty.larder_kg[1])

    def strain(per_ha: Floats) -> Floats:
        year = year_with(per_ha, seasons)
        thinness = lightest_kg / np.maximum(year.larder_kg[1], 1e-9)
        return np.vstack([(year.use / traits.limit)[kinds], thinness])

    safe, unsafe = np.full((2, _DRAWS + 1), [[_FEWEST_PER_HA], [_MOST_PER_HA]])
    for _ in range(_HALVINGS):
        middle = np.sqrt(safe * unsafe)
        holds = strain(middle).max(axis=0) <= 1
        safe, unsafe = np.where(holds, middle, safe), np.where(holds, unsafe, middle)
    safe[safe == _FEWEST_PER_HA] = 0
    deer = safe / to_the_hectare(habitat, np.ones(1))
    low, high = np.quantile(deer[1:], [0.05, 0.95])
    limits = [*(list(NAMES)[kind] for kind in kinds), "hind_kg"]
    return Carrying(
        deer=int(deer[0]),
        low=int(min(low, deer[0])),
        high=int(max(high, deer[0])),
        deer_per_km2=density(int(deer[0]), area_km2 or habitat.vegetation_ha.total / 100),
        limited_by=limits[int(strain(safe)[:, 0].argmax())],
    )


def density(deer: int, area_km2: float) -> float:
    """Rounded down, so that a herd held at this density is within the figure."""
    return math.floor(10 * deer / area_km2) / 10


def overgrazed(habitat: Habitat, use: Mapping[str, float], limit: Mapping[str, float]) -> list[str]:
    kinds = [list(NAMES)[kind] for kind in guarded(habitat)]
    return [kind for kind in kinds if use[kind] > limit[kind]]
