"""Deer killed other than in the cull. They have no likelihood: they leave the herd."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from simcore.base.kernels import Floats
from simcore.observations.base import Observation, Running, Tally


class Losses(Running, Tally, Observation):
    """In the season of `year`, as on roads or by poachers."""

    title = "Other losses"
    about = (
        "{total} killed in that season other than in the cull: on roads, in fences or by poachers."
    )
    fills_the_season = True

    kind: Literal["losses"] = "losses"

    def among(self, summer: Floats) -> Floats:
        """By class. Those not classed fall on the blank classes, or on all, as they are found."""
        lost = np.array([[n or 0] for n in self.by_kind], dtype=float)
        blank = [[n is None or None not in self.by_kind] for n in self.by_kind]
        exposed = (summer + 1e-9) * blank
        shared: Floats = lost + (self.number - self.classified) * exposed / exposed.sum(axis=0)
        return shared

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        self._check(self.number, "record of other losses")
        return self
