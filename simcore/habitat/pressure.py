"""How hard a herd presses on each limit of its ground: 1 at the limit, by the central figures."""

import math

import numpy as np

from simcore.base.kernels import Floats
from simcore.habitat import coefficients as c
from simcore.habitat.ground import Pasture, Traits
from simcore.habitat.hill import to_the_hectare
from simcore.habitat.inputs import NAMES, Deer, Habitat
from simcore.habitat.seasons import seasons_of

BROWSED = ("dry_heath", "wet_heath", "blanket_bog")
_USUAL_HERD = Deer(stags=35, hinds=46, calves=19)


def herd_shares(habitat: Habitat) -> Floats:
    herd = habitat.deer if habitat.deer and habitat.deer.total else _USUAL_HERD
    return np.asarray(np.array([[herd.stags], [herd.hinds], [herd.calves]]) / herd.total)


def range_km2(habitat: Habitat, area_km2: float | None) -> float:
    return area_km2 or habitat.vegetation_ha.total / 100


def pressures(habitat: Habitat, deer: Floats, area_km2: float | None) -> dict[str, Floats]:
    """For each of these spring herds, and each limit that the ground has."""
    found = by_numbers(habitat, deer, area_km2)
    if habitat.is_open:
        on = herd_shares(habitat) * to_the_hectare(habitat, deer)
        traits, seasons = Traits.drawn(len(deer)), seasons_of(habitat)
        use = Pasture.settled(habitat, on, seasons, traits).grazed(on, seasons, traits)[1].use
        ratios = dict(zip(NAMES, use / traits.limit, strict=True))
        found |= {kind: ratios[kind] for kind in BROWSED if getattr(habitat.vegetation_ha, kind)}
    return found


def by_numbers(habitat: Habitat, deer: Floats, area_km2: float | None) -> dict[str, Floats]:
    """Trampling and woodland, which answer to how many there are and not to what they eat."""
    ground, rules, found = habitat.vegetation_ha, habitat.conventions, {}
    if ground.blanket_bog:
        stock = [np.mean(habitat.sheep), habitat.rabbits, habitat.cattle, habitat.hares]
        units = rules.deer_units * to_the_hectare(habitat, deer)
        units += np.array(stock) @ c.STOCK_UNITS.value / ground.total
        # Animals keep to firmer ground where there is some. The square root is assumed.
        on_the_bog = math.sqrt(ground.blanket_bog / ground.total)
        found["trampling"] = on_the_bog * units / c.BOG_UNITS.value
    if ground.woodland:
        crowded = range_km2(habitat, area_km2) * (1 - habitat.disturbance)
        found["woodland"] = deer / crowded / rules.woodland_per_km2
    return found
