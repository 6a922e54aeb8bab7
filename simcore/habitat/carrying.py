"""The most deer that the ground carries, with its other grazers, within all of its limits."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS
from simcore.draws import generator_for
from simcore.habitat.coefficients import LIGHTEST_SHARE, STARVING_KG
from simcore.habitat.ground import Grazed, Pasture, Traits
from simcore.habitat.guidance import Guidance, guidance, most_advised
from simcore.habitat.hill import to_the_hectare
from simcore.habitat.inputs import NAMES, Habitat
from simcore.habitat.months import GRASSES
from simcore.habitat.plots import learned, traits_of
from simcore.habitat.pressure import by_numbers, herd_shares, range_km2
from simcore.habitat.seasons import Seasons, seasons_of

_DRAWS = 300
# The search halves a span of densities, in logarithms, until it is 0.02% wide.
_FEWEST_PER_HA, _MOST_PER_HA, _HALVINGS = 1e-5, 30.0, 16


class Carrying(BaseModel, frozen=True):
    """Deer in spring, calves included, in the herd's present proportions. Indicative."""

    deer: int = Field(description="With every coefficient at its central value")
    low: int = Field(description="Given the doubt in them, 9 chances in 10 of low to high")
    high: int
    deer_per_km2: float = Field(description="The same, as a target for the cull finder")
    limited_by: str = Field(description="A kind of vegetation, trampling or hind_kg")
    from_plots: float = Field(0, description="The share of the answer that is not assumed")
    guidance: tuple[Guidance, ...] = ()
    advised_deer: int | None = Field(
        None, description="If the model offers more: the guidance, or `low` where plots allow"
    )


def guarded(habitat: Habitat) -> list[int]:
    """The kinds to be kept within their limits: heath and bog, or grass where there is no other."""
    present = [kind for kind, hectares in enumerate(habitat.vegetation_ha.open_ground) if hectares]
    return [kind for kind in present if kind >= GRASSES.stop] or present


@lru_cache(maxsize=64)
def carrying(habitat: Habitat, area_km2: float | None = None) -> Carrying:
    """Strain only rises with the deer, so each draw of the coefficients has one answer."""
    generator, beliefs = generator_for(0, "habitat"), learned(habitat, area_km2)
    browsing = _browsing(habitat, generator) if habitat.is_open else lambda per_ha: {}
    factors = {
        limit: np.append(beliefs[limit].factors(1, None), beliefs[limit].factors(_DRAWS, generator))
        for limit in ("trampling", "woodland")
    }
    hectares = 1 / to_the_hectare(habitat, np.ones(1))

    def strains(per_ha: Floats) -> dict[str, Floats]:
        pressed = by_numbers(habitat, per_ha * hectares, area_km2)
        return browsing(per_ha) | {limit: factors[limit] * each for limit, each in pressed.items()}

    safe, unsafe = np.full((2, _DRAWS + 1), [[_FEWEST_PER_HA], [_MOST_PER_HA]])
    for _ in range(_HALVINGS):
        middle = np.sqrt(safe * unsafe)
        holds = np.max([*strains(middle).values()], axis=0) <= 1
        safe, unsafe = np.where(holds, middle, safe), np.where(holds, unsafe, middle)
    safe[safe == _FEWEST_PER_HA] = 0
    deer, at_the_limit, area = safe * hectares, strains(safe), range_km2(habitat, area_km2)
    low, high = np.quantile(deer[1:], [0.05, 0.95])
    binding = max(at_the_limit, key=lambda limit: at_the_limit[limit][0])
    from_plots = beliefs[binding].from_plots if binding in beliefs else 0
    advised = int((most_advised(habitat) or MAX_ANIMALS) * area)
    # Light browsing at one density says little of twice it, so plots earn only the low end.
    advised = max(advised, int(low)) if from_plots else advised
    return Carrying(
        deer=int(deer[0]),
        low=int(min(low, deer[0])),
        high=int(max(high, deer[0])),
        deer_per_km2=density(int(deer[0]), area),
        limited_by=binding,
        from_plots=from_plots,
        guidance=guidance(habitat),
        advised_deer=advised if advised < int(deer[0]) else None,
    )


def _browsing(
    habitat: Habitat, generator: np.random.Generator
) -> Callable[[Floats], dict[str, Floats]]:
    """From deer to the hectare, the strain on each kind and on the hinds' weight, for each draw."""
    both = zip(traits_of(habitat, 1), traits_of(habitat, _DRAWS, generator), strict=True)
    traits, seasons, kinds = Traits(*map(np.hstack, both)), seasons_of(habitat), guarded(habitat)

    def year_with(per_ha: Floats, seasons: Seasons) -> Grazed:
        deer = herd_shares(habitat) * per_ha
        return Pasture.settled(habitat, deer, seasons, traits).grazed(deer, seasons, traits)[1]

    # Grass outlasts the deer, so on grass alone they must also keep most of their weight.
    lightest_kg = np.full(_DRAWS + 1, STARVING_KG.value)
    if kinds[0] < GRASSES.stop:
        empty = year_with(np.zeros(_DRAWS + 1), seasons._replace(stock_mj=0 * seasons.stock_mj))
        lightest_kg = np.maximum(lightest_kg, LIGHTEST_SHARE.value * empty.larder_kg[1])

    def strains(per_ha: Floats) -> dict[str, Floats]:
        year = year_with(per_ha, seasons)
        found = {list(NAMES)[kind]: year.use[kind] / traits.limit[kind] for kind in kinds}
        return found | {"hind_kg": lightest_kg / np.maximum(year.larder_kg[1], 1e-9)}

    return strains


def density(deer: int, area_km2: float) -> float:
    """Rounded down, so that a herd held at this density is within the figure."""
    return math.floor(10 * deer / area_km2) / 10


def overgrazed(habitat: Habitat, use: Mapping[str, float], limit: Mapping[str, float]) -> list[str]:
    kinds = [list(NAMES)[kind] for kind in guarded(habitat)]
    return [kind for kind in kinds if use[kind] > limit[kind]]
