"""What every goal does."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, Animals, Input
from simcore.base.kernels import Floats
from simcore.calibration.result import Progress
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import InputError
from simcore.models import Model
from simcore.plans import Plan, Quarry, Rule

# A yield is averaged from this season on, when the herd has settled.
SETTLING_YEARS = 10
# Good seasons must make up for poor ones, so a limit must stand this far above the mean cull.
HEADROOM = 1.25
# No plan leaves fewer stags to a hind than this, or than there are today if that is fewer.
RUT = 0.2
# The most of the stags, and of those aged 5 or more, that a lasting cull takes. This leaves the rut
# about one stag to three hinds.
STAG_RATE, OLDER_RATE = 0.35, 0.7
# A search runs about this many simulated seasons for each try.
_SEARCHED, _FEWEST = 10_000, 250


class Solution(NamedTuple):
    aimed_at: Any  # the goal asked, or the nearest to it
    plan: Plan
    nearest: Sequence[Any] | None  # None if the goal asked is met
    turn: int = 0  # the seasons before the plan turns to holding the herd
    trade: Sequence["Trade"] = ()


class Trade(BaseModel):
    """The most stags a season that a herd of some size gives for good."""

    level: int = Field(description="The hinds, or the whole herd, as the goal counts them")
    stags: int


class BaseGoal(Input):
    """Its name and its answer are the sentences `KIND_title` and `KIND_answer`."""

    confidence: Annotated[float, Field(ge=0.05, le=0.99), NUMERIC] = 0.5
    at_most: Animals | None = Field(None, description="The most deer that can be shot in a season")
    habitat: bool | None = Field(None, description="Run with the estate's habitat")

    @property
    def needs_habitat(self) -> bool:
        return bool(self.habitat)

    def settled(self, start: Ensemble) -> Self:
        """With whatever depends on the ground worked out."""
        return self

    def check(self, start: Ensemble) -> None:
        """Refuse what is wrong with it, as far as that needs no search."""

    def level(self, model: Model) -> tuple[str, float] | None:
        """The group and the number that it brings the herd to, if it does."""
        return None

    @abstractmethod
    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution: ...

    def next_season(self, plan: Plan, start: Ensemble, seed: int) -> Futures:
        """Futures whose first season is the cull to take now, from a new estimate of the herd."""
        return simulate(plan.model_copy(update={"years": 1}), start, seed)


def check_aged(model: Model, stags_5_plus: int) -> None:
    if stags_5_plus and "stags_5_plus" not in model.groups:
        raise InputError(
            f"This model does not know the ages of {model.words.stags}", "stags_5_plus"
        )


def sample_for(start: Ensemble, seasons: int) -> Ensemble:
    """Fewer simulations for a longer search, so that any goal is answered in seconds."""
    return start.sized(min(len(start), max(_SEARCHED // seasons, _FEWEST)))


def on_offer(start: Ensemble, seed: int, seasons: int, females: Quarry) -> tuple[Floats, float]:
    """The stags and `females` on offer in the first season, and the most calves there are a hind.

    Both are read from a trial cull of the same share of every class.
    """
    share = 0.2
    rules = tuple(Rule(of=of, rate=share) for of in ("stags", females, "calves"))
    trial = Plan(years=min(seasons, 8), cull=rules, deterministic=True)
    shot = simulate(trial, replace(start, so_far=None), seed).cull[:, :3].astype(float)
    calves_per_hind = (shot[:, 2] / np.maximum(shot[:, 1], share)).mean(axis=1).max()
    return np.maximum(np.median(shot[0, :2], axis=1) / share, 1), float(calves_per_hind)
