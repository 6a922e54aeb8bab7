"""Deer found dead: an unknown share of those that the winter killed.

found ~ NegBin(share found × Σ findable × died, CV), and the classes split as a sample's do.
"""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream
from simcore.observations.base import Figures, HerdYear, Observation, Running, Setting, Tally
from simcore.observations.noise import draw_negative_binomial, log_make_up, log_negative_binomial

# Some springs the ground is searched harder than in others.
_YEARLY_CV = 0.35


class Deaths(Running, Tally, Observation):
    """From the winter that ends the season of `year`."""

    title = "Found dead"
    about = (
        "{total} found dead from natural causes. The year is that of the season which the winter "
        "ends: for those found from autumn 2024 to June 2025, enter 2024."
    )
    fills_the_season = ends_the_season = True

    kind: Literal["deaths"] = "deaths"

    def parameters(self, setting: Setting) -> tuple[Parameter, ...]:
        return (
            Parameter(
                "dead_found",
                "Share of the winter's dead that are found",
                0.35,
                0.7,
                "logit",
                unit="share",
            ),
            Parameter("dead_stags", "How much more often stags are found", 1, 0.35, "log"),
            Parameter("dead_calves", "How much more often calves are found", 0.6, 0.55, "log"),
        )

    def figures(self) -> dict[str, float]:
        return {"total": self.number}

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        return {"total": self.covered(self._found(herd, values))}

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        found = self._found(herd, values)
        size = log_negative_binomial(self.number, self.covered(found), _YEARLY_CV)
        return size + log_make_up(self.by_kind, found)

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        mean = self.expected(herd, values)["total"]
        return {"total": draw_negative_binomial(mean, _YEARLY_CV, stream)}

    def _found(self, herd: HerdYear, values: Values) -> Floats:
        """Half a deer is added to each class, for deaths that no model has, such as in fences."""
        stags, hinds, calves = (herd.died + 0.5) * values["dead_found"]
        return np.array([stags * values["dead_stags"], hinds, calves * values["dead_calves"]])

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        self._check(self.number, "record of deer found dead")
        return self
