"""From a goal to a plan and its projection."""

from pydantic import BaseModel, Field

from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions.goals import Goal
from simcore.engine.ensemble import Ensemble
from simcore.errors import say
from simcore.plans import Plan
from simcore.projection import Projection, project

# A search holds several histories at once, and more than this would not change its answer.
_MOST_SIMULATIONS = 10_000


class SeasonCull(BaseModel):
    year: int
    stags: int
    hinds: int
    calves: int


class Found(BaseModel):
    """If the goal is out of reach, the plan is the best that its limits allow."""

    reachable: bool
    message: str
    goal: Goal = Field(description="What the plan aims at: the goal asked, or the nearest to it")
    plan: Plan
    projection: Projection
    seasons: list[SeasonCull] = Field(description="The cull in whole numbers: the median future's")
    nearest: list[Goal] = Field(description="Goals like this one that can be met, if it cannot")


def find(
    goal: Goal, start: Ensemble, seed: int = 0, progress: Progress = lambda share: None
) -> Found:
    """The plan that meets `goal` from the herd in `start`."""
    start = start.at_most(_MOST_SIMULATIONS)
    aimed_at, plan, nearest, _ = solution = goal.solve(start, seed, progress)
    projection, words = project(plan, start, seed), start.model.words
    name = say(f"{goal.kind}_title", goal=aimed_at, words=words)
    return Found(
        reachable=nearest is None,
        message=say(
            f"{goal.kind}_answer", goal=goal, solution=solution, projection=projection, words=words
        ),
        goal=aimed_at,
        plan=plan.model_copy(update={"name": name}),
        projection=projection,
        seasons=seasons_of(projection),
        nearest=list(nearest or ()),
    )


def seasons_of(projection: Projection) -> list[SeasonCull]:
    return [
        SeasonCull(year=year.year, **{kind: int(year.cull[kind].p50) for kind in KINDS})
        for year in projection.years
        if year.cull
    ]
