"""What to shoot this season, and whether the herd is where the adopted plan expected it to be."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from simcore.decisions.finder import SeasonCull, seasons_of
from simcore.decisions.goals import HindTarget
from simcore.decisions.goals.base import BaseGoal
from simcore.decisions.goals.reduction import HINDS, Aim, reduction
from simcore.decisions.goals.target import Target
from simcore.decisions.season import by_class, left
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.errors import say
from simcore.plans import FromEstimate, Plan
from simcore.projection import summarise_futures
from simcore.records import Cull

# A herd is steered back over this many seasons, the usual gap between counts: in one, the cull
# would be lumpy. With nothing to correct, it is held over a longer span, which is smoother still.
STEERING, _HOLDING = 2, 3
# It is on course if it is heading for within this share of its aim, or this many animals.
_NEAR_SHARE, _NEAR_ANIMALS = 0.07, 3


class Advice(BaseModel):
    cull: SeasonCull = Field(description="Under the adopted plan, or else to hold the herd steady")
    course: Literal["steady", "on_course", "too_many", "too_few"]
    message: str
    revised: SeasonCull | None = Field(None, description="The cull that would get back on course")
    so_far: SeasonCull | None = Field(None, description="What has been shot this season")
    remaining: SeasonCull | None = Field(None, description="What is left of `cull`")

    def with_progress(self, so_far: Cull | None) -> "Advice":
        shot = by_class(so_far, self.cull)
        return self.model_copy(update={"so_far": shot, "remaining": left(self.cull, shot)})


def steady(start: Ensemble, seed: int) -> Advice:
    """The even cull that leaves stags and hinds where they are."""
    hinds = round(float(np.median(start.totals[HINDS])))
    goal = HindTarget.model_construct(hinds=hinds, by=start.year + _HOLDING)
    message = say("holds_steady")
    return Advice(
        cull=_even_cull(Aim.of(goal, start), start, seed), course="steady", message=message
    )


def expectation(plan: Plan, start: Ensemble, seed: int) -> dict[int, float]:
    """The median hinds in each spring of the plan, to steer by later."""
    futures = simulate(plan.model_copy(update={"start": FromEstimate()}), start, seed)
    medians = np.median(futures.herd[:, HINDS], axis=1).tolist()
    return dict(enumerate(medians, start.year))


def check_course(
    plan: Plan, goal: BaseGoal | None, expected: dict[int, float], start: Ensemble, seed: int
) -> Advice:
    """Steer by the plan's target if it has one, and otherwise by the hinds that it expected."""
    by = min(start.year + STEERING, max(expected))
    if goal is None or not isinstance(goal, Target):
        goal = HindTarget.model_construct(hinds=round(expected[max(by, min(expected))]), by=by)
    goal = goal.model_copy(update={"by": goal.by if goal.by > start.year else by, "years": None})
    aim, words = Aim.of(goal, start), start.model.words
    ahead = plan.model_copy(update={"start": FromEstimate(), "years": goal.by - start.year})
    futures = simulate(ahead, start, seed)
    planned, heading = seasons_of(summarise_futures(futures))[0], float(aim.path(futures)[-1])

    facts = {"aim": aim, "heading": heading, "words": words}
    # Under a target, being short of it is no fault once there is nothing left to spare.
    spared = heading < aim.level and not planned.hinds
    if spared or abs(heading - aim.level) <= max(_NEAR_SHARE * aim.level, _NEAR_ANIMALS):
        return Advice(cull=planned, course="on_course", message=say("on_course", **facts))

    # The finder's cull may have another shape than the plan's, so only its change is taken.
    free = Aim.of(goal.model_copy(update={"at_most": None}), start)
    needed, given = (
        _even_cull(replace(free, level=level), start, seed) for level in (aim.level, heading)
    )
    change = {
        kind: max(getattr(needed, kind) - getattr(given, kind), -getattr(planned, kind))
        for kind in ("hinds", "calves", *(["stags"] if aim.stags_per_hind else []))
    }
    revised = planned.model_copy(update={k: getattr(planned, k) + n for k, n in change.items()})
    message = say("off_course", change=change, revised=revised, **facts)
    course: Literal["too_many", "too_few"] = "too_many" if heading > aim.level else "too_few"
    return Advice(cull=planned, course=course, message=message, revised=revised)


def _even_cull(aim: Aim, start: Ensemble, seed: int) -> SeasonCull:
    phase = reduction(aim, start, seed, aim.goal.by - start.year)
    return seasons_of(summarise_futures(phase.futures))[0]
