"""One plan for a group: each member's own goal, with deer crossing the marches.

Members are coupled through their mean herds (a mean-field iteration). Each finds its cull given
what its neighbours are expected to hold, and again once those neighbours have found theirs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.base.summary import Groups, summarise_groups
from simcore.calibration import exchange
from simcore.calibration.replay import replay
from simcore.calibration.result import Calibration, Progress
from simcore.classes import KINDS
from simcore.decisions.finder import Found, IfCounted, SeasonCull, find, seasons_of
from simcore.decisions.goals import Goal, HerdTarget, HindTarget, StagYield
from simcore.decisions.goals.target import Target
from simcore.decisions.tracking import holding_goal
from simcore.engine.balance import Balance
from simcore.engine.ensemble import Ensemble
from simcore.engine.march import March
from simcore.engine.simulation import Futures, simulate
from simcore.errors import InputError, Notice, say
from simcore.models import Model
from simcore.plans import Plan
from simcore.projection import Projection, summarise_futures
from simcore.records import Records

MOST_YEARS = 50
# The first round of searches only has to show roughly what the neighbours will hold.
_ROUGH, _SETTLING_ROUNDS = 250, 2


class Member(NamedTuple):
    id: int
    name: str
    records: Records
    calibration: Calibration
    start: Ensemble
    goal: Goal | None


class MemberPlan(BaseModel):
    """All but `id` and `name` are null for a member that does not show them to you."""

    id: int
    name: str
    estimate: Groups | None = Field(None, description="In the starting spring")
    reachable: bool | None = None
    message: str | None = None
    seasons: list[SeasonCull] | None = None
    goal: Goal | None = Field(None, description="What its plan aims at. Null if it holds steady")
    herds: list[tuple[float, float, float, float]] | None = Field(
        None, description="The median stags, hinds, calves and whole herd in each spring"
    )
    balance: Balance | None = Field(None, description="The sums of the first season")
    if_counted: list[IfCounted] | None = None
    conflict: str | None = Field(None, description="What its goal does to its neighbours")


class Flow(BaseModel):
    """Net deer a year, in the first season."""

    source: int
    to: int
    stags: float
    hinds: float


class JointPlan(BaseModel):
    projection: Projection = Field(description="The members, added up")
    members: list[MemberPlan]
    flows: list[Flow]
    message: str = Field("", description="Whether the group's own target is met, if it has one")
    warnings: list[Notice] = Field(default_factory=list)


class Part(BaseModel):
    """What a member needs in order to follow the plan. `march` tells of its neighbours' herds."""

    plan: Plan
    goal: Goal
    march: March | None
    hinds: dict[int, float]
    stags: dict[int, float]
    hind_culls: dict[int, int]


class Worked(JointPlan):
    parts: dict[int, Part]


def plan_jointly(
    members: Sequence[Member],
    pairs: Sequence[tuple[int, int]],
    whole: Model,
    target: Target | None = None,
    seed: int = 0,
    progress: Progress = lambda share: None,
) -> Worked:
    """`pairs` are the ids of members that march, and `whole` is the group's model."""
    year, size = max(m.start.year for m in members), min(len(m.start) for m in members)
    starts = [_brought_to(year, member, seed).sized(size) for member in members]
    asked = _goals(members, starts, whole, target)
    years = max(_length(goal or holding_goal(starts[0]), year) for goal in asked)
    goals = [
        _lasting(goal or holding_goal(s), year, years)
        for goal, s in zip(asked, starts, strict=True)
    ]

    today = np.array([start.totals[:3].mean(axis=1) for start in starts])
    at = {member.id: index for index, member in enumerate(members)}
    crossing = exchange.learn(
        [member.calibration for member in members],
        _areas(starts, today),
        [(at[one], at[other]) for one, other in pairs if one in at and other in at],
    )
    marches = _marches(crossing, today, year)

    def run(plans: Sequence[Plan], herds: Floats, size: int) -> list[Futures]:
        beside = (
            s.sized(min(size, len(s))).beside(m)
            for s, m in zip(starts, marches(herds), strict=True)
        )
        return [
            simulate(p.model_copy(update={"years": years}), s, seed)
            for p, s in zip(plans, beside, strict=True)
        ]

    def means(futures: Sequence[Futures]) -> Floats:
        """Springs × members × kinds, for herds that start at today's means."""
        herds = np.stack([each.herd[:, :3].mean(axis=2, dtype=float) for each in futures], axis=1)
        return np.asarray(herds * (today + 1e-9) / (herds[0] + 1e-9))

    herds = today[None]
    if crossing.joined_km2.any() and any(asked):
        plans = []
        for index, (goal, start, march) in enumerate(
            zip(goals, starts, marches(herds), strict=True)
        ):
            plans.append(
                goal.solve(start.sized(min(_ROUGH, size)).beside(march), seed, lambda _: None).plan
            )
            progress(0.25 * (index + 1) / len(members))
        for _ in range(_SETTLING_ROUNDS):
            herds = means(run(plans, herds, 2 * _ROUGH))
    found, used = [], marches(herds)
    for index, (goal, start, march) in enumerate(zip(goals, starts, used, strict=True)):
        found.append(find(goal, start.beside(march), seed))
        progress(0.25 + 0.7 * (index + 1) / len(members))
    futures = run([each.plan for each in found], herds, size)
    flows = np.array([crossing.flows(spring) for spring in means(futures)])

    projection = summarise_futures(_added(futures, whole))
    return Worked(
        projection=projection,
        members=[
            _member_plan(
                members, index, asked[index], found[index], futures[index], flows, starts[index]
            )
            for index in range(len(members))
        ],
        flows=[
            Flow(
                source=members[j].id, to=members[i].id, stags=round(stags, 1), hinds=round(hinds, 1)
            )
            for i, j in np.argwhere(flows[0].sum(axis=2) > 0)
            for stags, hinds, _ in [flows[0, i, j]]
        ],
        message=say("group_target", goal=target, projection=projection, model=whole)
        if target
        else "",
        parts={
            member.id: Part(
                plan=own.plan,
                goal=each.goal,
                march=march,
                hind_culls={season.year: season.hinds for season in each.seasons},
                **{
                    kind: dict(enumerate(np.median(own.herd_of(kind), axis=1).tolist(), year))
                    for kind in ("hinds", "stags")
                },
            )
            for member, each, own, march in zip(members, found, futures, used, strict=True)
        },
    )


