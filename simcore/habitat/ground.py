"""A piece of ground from year to year: its vigour, its areas, and the weight of its deer."""

from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.habitat import coefficients as c
from simcore.habitat import months
from simcore.habitat.inputs import Habitat
from simcore.habitat.months import COARSE_GRASSES, HEATHS, Sward
from simcore.habitat.seasons import Seasons

# Enough for vigour and weights to forget where they began.
_SETTLING_YEARS = 6


class Traits(NamedTuple):
    """The coefficients that are in doubt, with a column for each simulation."""

    growth: Floats  # by kind, as a multiple of the table's
    liking: Floats  # by kind
    limit: Floats  # by kind: the share of the whole hill's growth that can safely be eaten
    loss_rate: Floats
    return_rate: Floats

    @classmethod
    def drawn(cls, size: int, generator: np.random.Generator | None = None) -> "Traits":
        """With no generator, the table's own figures."""

        def draw(row: c.Coefficient) -> Floats:
            shape = (row.value.size, size)
            substream = generator.standard_normal(shape) if generator else np.zeros(shape)
            return row.value.reshape(-1, 1) * np.exp(row.doubt * substream)

        unevenness = np.maximum(1, draw(c.UNEVENNESS))
        return cls(
            growth=draw(c.GROWTH_KG) / c.GROWTH_KG.value[:, None],
            liking=np.minimum(1, draw(c.LIKING)),
            limit=draw(c.SAFE_USE) / unevenness,
            loss_rate=draw(c.LOSS_RATE) / unevenness,
            return_rate=draw(c.RETURN_RATE),
        )


class Grazed(NamedTuple):
    """One year on one piece of ground, by simulation."""

    use: Floats  # by kind
    growth: Floats  # by kind, in proportion to the kg that grew on the whole piece
    larder_kg: Floats  # a stag's and a hind's, in autumn


class Pasture(NamedTuple):
    """As it stands in spring. Arrays have a column for each simulation."""

    cover: Floats
    vigour: Floats
    live_kg: Floats

    @classmethod
    def settled(cls, habitat: Habitat, deer: Floats, seasons: Seasons, traits: Traits) -> "Pasture":
        """Today's areas, after some years of today's grazing. `deer` are to the hectare."""
        size = deer.shape[1]
        hectares = np.array(habitat.vegetation_ha.open_ground, dtype=float)[:, None]
        ground = cls(
            np.repeat(hectares / hectares.sum(), size, axis=1),
            traits.growth,
            np.repeat(c.FRAME_KG.value[:2, None], size, axis=1),
        )
        for _ in range(_SETTLING_YEARS):
            ground, _ = ground.grazed(deer, seasons, traits)
        return ground

    def sward(self, traits: Traits) -> Sward:
        return Sward(self.cover, self.vigour, traits.liking)

    def grazed(self, deer: Floats, seasons: Seasons, traits: Traits) -> tuple["Pasture", Grazed]:
        """A year on, with the areas held."""
        live_kg, flows = self.live_kg.copy(), months.no_flows(deer.shape[1])
        use, autumn_kg = months.year(self.sward(traits), deer, live_kg, seasons, flows)
        excess = np.maximum(0, use - c.UNHARMED_USE.value)
        vigour = traits.growth * (1 - excess / (2 * (c.HALVING_USE.value - c.UNHARMED_USE.value)))
        growth = self.cover * self.vigour * c.GROWTH_KG.value[:, None]
        year = Grazed(use, growth, autumn_kg * c.LARDER_SHARE.value)
        return Pasture(self.cover, vigour, live_kg), year

    def shifted(self, use: Floats, traits: Traits, edge: float = 1) -> "Pasture":
        """Heath over its limit gives way to its coarse grass, and under it wins some back.

        The `edge`, beside grass, is lost from the hill's limit on. The rest lasts up to the limit
        of evenly grazed ground.
        """
        over = use[HEATHS] / traits.limit[HEATHS] - 1
        uneven = c.UNEVENNESS.value
        harm = edge * np.maximum(over, 0) + (1 - edge) * np.maximum(over + 1 - uneven, 0)
        lost = self.cover[HEATHS] * -np.expm1(-traits.loss_rate * harm)
        won = self.cover[COARSE_GRASSES] * traits.return_rate * np.maximum(-over, 0)
        cover = self.cover.copy()
        cover[HEATHS] += won - lost
        cover[COARSE_GRASSES] -= won - lost
        return self._replace(cover=cover)
