"""From a goal to a plan and its projection."""

from collections.abc import Sequence

from pydantic import BaseModel, Field

from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions.goals import Goal, pacing
from simcore.decisions.goals.base import BaseGoal, Trade
from simcore.decisions.goals.target import Target
from simcore.decisions.if_counted import if_counted
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import say
from simcore.plans import Plan
from simcore.projection import Projection, project, summarise_futures

# A search holds several histories at once, and more than this would not change its answer.
_MOST_SIMULATIONS = 10_000


class SeasonCull(BaseModel):
    year: int
    stags: int
    hinds: int
    calves: int


def added(culls: Sequence[SeasonCull]) -> SeasonCull:
    """Several herds' culls of one season."""
    return SeasonCull(year=culls[0].year, **{k: sum(getattr(c, k) for c in culls) for k in KINDS})


class IfCounted(BaseModel):
    hinds: int = Field(description="What next spring's count finds, by the estate's latest method")
    cull: SeasonCull


class Found(BaseModel):
    """If the goal is out of reach, the plan is the best that its limits allow."""

    reachable: bool
    message: str
    goal: Goal = Field(description="What the plan aims at: the goal asked, or the nearest to it")
    plan: Plan
    projection: Projection
    seasons: list[SeasonCull] = Field(description="The cull in whole numbers: the median future's")
    nearest: list[Goal] = Field(description="Goals like this one that can be met, if it cannot")
    if_counted: list[IfCounted] = Field(default_factory=list, description="For the second season")
    trade: list[Trade] = Field(default_factory=list, description="If the stags cannot be had")


def find(
    goal: Goal, start: Ensemble, seed: int = 0, progress: Progress = lambda share: None
) -> Found:
    """The plan that meets `goal` from the herd in `start`."""
    start = start.at_most(_MOST_SIMULATIONS)
    solution = goal.solve(start, seed, lambda share: progress(0.85 * share))
    aimed_at, plan, nearest, *_ = solution
    progress(0.85)
    projection, words = project(plan, start, seed), start.model.words
    seasons = seasons_of(projection)
    name = say(f"{aimed_at.kind}_title", goal=aimed_at, words=words)
    return Found(
        reachable=nearest is None,
        message=say(
            f"{goal.kind}_answer", goal=goal, solution=solution, projection=projection, words=words
        ),
        goal=aimed_at,
        plan=plan.model_copy(update={"name": name[:200], "habitat": bool(start.habitat) or None}),
        projection=projection,
        seasons=seasons,
        nearest=list(nearest or ()),
        if_counted=_if_counted(aimed_at, plan, seasons[0], start, seed),
        trade=list(solution.trade),
    )


def _if_counted(
    goal: Goal, plan: Plan, now: SeasonCull, start: Ensemble, seed: int
) -> list[IfCounted]:
    """Each row is from a few simulations, so a larger count is kept from giving a smaller cull."""
    spring = simulate(plan.model_copy(update={"years": 1}), start, seed).end
    rows: list[IfCounted] = []
    for hinds, futures in if_counted(
        spring, lambda e: goal.next_season(plan, e, seed), seed
    ).items():
        cull = within_change(first_season(futures), now, goal)
        if rows and cull.hinds < rows[-1].cull.hinds:
            cull = rows[-1].cull
        rows.append(IfCounted(hinds=hinds, cull=cull))
    return rows


def within_change(cull: SeasonCull, other: SeasonCull, goal: BaseGoal) -> SeasonCull:
    """`cull`, brought within the goal's cap on change of the `other`, with calves in proportion."""
    if not isinstance(goal, Target) or goal.max_change is None:
        return cull
    low, high = pacing.after(other.hinds, goal.max_change)
    hinds, like = min(max(cull.hinds, low), high), cull if cull.hinds else other
    calves = round(like.calves * hinds / max(like.hinds, 1))
    return cull.model_copy(update={"hinds": hinds, "calves": calves})


def first_season(futures: Futures) -> SeasonCull:
    first = futures.seasons.start
    return seasons_of(summarise_futures(futures.during(range(first, first + 1))))[0]


def seasons_of(projection: Projection) -> list[SeasonCull]:
    return [
        SeasonCull(year=year.year, **{kind: int(year.cull[kind].p50) for kind in KINDS})
        for year in projection.years
        if year.cull
    ]