def _brought_to(year: int, member: Member, seed: int) -> Ensemble:
    """A member whose records stop short is taken to have gone on with its usual cull."""
    start = member.start
    while start.year < year:
        start = replace(replay(start, member.records, seed).after, so_far=None)
    return start


def _areas(starts: Sequence[Ensemble], today: Floats) -> Floats:
    """A member with no area is taken to be as dense as the others."""
    areas, sizes = np.array([s.model.setup.area_km2 or 0.0 for s in starts]), today.sum(axis=1) + 1
    density = sizes[areas > 0].sum() / areas.sum() if areas.any() else 1.0
    return np.where(areas > 0, areas, sizes / density)


def _goals(
    members: Sequence[Member], starts: Sequence[Ensemble], whole: Model, target: Target | None
) -> list[Goal | None]:
    """Members with no goal share the rest of the group's target, in proportion to their herds."""
    for member, start in zip(members, starts, strict=True):
        try:
            if member.goal:
                member.goal.check(start)
                _length(member.goal, start.year)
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


def _length(goal: Goal, year: int) -> int:
    years = goal.years if isinstance(goal, StagYield) else goal.years or goal.by - year + 10
    if years > MOST_YEARS:
        raise InputError(f"A joint plan runs for up to {MOST_YEARS} years", "years")
    return years


def _lasting(goal: Goal, year: int, years: int) -> Goal:
    """A plan that would stop at its target's year must go on to hold the herd, as the others do."""
    stops = isinstance(goal, Target) and goal.years == goal.by - year
    return goal.model_copy(update={"years": years}) if stops else goal


def _marches(
    crossing: exchange.Exchange, today: Floats, year: int
) -> Callable[[Floats], list[March | None]]:
    """From springs × members × kinds. What each fit has already of today's flow is taken off."""
    offset = -exchange.FITTED * crossing.flows(today).sum(axis=1)

    def marches(herds: Floats) -> list[March | None]:
        density = herds / crossing.areas_km2[:, None]
        arriving = (crossing.joined_km2 @ density * crossing.rates + offset).round(3)
        return [
            March(first_year=year, arriving=arriving[:, at].tolist(), leaving=leaving.tolist())
            if leaving.any()
            else None
            for at, leaving in enumerate(crossing.leaving)
        ]

    return marches


def _added(futures: Sequence[Futures], whole: Model) -> Futures:
    first = futures[0]
    sums: dict[str, Any] = {
        name: sum(getattr(each, name) for each in futures)
        for name in ("herd", "cull", "mean_herd", "mean_cull", "flows")
    }
    short = np.any([each.fell_short for each in futures], axis=0)
    end = replace(first.end, model=whole, habitat=None)
    return replace(first, plan=Plan(years=first.plan.years), fell_short=short, end=end, **sums)


def _member_plan(
    members: Sequence[Member],
    index: int,
    asked: Goal | None,
    found: Found,
    futures: Futures,
    flows: Floats,
    start: Ensemble,
) -> MemberPlan:
    member, projection, words = members[index], summarise_futures(futures), start.model.words
    last = member.calibration.years[-1]
    own = (
        last.estimate
        if last.year == start.year
        else summarise_groups(start.model.groups, start.totals)
    )
    then = min(getattr(found.goal, "by", start.year + 10) - start.year, len(flows) - 1)
    drawn = {when: flows[t, index].sum(axis=0)[:2] for when, t in (("now", 0), ("then", then))}
    neighbours = int(flows[then, index].any(axis=1).sum())
    return MemberPlan(
        id=member.id,
        name=member.name,
        estimate=own,
        reachable=found.reachable,
        message=found.message
        if asked
        else say("holding_steady", cull=found.seasons[0], words=words),
        seasons=seasons_of(projection),
        goal=found.goal if asked else None,
        herds=[tuple(y.herd[g].p50 for g in (*KINDS, "total")) for y in projection.years],
        balance=projection.years[0].balance,
        if_counted=found.if_counted,
        conflict=(
            asked
            and say(
                "draws_deer",
                name=member.name,
                goal=found.goal,
                neighbours=neighbours,
                words=words,
                **drawn,
            )
        )
        or None,
    )
