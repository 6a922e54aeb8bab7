"""What the models of published studies share: fixed rates, a printed start, and scenarios."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from simcore.base.kernels import Floats, Mask
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch, share_out
from simcore.models.base import OUTBREAK_DEATHS, Model, Season
from simcore.models.papers.stocking import Target, rules_for
from simcore.models.setup import AgeRates, Setup, Tables
from simcore.plans import Plan

# Rates of the user's own can make a herd grow without end. It stops here, long after the warning.
RUNAWAY = 1e12

Picture = Literal["runs", "surface", "target", "inbreeding", "places"]


@dataclass(frozen=True)
class Paper:
    """`pictures` are those that its question needs, the first foremost."""

    source: str
    asked: str
    found: str
    stand_ins: str
    scenarios: tuple[Plan, ...]
    pictures: tuple[Picture, ...]
    target: Target | None = None


def share(name: str, meaning: str, value: float, unit: str = "share") -> Parameter:
    return Parameter(name, meaning, value, low=0, high=1, unit=unit)


def counting_error(cv: float = 0.1) -> Parameter:
    meaning = "Error in the count, for a rule that leaves a number"
    return Parameter("count_cv", meaning, cv, low=0, high=2, unit="share")


class Published(Model):
    paper: ClassVar[Paper]
    # Whether its growth slows as it grows, without which it has no lasting yield.
    crowded: ClassVar[bool] = True
    # The tables that it runs on, which `Setup` may replace.
    tables = Tables()

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.tables = setup.tables_in_place_of(self.tables)

    @property
    @abstractmethod
    def printed_start(self) -> Floats:
        """The paper's own starting herd, by class. It need not be in whole animals."""

    def own_start(self, size: int, stream: Stream) -> Floats:
        total = np.full((1, size), self.printed_start.sum().round())
        return self._shared_out(total, self.printed_start, [self.classes.named("all")], stream)

    def start(self, numbers: Floats, stream: Stream) -> Floats:
        return self._shared_out(numbers, self.usual_shares, list(self.classes.kinds), stream)

    def _shared_out(
        self, numbers: Floats, weights: Floats, among: list[Mask], stream: Stream
    ) -> Floats:
        herd = np.zeros((len(self.classes), numbers.shape[1]))
        each = np.tile(weights[:, None], numbers.shape[1])
        for index, (number, rows) in enumerate(zip(numbers, among, strict=True)):
            share_out(number, each, rows, branch(stream, index), herd)
        return herd

    @cached_property
    def usual_shares(self) -> Floats:
        """Every class has a trace, so that a user's herd can have ages that the paper's lacks."""
        totals, kinds = self.printed_start + 1e-9, self.classes.kinds
        shares: Floats = totals / ((kinds @ totals) @ kinds)
        return shares

    def start_for(self, plan: Plan, herd: Floats, values: Values, stream: Stream) -> Floats:
        """`herd`, made to agree with the parameters that `plan` sets."""
        return herd

    def aiming_at(self, target: Target, plan: Plan) -> Plan:
        """`plan`, with the cull that leads to `target` in place of its own."""
        return plan.model_copy(update={"cull": rules_for(target)})

    def floors(self, values: Values) -> dict[str, float]:
        """The numbers under which groups are as good as extinct, where the model says."""
        return {}

    def steady_herd(self, plan: Plan) -> float | None:
        """Where the mean herd should settle under `plan`, if there is a formula for it."""
        return None

    def through_winter(self, survival: Floats, season: Season) -> Floats:
        """Classes × simulations. A severe winter lets no more than its own share survive."""
        if not season.severe:
            return survival
        young = self.classes.named("calves")[:, None]
        most: Floats = 1 - np.where(young, season.calf_mortality, season.adult_mortality)
        return survival.clip(max=most)


def grow_older(by_age: Floats) -> None:
    """Ages run along the last axis but one. The oldest die, and the first age is left empty."""
    by_age[..., 1:, :] = by_age[..., :-1, :]
    by_age[..., 0, :] = 0


def deaths_in_outbreak(table: tuple[AgeRates, ...]) -> list[float]:
    return [OUTBREAK_DEATHS if r.outbreak_deaths is None else r.outbreak_deaths for r in table]


def leading_eigenvalue(daughters: Floats, survival: Floats) -> float:
    """λ of the Leslie matrix with this first row and subdiagonal."""
    leslie = np.diag(survival[:-1], -1)
    leslie[0] = daughters
    return float(np.linalg.eigvals(leslie).real.max())
