"""What a model is. Plans, projection, calibration and pages know only this."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from simcore.base.kernels import Floats, Mask, tally
from simcore.base.parameters import Parameter, Values
from simcore.base.words import Words
from simcore.classes import KINDS, Classes
from simcore.culling import Bag, Orders
from simcore.draws import Stream
from simcore.models.setup import Setup, Tables


class Season(NamedTuple):
    """What one year brings. Arrays hold a value for each simulation."""

    ground: Floats  # a factor on the crowding that the herd feels
    winter: Floats  # added to the log odds of dying this winter
    last_winter: Floats  # taken from the log odds of calving this summer
    miscount: Floats  # what a count would show, as a multiple of the truth
    severe: bool = False
    calf_mortality: float = 0.0
    adult_mortality: float = 0.0
    fertility: float = 1.0  # a factor on every chance of giving birth

    @classmethod
    def ordinary(cls, size: int) -> "Season":
        return cls(np.ones(size), np.zeros(size), np.zeros(size), np.ones(size))


class Chances(NamedTuple):
    """Classes × simulations: young reared to autumn, and the chance of living through winter."""

    calving: Floats
    survival: Floats


# Assumed, for a disease that the plan says no more of.
OUTBREAK_DEATHS = 0.3


class Model(ABC):
    """A herd's classes, parameters, start and year.

    A herd is an array of classes × simulations. It holds whole numbers, unless the stream that
    stepped it was not random.
    """

    title: ClassVar[str]
    classes: Classes
    parameters: tuple[Parameter, ...]
    words = Words()
    # The yearly growth of a thriving, unshot herd.
    usual_growth = 0.25
    # For larder weights. None if it yields no venison.
    species: str | None = "red deer"
    # Whether it can be fitted to records, and whether chance plays any part in its year.
    learns: ClassVar[bool] = False
    random: ClassVar[bool] = True
    # The groups that charts and tables show, and the one that the herd's future rests on.
    shown: ClassVar[tuple[str, ...]] = KINDS
    breeders: ClassVar[str] = "hinds"

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @abstractmethod
    def own_start(self, size: int, stream: Stream) -> Floats:
        """The herd to start from when there are no records."""

    @abstractmethod
    def start(self, numbers: Floats, stream: Stream) -> Floats:
        """A herd with these stags, hinds and calves (3 × simulations), and plausible ages."""

    @abstractmethod
    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        """Move `herd` on one year, in place."""

    def bring_in(self, herd: Floats, stags: int, hinds: int, values: Values, bag: Bag) -> None:
        """Add imports to `herd`: stags aged 5, and yeld hinds aged 2."""
        for sex, age, number in (("males", 5, stags), ("females", 2, hinds)):
            herd[self.arrivals(sex, age)] += number

    def arrivals(self, sex: str, age: int) -> int:
        """The row that imports of this sex and age join."""
        return int(
            self.classes.of_age(sex, min(age, self.classes.oldest - self.classes.youngest)).argmax()
        )

    @cached_property
    def outbreak_deaths(self) -> Floats:
        """By class, among those that are not immune."""
        return np.full(len(self.classes), OUTBREAK_DEATHS)

    def label(self, group: str) -> str:
        """A group's name, for a heading."""
        return self.words.of(group).capitalize()

    @cached_property
    def groups(self) -> dict[str, Mask]:
        """The totals that results report. For deer, stags, hinds and calves come first."""
        return dict(zip(KINDS, self.classes.kinds, strict=True)) | {
            "total": self.classes.named("all")
        }

    @cached_property
    def usual_shares(self) -> Floats:
        """Each class's usual share of its kind: the ages of deer that nothing is known about."""
        herd = self.start(np.tile([[1000.0], [1000.0], [400.0]], 100), Stream(0))
        totals = herd.sum(axis=1)
        shares: Floats = totals / ((self.classes.kinds @ totals) @ self.classes.kinds)
        return shares

    @cached_property
    def _group_weights(self) -> Floats:
        return np.array(list(self.groups.values()), dtype=float)

    def tally(self, herd: Floats) -> Floats:
        """Groups × simulations."""
        return tally(self._group_weights, herd)


class Looseness(NamedTuple):
    """How far real herds stray from a model, beyond what its own parameters allow."""

    shock: float  # the usual yearly swing of the whole herd
    trend: float  # the scale of a lasting gain or loss
    doubt: float  # what that gains for each point between the first cull and the usual yield
    managed_change: float  # the scale of a culled herd's yearly change
    count_cv: float  # the log spread of the counting error


class Learner(Model):
    """What a model adds if it can be fitted to records."""

    learns = True
    # The usual error of a count of one class, and the most young that a female bears.
    count_cv = 0.10
    litter = 1
    # Whether its deer are counted in the open, and how closely it describes them.
    open_hill = True
    looseness = Looseness(shock=0.01, trend=0.004, doubt=0.05, managed_change=0.2, count_cv=0.4)
    # The log odds of calving that a kg of larder weight adds. At 0, it cannot run with a habitat.
    fertility_per_kg = 0.0

    def __init__(self, setup: Setup) -> None:
        setup.tables_in_place_of(Tables())
        super().__init__(setup)

    def priors(self, herd_size: float) -> tuple[Parameter, ...]:
        """The parameters, for ground that first held about this many."""
        return self.parameters

    def established(self, numbers: Floats, stream: Stream) -> Floats:
        """As `start`, with the ages of a herd that has been about this size for years."""
        return self.start(numbers, stream)

    def crowding_factor(self, herd_size: Floats, usual: float | None = None) -> Floats | float:
        """The likeliest `Season.ground` where this many were first, given `priors(usual)`."""
        return 1.0

    @abstractmethod
    def chances(self, herd: Floats, values: Values, season: Season) -> Chances:
        """The chances that `step` would use."""
