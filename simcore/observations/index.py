"""Deer seen for an effort. It tells the herd's trend, and its size only by way of the cull.

seen ~ NegBin(scale × effort × Σ showing × herd, yearly CV), and the classes split as a sample's do.
"""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Name
from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream
from simcore.observations.base import (
    Figures,
    HerdYear,
    Observation,
    Running,
    Setting,
    Tally,
    Timing,
)
from simcore.observations.noise import draw_negative_binomial, log_make_up, log_negative_binomial

_RATE = "total_per_unit_effort"


class Index(Running, Tally, Observation):
    """Each `series` has its own scale, so its effort may be in any unit."""

    title = "Sightings"
    about = (
        "{total} seen in a season's outings, along a fixed route or on cameras, with the effort "
        "that it took. Count the effort the same way each year: hours, outings or kilometres."
    )
    tracks_size = True

    kind: Literal["index"] = "index"
    timing: Timing = Field("autumn", title="Time of year")
    series: Name = Field("Seen on outings", title="Name of the series")
    effort: Annotated[float, Field(ge=0.001, le=1e9), NUMERIC] = Field(title="Effort")

    @property
    def source(self) -> str:
        return self.series

    def parameters(self, setting: Setting) -> tuple[Parameter, ...]:
        doubt = math.sqrt(0.25 + 2 / (self.number + 1))
        return (
            Parameter(self._own("scale"), "Deer seen, for each one there", 1, doubt, "log"),
            Parameter(
                self._own("cv"), f"Yearly error in “{self.series}”", 0.12, 0.45, "log", unit="share"
            ),
            Parameter(self._own("stags"), "How much more stags show than hinds", 1, 0.4, "log"),
            Parameter(self._own("calves"), "How much more calves show than hinds", 0.9, 0.2, "log"),
        )

    def anchored(self, herd: HerdYear, values: Values) -> Values:
        """A scale can be anything, so its prior is centred on whatever fits the first record."""
        fitting = (self.number + 0.5) / self.effort / self._on_show(herd, values)
        return {self._own("scale"): values[self._own("scale")] * fitting}

    def figures(self) -> dict[str, float]:
        return {_RATE: self.number / self.effort}

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        return {_RATE: values[self._own("scale")] * self._on_show(herd, values)}

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        mean = self.effort * self.expected(herd, values)[_RATE]
        size = log_negative_binomial(self.number, mean, values[self._own("cv")])
        return size + log_make_up(self.by_kind, self._showing(herd, values))

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        mean = self.effort * self.expected(herd, values)[_RATE]
        return {_RATE: draw_negative_binomial(mean, values[self._own("cv")], stream) / self.effort}

    def _own(self, name: str) -> str:
        return f"index_{name}:{self.series}"

    def _showing(self, herd: HerdYear, values: Values) -> Floats:
        stags, hinds, calves = herd.at(self.timing)
        return np.array(
            [stags * values[self._own("stags")], hinds, calves * values[self._own("calves")]]
        )

    def _on_show(self, herd: HerdYear, values: Values) -> Floats:
        return self.covered(self._showing(herd, values)) + 0.5

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        self._check(self.number, "record of sightings")
        return self
