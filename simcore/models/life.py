"""The parts of a year that are the same in every model."""

import numpy as np

from simcore.base.kernels import Floats, formula, kernel
from simcore.draws import Stream, binomial, branch

# The decisions of a year, each with its own branch of the year's stream.
CALVING, CULL, WINTER, WEATHER, COUNT, MOVEMENT, INCOMERS, OUTBREAK, MIGRATION, SELECTION = range(
    10
)


@formula
def scale_odds(chance: float, factor: float) -> float:
    """`chance`, once the odds against it have been multiplied by `factor`."""
    return chance / (chance + (1 - chance) * factor)


@kernel
def thin(herd: Floats, survival: Floats, stream: Stream) -> None:
    """Binomial thinning, in place: each animal stays with its class's chance of `survival`."""
    for row in range(len(herd)):
        kept = binomial(herd[row], survival[row], branch(stream, row))
        for i in range(len(kept)):
            herd[row, i] = kept[i]


def some_of(herd: Floats, chance: Floats, stream: Stream) -> Floats:
    """The animals of each class that meet a fate. `chance` may leave out either axis."""
    chosen = herd.copy()
    thin(chosen, np.clip(chance, 0, 1, out=np.empty(herd.shape)), stream)
    return chosen
