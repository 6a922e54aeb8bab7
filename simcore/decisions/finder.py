"""From a goal to a plan, and to the nearest goals that can be met if it cannot."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from simcore.calibration.result import Progress
from simcore.decisions import finder_words as say
from simcore.decisions.goals import Found, Goal, SeasonCull, StagYield, Target
from simcore.decisions.stag_yield import Yielding, smallest_herd
from simcore.decisions.targets import HINDS, Aim, Phase, holding, reduction
from simcore.ensemble import Ensemble
from simcore.limits import MAX_ANIMALS, MAX_YEARS
from simcore.plans import Plan, Rule
from simcore.projection import Projection, project
from simcore.records import KINDS
from simcore.simulation import simulate
from simcore.wording import Words

# How much longer than was asked a later year is looked for.
_PATIENCE = 25
# Good seasons must make up for poor ones, so a limit must stand this far above the mean cull.
_HEADROOM = 1.25
# A search holds several histories at once, and more than this would not change its answer.
_MOST_SIMULATIONS = 10_000


def find(
    goal: Goal, start: Ensemble, seed: int = 0, progress: Progress = lambda share: None
) -> Found:
    """The plan that meets `goal` from the herd in `start`."""
    start = start.at_most(_MOST_SIMULATIONS)
    if isinstance(goal, StagYield):
        return _for_yield(goal, start, seed, progress)
    return _for_target(goal, start, seed, progress)


def seasons_of(projection: Projection) -> list[SeasonCull]:
    return [
        SeasonCull(year=year.year, **{kind: int(year.cull[kind].p50) for kind in KINDS})
        for year in projection.years
        if year.cull
    ]


def _found(
    aimed_at: Goal,
    plan: Plan,
    projection: Projection,
    message: str,
    nearest: Sequence[Goal] | None,
    words: Words,
) -> Found:
    return Found(
        reachable=nearest is None,
        message=message,
        goal=aimed_at,
        plan=plan.model_copy(update={"name": say.title(aimed_at, words)}),
        projection=projection,
        seasons=seasons_of(projection),
        nearest=list(nearest or ()),
    )


def _for_target(goal: Target, start: Ensemble, seed: int, progress: Progress) -> Found:
    aim, nearest = Aim.of(goal, start), None
    phases = _phases(aim, start, seed, progress)
    if not all(phase.enough for phase in phases):
        progress(0.6)
        later = None if phases[0].enough else _later(aim, start, seed)
        nearest = [each.goal for each in (later and later[0], _larger(aim, start, seed)) if each]
        aim, phases = later or (aim, phases)
    plan = Plan(
        years=phases[-1].futures.seasons.stop - start.year,
        cull=tuple(rule for phase in phases for rule in phase.rules),
    )
    projection = project(plan, start, seed)
    message = say.target(goal, phases, seasons_of(projection), nearest, start.model.words)
    return _found(aim.goal, plan, projection, message, nearest, start.model.words)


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
    for headroom in (1.01, 1.1, _HEADROOM, 2) if all(phase.enough for phase in free) else ():
        larger = limited(min(math.ceil(headroom * max(needed, aim.goal.at_most)) + 1, MAX_ANIMALS))
        if all(phase.enough for phase in _phases(larger, start, seed)):
            return larger
    return None


def _for_yield(goal: StagYield, start: Ensemble, seed: int, progress: Progress) -> Found:
    @cache
    def unlimited(goal: StagYield) -> Yielding:
        return smallest_herd(goal, start, seed, None)

    def attempt(goal: StagYield) -> Yielding:
        """A limit is shared between the rules as the cull would be without it."""
        free = unlimited(goal.model_copy(update={"at_most": None}))
        if goal.at_most is None:
            return free
        return smallest_herd(goal, start, seed, goal.at_most * free.shares_of_cull)

    progress(0.05)
    aimed_at, best = goal, attempt(goal)
    nearest: list[Goal] | None = None
    if not best.enough:
        progress(0.4)
        free = unlimited(goal.model_copy(update={"at_most": None}))
        limit, needed = goal.at_most, _HEADROOM * max(float(free.mean_cull.sum()), 1)
        room = 1.0 if limit is None else min(1.0, limit / needed)
        smaller = _scaled(goal, *(0.97 * room * min(share, 1) for share in free.shares_met))
        larger = None
        if limit is not None and free.enough:
            at_most = min(math.ceil(max(needed, _HEADROOM * limit)), MAX_ANIMALS)
            larger = goal.model_copy(update={"at_most": at_most})
        nearest = []
        if (lesser := attempt(smaller)).enough:
            aimed_at, best, nearest = smaller, lesser, [smaller]
        progress(0.7)
        nearest += [larger] if larger and attempt(larger).enough else []
    projection = project(best.plan, start, seed)
    message = say.stag_yield(goal, projection, nearest, start.model.words)
    return _found(aimed_at, best.plan, projection, message, nearest, start.model.words)


def _scaled(goal: StagYield, every: float, older: float) -> StagYield:
    stags = max(1, int(every * goal.stags))
    smaller = {"stags": stags, "stags_5_plus": min(int(older * goal.stags_5_plus), stags)}
    return goal.model_copy(update=smaller)
