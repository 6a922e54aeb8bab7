"""How freely deer cross a group's marches, learned from its members' fits.

The net flow of a class from j to i is κ w (d_j − d_i), where d is its density and w the area that
the march joins. κ has a log-normal prior, and its likelihood is a regression through the origin of
the members' fitted net movement on that flow. The posterior is worked out on a grid.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from simcore.base.kernels import Floats
from simcore.calibration.result import Calibration
from simcore.classes import KINDS

# Assumed medians and log spreads: the hinds' κ, and the stags' as a multiple of it, less one.
_HINDS, _STAGS_MORE, _SPREAD = 0.08, 1.0, 0.7
# A member's fitted movement strays from the flow by this share of the class, and this many deer.
_STRAYS_SHARE, _STRAYS = 0.025, 2.0
# A member's own prior is centred on no movement, so its fit is assumed to find this share of any.
FITTED = 0.5
_RECENT, _FASTEST = 8, 0.45


class Exchange(NamedTuple):
    joined_km2: Floats  # w, members × members
    areas_km2: Floats
    rates: Floats  # κ, for stags, hinds and calves

    def flows(self, herds: Floats) -> Floats:
        """From members × kinds, the net flow to each member from each other: to × from × kinds."""
        density = herds / self.areas_km2[:, None]
        return np.asarray(self.joined_km2[..., None] * self.rates * (density - density[:, None]))

    @property
    def leaving(self) -> Floats:
        """Members × kinds: the share of a herd that crosses in a year."""
        return np.outer(self.joined_km2.sum(axis=1) / self.areas_km2, self.rates)

    def balanced(self, gains: Floats, herds: Floats) -> Floats:
        """`gains`, less each member's part of their sum, so that no deer are made or lost."""
        _, labels = connected_components(self.joined_km2 > 0)
        together, size = labels[:, None] == labels, herds + 1
        return np.asarray(gains - (together @ gains) * size / (together @ size))


def recent_means(calibration: Calibration, of: str) -> Floats:
    """A figure of the balance, for each kind, over the latest seasons."""
    sums = [year.balance for year in calibration.years if year.balance][-_RECENT:]
    rows = [[getattr(each[kind], of) for kind in KINDS] for each in sums]
    return np.asarray(np.mean(rows, axis=0)) if rows else np.zeros(3)


def learn(
    calibrations: Sequence[Calibration], areas_km2: Floats, pairs: Iterable[tuple[int, int]]
) -> Exchange:
    marches = np.zeros((len(areas_km2),) * 2)
    for one, other in pairs:
        marches[one, other] = marches[other, one] = 1
    # Each march has its part of the smaller ground, so that a member never gives more than it has.
    sides = marches.sum(axis=1).clip(2)
    joined = marches * np.minimum.outer(areas_km2, areas_km2) / np.maximum.outer(sides, sides)

    spring, moved = (
        np.array([recent_means(c, of) for c in calibrations]) for of in ("spring", "moved")
    )
    unit = Exchange(joined, areas_km2, np.ones(3))
    known = spring.sum(axis=1) > 0
    drawn = unit._replace(joined_km2=joined * known * known[:, None]).flows(spring).sum(axis=1)
    moved, sd = unit.balanced(moved, spring), _STRAYS_SHARE * spring + _STRAYS

    score = np.linspace(-3, 3, 41)
    hinds = (_HINDS * np.exp(_SPREAD * score))[:, None] + np.zeros(len(score))
    rates = np.array([hinds * (1 + _STAGS_MORE * np.exp(_SPREAD * score)), hinds]).clip(0, _FASTEST)
    misfit = (moved[:, :2, None, None] - FITTED * drawn[:, :2, None, None] * rates) / sd[
        :, :2, None, None
    ]
    log_weight = (
        -3 * np.log1p(misfit**2 / 5).sum(axis=(0, 1)) - np.add.outer(score**2, score**2) / 2
    )
    weights = np.exp(log_weight - log_weight.max())
    return unit._replace(rates=((rates * weights).sum(axis=(1, 2)) / weights.sum())[[0, 1, 1]])
