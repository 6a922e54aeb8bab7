"""What a calibration returns, whichever method made it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, Field

from simcore.base.fields import Input, Seed, Seen, Simulations
from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter
from simcore.base.summary import Groups, Summary
from simcore.base.version import ENGINE_VERSION
from simcore.engine.balance import Balance
from simcore.engine.ensemble import Ensemble
from simcore.errors import Notice
from simcore.projection import ByAge

# The code of the warning for which advice is withheld.
UNSETTLED = "unsettled"

Method = Literal["filter", "hilldeer"]
Progress = Callable[[float], None]


class Options(Input):
    method: Method = "filter"
    seen: Seen = Field(1.0, description="The share of the herd that a count is thought to find")
    seed: Seed = 0
    simulations: Simulations | None = Field(None, description="The method's own, if left out")
    wide_priors: bool = Field(False, description="For hilldeer: a variance of 100 on the priors")


class FittedYear(BaseModel):
    year: int
    estimate: Groups = Field(description="The spring herd, from all the records")
    forecast: Groups | None = Field(description="The herd, from earlier years' records alone")
    count_forecast: Groups | None = Field(description="What a count would find, likewise")
    balance: Balance | None = Field(None, description="The sums from this spring to the next")


class RateAtAge(BaseModel):
    """One class's chance of rearing a calf, or of surviving a winter, at today's density."""

    rate: Literal["calving", "survival"]
    of: str
    age: int
    assumed: Summary
    learned: Summary


class Lesson(BaseModel):
    """One thing about the herd, before and after the records. Every figure is a share."""

    topic: Literal["calving", "survival", "crowding", "movement", "counting"]
    name: str
    label: str
    assumed: Summary
    learned: Summary


class Trial(BaseModel):
    """One number of one count, and what was expected of it from earlier years."""

    year: int
    of: str
    counted: int
    forecast: Summary
    within_50: bool
    within_90: bool
    last_count: float | None
    spreadsheet: float | None


class Backtest(BaseModel):
    """Misses are mean absolute log errors, over the `scored` trials."""

    trials: list[Trial]
    scored: int
    within_50: int
    within_90: int
    miss: float
    last_count_miss: float | None
    spreadsheet_miss: float | None


class RecordFit(BaseModel):
    """One figure of one observation, against the fit and against its forecast."""

    kind: str
    source: str = Field(description="A count's method, a sample's timing or an index's series")
    year: int
    of: str
    observed: float
    fitted: Summary = Field(description="What it would be without error, given all the records")
    forecast: Summary | None = Field(description="What was expected of it, from earlier years")
    within_90: bool | None
    misfit: float = Field(description="How far it is above the fit, in its own standard errors")


class NextRecord(BaseModel):
    kind: str
    source: str
    narrows: float = Field(description="The share by which the range of the hinds should shrink")


class Calibration(BaseModel):
    years: list[FittedYear]
    warnings: list[Notice]
    ages: ByAge = Field(description="The mean herd of each sex in the last spring, by age from 0")
    rates: list[RateAtAge]
    lessons: list[Lesson]
    backtest: Backtest | None
    effective_share: float = Field(description="Of the simulations, at the most surprising record")
    method: Method
    seed: int
    simulations: int
    version: int = ENGINE_VERSION
    records: list[RecordFit] = Field(default_factory=list)
    next_records: list[NextRecord] = Field(default_factory=list, description="The best first")

    @property
    def withheld(self) -> str | None:
        """Why no advice should be given from it, if none should."""
        return next((each.message for each in self.warnings if each.code == UNSETTLED), None)


@dataclass(frozen=True)
class Fit:
    """The report, and the last spring's simulations, which projections start from."""

    calibration: Calibration
    ensemble: Ensemble


@dataclass(frozen=True)
class Run:
    """What a method hands back. `prior` has the last spring's herds with unlearned parameters."""

    years: list[FittedYear]
    posterior: Ensemble
    prior: Ensemble
    effective_share: float
    warnings: list[Notice] = field(default_factory=list)
    records: list[RecordFit] = field(default_factory=list)
    parameters: list[Parameter] = field(default_factory=list)
    flows: list[Floats] = field(default_factory=list)  # each season's means, for its balance
    simulations: int | None = None  # how many were run, if `posterior` has only some of them
