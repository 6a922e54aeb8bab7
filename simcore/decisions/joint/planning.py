"""One plan for a group: each member's own goal, with deer crossing the marches.

Members are coupled through their mean herds (a mean-field iteration). Each finds its cull given
what its neighbours are expected to hold, and again once those neighbours have found theirs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.summary import summarise_groups
from simcore.calibration import exchange
from simcore.calibration.replay import replay
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions.finder import Found, added, find, seasons_of
from simcore.decisions.goals import Goal
from simcore.decisions.goals.target import Target
from simcore.decisions.joint.goals import Member, lasting, shared_out, years_of
from simcore.decisions.joint.result import Flow, MemberPlan, Part, Worked
from simcore.decisions.tracking import holding_goal
from simcore.engine.ensemble import Ensemble
from simcore.engine.march import March
from simcore.engine.simulation import Futures, simulate
from simcore.errors import say
from simcore.models import Model
from simcore.plans import Plan
from simcore.projection import summarise_futures

# The first round of searches only has to show roughly what the neighbours will hold.
_ROUGH, _SETTLING_ROUNDS = 250, 2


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
    asked = shared_out(members, starts, whole, target)
    years = max(years_of(goal or holding_goal(starts[0]), year) for goal in asked)
    goals = [
        lasting(goal or holding_goal(s), year, years) for goal, s in zip(asked, starts, strict=True)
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
    plans_of_members = [
        _member_plan(members, at, asked[at], found[at], futures[at], flows, starts[at])
        for at in range(len(members))
    ]
    return Worked(
        projection=projection,
        cull=added([each.seasons[0] for each in plans_of_members if each.seasons]),
        members=plans_of_members,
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
