"""Deer that cross a herd's marches, given what its neighbours are expected to hold."""

import numpy as np
from pydantic import BaseModel

from simcore.base.kernels import Floats

ByKind = tuple[float, float, float]


class March(BaseModel, frozen=True):
    """Net gain in a year = `arriving` − `leaving` × the spring herd, for stags, hinds and calves.

    It is on top of the movement that the herd's own records show, so it is small while the herd and
    its neighbours stay as they are.
    """

    first_year: int
    arriving: tuple[ByKind, ...]  # by season; the last holds from then on
    leaving: ByKind

    def gain(self, year: int, spring: Floats) -> Floats:
        arriving = self.arriving[min(max(year - self.first_year, 0), len(self.arriving) - 1)]
        return np.asarray(np.array(arriving)[:, None] - np.array(self.leaving)[:, None] * spring)
