"""A group's members, and the goal that each is planned for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.calibration.result import Calibration
from simcore.decisions.goals import Goal, HerdTarget, HindTarget, StagYield
from simcore.decisions.goals.target import Target
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError
from simcore.models import Model
from simcore.records import Records

MOST_YEARS = 50


class Member(NamedTuple):
    id: int
    name: str
    records: Records
    calibration: Calibration
    start: Ensemble
    goal: Goal | None


def shared_out(
    members: Sequence[Member], starts: Sequence[Ensemble], whole: Model, target: Target | None
) -> list[Goal | None]:
    """Members with no goal share the rest of the group's target, in proportion to their herds."""
    for member, start in zip(members, starts, strict=True):
        try:
            if member.goal:
                member.goal.check(start)
                years_of(member.goal, start.year)
        except InputError as error:
            raise InputError(
                f"{member.name}: {error.message}", f"goals.{member.id}.{error.field}"
            ) from None
    goals = [m.goal and m.goal.settled(s) for m, s in zip(members, starts, strict=True)]
    if target is None or all(goals):
        return goals
    if not 0 < target.by - starts[0].year <= MOST_YEARS - 10:
        raise InputError(
            f"Choose a year from {starts[0].year + 1} to {starts[0].year + MOST_YEARS - 10}",
            "goal.by",
        )
    group, level = target.level(whole)
    now = [float(np.median(s.totals[list(s.model.groups).index(group)])) for s in starts]
    for goal, start, number in zip(goals, starts, now, strict=True):
        if goal and (own := goal.level(start.model)):
            today = np.median(start.totals[list(start.model.groups).index(own[0])])
            number *= own[1] / max(today, 1)
        level -= number * bool(goal)
    share = max(level, 0) / max(sum(n for n, goal in zip(now, goals, strict=True) if not goal), 1)
    kept = target.model_dump(include={"by", "confidence", "max_change", "calves_with_mothers"})
    return [
        goal or (HindTarget if group == "hinds" else HerdTarget)(**kept | {group: int(share * n)})
        for goal, n in zip(goals, now, strict=True)
    ]


def years_of(goal: Goal, year: int) -> int:
    years = goal.years if isinstance(goal, StagYield) else goal.years or goal.by - year + 10
    if years > MOST_YEARS:
        raise InputError(f"A joint plan runs for up to {MOST_YEARS} years", "years")
    return years


def lasting(goal: Goal, year: int, years: int) -> Goal:
    """A plan that would stop at its target's year must go on to hold the herd, as the others do."""
    stops = isinstance(goal, Target) and goal.years == goal.by - year
    return goal.model_copy(update={"years": years}) if stops else goal
