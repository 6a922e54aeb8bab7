"""What every observation is: some fields, the parameters that it adds, a likelihood and a draw."""

from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from simcore.base.fields import Animals, Input, Year
from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream
from simcore.errors import InputError

Timing = Literal["spring", "summer", "autumn"]
# Named numbers, in each simulation. A name is put into words as "calves_per_100_hinds" would be.
Figures = dict[str, Floats]


class HerdYear(NamedTuple):
    """The true herd, each part as stags, hinds and calves × simulations.

    An observation that is made `in_spring` is given nothing but `spring`.
    """

    spring: Floats
    summer: Floats = np.empty((3, 0))
    shot: Floats = np.empty((3, 0))
    died: Floats = np.empty((3, 0))
    yearlings: Floats = np.empty((2, 0))  # among the summer's stags and hinds
    next_calving: Floats = np.empty(0)  # the young that a hind will rear next summer

    def at(self, timing: Timing) -> Floats:
        if timing == "autumn":
            return self.summer - self.shot / 2
        return self.spring if timing == "spring" else self.summer


class Setting(NamedTuple):
    """What a prior may depend on."""

    seen: float = 1.0  # the estate's share seen
    open_hill: bool = True


class Observation(Input):
    """Anything seen of the herd. Its fields' titles label its form."""

    # What one is called, and when to use it. "{hinds}" and the like take the species' own words.
    title: ClassVar[str]
    about: ClassVar[str]
    # Whether it follows the herd's size, is a sum over its season, and is of its last winter.
    fills_the_season: ClassVar[bool] = False
    tracks_size: ClassVar[bool] = False
    ends_the_season: ClassVar[bool] = False

    kind: str
    year: Year = Field(title="Year")

    @property
    def source(self) -> str:
        """Observations of one kind and source share their parameters, and a chart."""
        return ""

    @property
    def in_spring(self) -> bool:
        return getattr(self, "timing", None) == "spring"

    @property
    def slot(self) -> tuple[object, ...]:
        """An imported observation takes the place of any that has the same slot."""
        return self.year, self.kind, self.source, getattr(self, "timing", None)

    def parameters(self, setting: Setting) -> tuple[Parameter, ...]:
        """What it adds to the fit. One whose unit is "share" is reported among the lessons."""
        return ()

    def anchored(self, herd: HerdYear, values: Values) -> Values:
        """Values to replace at the first of its source, for what has no sensible prior."""
        return {}

    def figures(self) -> dict[str, float]:
        """What was seen, as it is charted and backtested. The first is the main one."""
        return {}

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        """Its figures, were there no error."""
        return {}

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        return np.zeros(herd.spring.shape[1])

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        """A draw of its figures. It may use how they were got, such as the effort, but not them."""
        return {}


class Running(Input):
    """An observation that is added to through its season."""

    complete: bool = Field(
        True,
        title="Finished",
        description="False while it is still being added to",
        exclude_if=bool,
    )


class Tally(Input):
    """One year's animals, by class where that is known."""

    year: Year = Field(title="Year")
    stags: Animals | None = Field(None, title="{stags}")
    hinds: Animals | None = Field(None, title="{hinds}")
    calves: Animals | None = Field(None, title="{calves}")
    total: Animals | None = Field(None, title="Total")

    @property
    def by_kind(self) -> tuple[int | None, int | None, int | None]:
        return self.stags, self.hinds, self.calves

    @property
    def classified(self) -> int:
        return sum(number or 0 for number in self.by_kind)

    @property
    def number(self) -> int:
        """Every animal in it."""
        return max(self.total or 0, self.classified)

    def covered(self, numbers: Floats) -> Floats:
        """The sum of those of `numbers` that `number` stands for. A blank class is left out."""
        rows = [k for k, n in enumerate(self.by_kind) if n is not None or self.total is not None]
        total: Floats = numbers[rows].sum(axis=0)
        return total

    def _check(self, animals: int, noun: str) -> None:
        if not animals and all(number is None for number in (*self.by_kind, self.total)):
            raise InputError(f"The {self.year} {noun} has no numbers in it")
        if animals > MAX_ANIMALS:
            raise InputError(
                f"The {self.year} {noun} comes to {animals:,} animals: the limit is {MAX_ANIMALS:,}"
            )
