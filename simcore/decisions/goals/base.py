"""What every goal does."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from simcore.base.fields import NUMERIC, Animals, Input
from simcore.calibration.result import Progress
from simcore.engine.ensemble import Ensemble
from simcore.models import Model
from simcore.plans import Plan

# A yield is averaged from this season on, when the herd has settled.
SETTLING_YEARS = 10
# Good seasons must make up for poor ones, so a limit must stand this far above the mean cull.
HEADROOM = 1.25


class Solution(NamedTuple):
    aimed_at: Any  # the goal asked, or the nearest to it
    plan: Plan
    nearest: Sequence[Any] | None  # None if the goal asked is met
    turn: int = 0  # the seasons before the plan turns to holding the herd


class BaseGoal(Input):
    """Its name and its answer are the sentences `KIND_title` and `KIND_answer`."""

    confidence: Annotated[float, Field(ge=0.05, le=0.99), NUMERIC] = 0.5
    at_most: Animals | None = Field(None, description="The most deer that can be shot in a season")

    def check(self, start: Ensemble) -> None:
        """Refuse what is wrong with it, as far as that needs no search."""

    def level(self, model: Model) -> tuple[str, float] | None:
        """The group and the number that it brings the herd to, if it does."""
        return None

    @abstractmethod
    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution: ...
