"""An estate's whole hill: the ground that deer use, and any that disturbance keeps them off."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.habitat.coefficients import ALL_EDGE, LEAST_EDGE
from simcore.habitat.ground import Grazed, Pasture, Traits
from simcore.habitat.inputs import Habitat
from simcore.habitat.months import GRASSES, HEATHS
from simcore.habitat.seasons import Seasons, seasons_of


class HillYear(NamedTuple):
    """The areas in spring, and the year that follows. A column for each simulation."""

    hectares: Floats  # by kind
    use: Floats  # by kind, on the ground that deer use
    heather_use: Floats  # on the whole hill
    larder_kg: Floats  # a stag's and a hind's


def to_the_hectare(habitat: Habitat, deer: Floats) -> Floats:
    """Deer crowd on to the undisturbed ground. Sheep and rabbits keep to their own, all over."""
    return deer / (habitat.vegetation_ha.total * (1 - habitat.disturbance))


@dataclass(frozen=True)
class Hill:
    habitat: Habitat
    seasons: Seasons
    traits: Traits
    grounds: tuple[Pasture, ...]  # the deer's, and then the disturbed ground if there is any

    @classmethod
    def today(cls, habitat: Habitat, deer: Floats, traits: Traits) -> "Hill":
        """`deer` are stags, hinds and calves × simulations."""
        seasons = seasons_of(habitat)
        grounds = (Pasture.settled(habitat, on, seasons, traits) for _, on in parts(habitat, deer))
        return cls(habitat, seasons, traits, tuple(grounds))

    def next_year(self, deer: Floats) -> tuple["Hill", HillYear]:
        areas = self.habitat.vegetation_ha.open_ground
        edge = np.clip(sum(areas[GRASSES]) / sum(areas) / ALL_EDGE.value, LEAST_EDGE.value, 1)
        grounds: list[Pasture] = []
        years: list[Grazed] = []
        hectares, grown, eaten = np.zeros((3, *self.traits.growth.shape))
        for ground, (share, on) in zip(self.grounds, parts(self.habitat, deer), strict=True):
            after, year = ground.grazed(on, self.seasons, self.traits)
            grounds.append(after.shifted(year.use, self.traits, float(edge)))
            years.append(year)
            hectares += share * sum(areas) * ground.cover
            grown += share * year.growth
            eaten += share * year.growth * year.use
        heather_use = eaten[HEATHS].sum(axis=0) / np.maximum(grown[HEATHS].sum(axis=0), 1e-300)
        year_now = HillYear(hectares, years[0].use, heather_use, years[0].larder_kg)
        return replace(self, grounds=tuple(grounds)), year_now


def parts(habitat: Habitat, deer: Floats) -> list[tuple[float, Floats]]:
    """Each part's share of the hill, and its deer to the hectare."""
    used = [(1 - habitat.disturbance, to_the_hectare(habitat, deer))]
    return [*used, (habitat.disturbance, np.zeros(deer.shape))] if habitat.disturbance else used
