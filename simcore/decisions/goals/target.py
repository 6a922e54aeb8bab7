"""Goals that bring the herd to a level by some year."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals
from simcore.base.limits import MAX_YEARS
from simcore.calibration.result import Progress
from simcore.decisions.goals import nearest
from simcore.decisions.goals.aim import Aim
from simcore.decisions.goals.base import BaseGoal, Solution, Trade
from simcore.decisions.goals.reduction import LONGEST_BY_NUMBERS, reduction
from simcore.decisions.goals.route import ROUGH, route
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures
from simcore.errors import InputError
from simcore.models import Model
from simcore.plans import Plan, PlanYear

# Past its target's year, a herd is steered back over this many seasons. In one, the cull would be
# lumpy. docs/validation.md compares the choices.
STEERING = 2


class Target(BaseGoal):
    by: PlanYear = Field(description="The spring by which to be at or under the target")
    years: Annotated[int, Field(ge=1, le=MAX_YEARS), NUMERIC] | None = Field(
        None, description="The plan's length. If left out, it runs ten years past `by`"
    )
    stags_per_hind: Annotated[float, Field(ge=0.05, le=20), NUMERIC] | None = None
    calves_with_mothers: bool = Field(True, description="If not, take yeld hinds and no calves")
    stags: Animals = Field(0, description="At least so many a season, as well")
    stags_5_plus: Animals = Field(0, description="At least so many aged 5 or more")
    max_change: Annotated[float, Field(ge=0, le=10), NUMERIC] | None = Field(
        None, description="The most, as a share, by which one season's hinds differ from the last's"
    )

    @abstractmethod
    def level(self, model: Model) -> tuple[str, float]: ...

    @abstractmethod
    def at_level(self, level: float, model: Model) -> "Target":
        """The same goal, for a herd of this many or a little more."""

    @property
    def every_stag(self) -> int:
        return max(self.stags, self.stags_5_plus)

    @model_validator(mode="after")
    def _part_of_the_whole(self) -> Self:
        if 0 < self.stags < self.stags_5_plus:
            raise InputError("Those aged 5 or more cannot be more than all of them", "stags_5_plus")
        return self

    def check(self, start: Ensemble) -> None:
        Aim.of(self, start)

    def from_year(self, year: int, steering: int = STEERING) -> Self:
        """What is left of it to steer by."""
        by = self.by if self.by > year else year + steering
        return self.model_copy(update={"by": by, "years": None})

    def next_season(self, plan: Plan, start: Ensemble, seed: int) -> Futures:
        """A distant target is reached by shares, which answer to a new estimate as they stand."""
        goal = self.from_year(start.year)
        if goal.by - start.year > LONGEST_BY_NUMBERS:
            return super().next_season(plan, start, seed)
        aim = Aim.of(goal, start)
        if self.every_stag:
            aim = replace(aim, quota=(self.every_stag, self.stags_5_plus))
        return reduction(aim, start, seed, goal.by - start.year).futures

    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution:
        aim = Aim.of(self, start)
        progress(0.05)
        if (best := route(aim, start, seed)).enough:
            return Solution(self, best.plan, None, len(best.phases[0].futures.seasons))
        progress(0.4)
        few, trade = start.sized(min(len(start), ROUGH)), list[Trade]()
        offers: list[Aim | None] = []
        if not best.gives_stags:
            others, trade = nearest.stags_against_level(aim, few, seed)
            progress(0.7)
            best = route(others[0], start, seed)
            aim, offers = others[0], [*others] if best.enough else []
        if not best.arrives:
            later = None if best.phases[0].enough else nearest.later(aim, few, seed)
            offers = [later and later.aim, nearest.larger_limit(aim, few, seed)]
            offers += [None if later else nearest.freer_change(aim, few, seed)]
            best = route(later.aim, start, seed) if later else best
        goals, turn = [each.goal for each in offers if each], len(best.phases[0].futures.seasons)
        return Solution(best.aim.goal, best.plan, goals, turn, trade)
