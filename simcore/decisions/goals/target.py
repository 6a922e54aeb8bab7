"""Goals that bring the herd to a level by some year, and the nearest that can be met."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from simcore.base.fields import NUMERIC
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.calibration.result import Progress
from simcore.decisions.goals.base import HEADROOM, BaseGoal, Solution
from simcore.decisions.goals.reduction import HINDS, Aim, Phase, holding, reduction
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models import Model
from simcore.plans import Plan, PlanYear, Rule

# How much longer than was asked a later year is looked for.
_PATIENCE = 25


class Target(BaseGoal):
    by: PlanYear = Field(description="The spring by which to be at or under the target")
    years: Annotated[int, Field(ge=1, le=MAX_YEARS), NUMERIC] | None = Field(
        None, description="The plan's length. If left out, it runs ten years past `by`"
    )
    stags_per_hind: Annotated[float, Field(ge=0.05, le=20), NUMERIC] | None = None
    calves_with_mothers: bool = Field(True, description="If not, take yeld hinds and no calves")

    @abstractmethod
    def level(self, model: Model) -> tuple[str, float]: ...

    def check(self, start: Ensemble) -> None:
        Aim.of(self, start)

    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution:
        aim, nearest = Aim.of(self, start), None
        phases = _phases(aim, start, seed, progress)
        if not all(phase.enough for phase in phases):
            progress(0.6)
            later = None if phases[0].enough else _later(aim, start, seed)
            others = (later and later[0], _larger(aim, start, seed))
            nearest = [each.goal for each in others if each]
            aim, phases = later or (aim, phases)
        plan = Plan(
            years=phases[-1].futures.seasons.stop - start.year,
            cull=tuple(rule for phase in phases for rule in phase.rules),
        )
        return Solution(aim.goal, plan, nearest, turn=len(phases[0].futures.seasons))


def _phases(
    aim: Aim, start: Ensemble, seed: int, progress: Progress = lambda share: None
) -> list[Phase]:
    seasons = aim.goal.by - start.year
    first = reduction(aim, start, seed, seasons)
    if not first.hinds:  # The herd is short of the target, and may grow until it gets there.
        growing = simulate(Plan(years=aim.years, cull=_open_ended(first)), start, seed)
        over = np.flatnonzero(aim.path(growing)[seasons + 1 :] > aim.level)
        if longer := int(over[0]) if len(over) else aim.years - seasons:
            first = reduction(aim, start, seed, seasons := seasons + longer)
    progress(0.3)
    if seasons == aim.years:
        return [first]
    return [first, holding(aim, first.futures.end, seed, aim.years - seasons)]


def _open_ended(phase: Phase) -> tuple[Rule, ...]:
    return tuple(rule.model_copy(update={"years": None}) for rule in phase.rules)


def _later(aim: Aim, start: Ensemble, seed: int) -> tuple[Aim, list[Phase]] | None:
    """The first year in which the heaviest cull allowed gets there."""
    asked = aim.goal.by - start.year
    horizon = min(asked + _PATIENCE, MAX_YEARS)
    heaviest = _open_ended(reduction(aim, start, seed, asked))
    path = aim.path(simulate(Plan(years=horizon, cull=heaviest), start, seed))
    reached = [seasons for seasons in range(asked + 1, horizon + 1) if path[seasons] <= aim.level]
    for seasons in reached[:3]:
        years = min(aim.years + seasons - asked, MAX_YEARS)
        goal = aim.goal.model_copy(update={"by": start.year + seasons, "years": years})
        phases = _phases(later := replace(aim, goal=goal, years=years), start, seed)
        if all(phase.enough for phase in phases):
            return later, phases
    return None


def _larger(aim: Aim, start: Ensemble, seed: int) -> Aim | None:
    """The same goal, with a limit that is enough."""

    def limited(at_most: int | None) -> Aim:
        return replace(aim, goal=aim.goal.model_copy(update={"at_most": at_most}))

    if aim.goal.at_most is None:
        return None
    free = _phases(limited(None), start, seed)
    needed = max(p.hinds + p.calves + (0 if aim.group == HINDS else p.stags) for p in free)
    for headroom in (1.01, 1.1, HEADROOM, 2) if all(phase.enough for phase in free) else ():
        larger = limited(min(math.ceil(headroom * max(needed, aim.goal.at_most)) + 1, MAX_ANIMALS))
        if all(phase.enough for phase in _phases(larger, start, seed)):
            return larger
    return None
