"""What to shoot this season, and whether the herd is where the adopted plan expected it to be."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import mode
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.summary import Summary, summarise
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull, first_season, within_change
from simcore.decisions.goals import HindTarget
from simcore.decisions.goals.aim import HINDS, STAGS, Aim
from simcore.decisions.goals.base import BaseGoal
from simcore.decisions.goals.reduction import reduction
from simcore.decisions.goals.target import STEERING, Target
from simcore.decisions.season import by_class, left
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import Notice, say
from simcore.plans import FromEstimate, Plan, Rule
from simcore.records import Cull

# With nothing to correct, a herd is held over this many seasons, which gives a smooth cull.
_HOLDING, _SHOWN_AT_MOST = 3, 15
# It is on course if it is heading for within this share of its aim, or this many animals. Stags
# wander more, and a herd that is being left to grow has no cull to correct.
_NEAR_SHARE, _NEAR_ANIMALS, _ROUGHLY = 0.03, 3, 0.15

Course = Literal["steady", "on_course", "too_many", "too_few"]


class Heading(BaseModel):
    """Where the season's cull, and the plan after it, lead."""

    group: str
    aim: float | None
    springs: dict[int, Summary]


class Advice(BaseModel):
    cull: SeasonCull = Field(description="Under the adopted plan, or else to hold the herd steady")
    course: Course
    message: str
    revised: SeasonCull | None = Field(None, description="The cull that would get back on course")
    so_far: SeasonCull | None = Field(None, description="What has been shot this season")
    remaining: SeasonCull | None = Field(None, description="What is left of `revised` or `cull`")
    warnings: list[Notice] = Field(default_factory=list, description="They are in `message` too")
    heading: Heading | None = None

    @property
    def due(self) -> SeasonCull:
        """The one cull that every page gives."""
        return self.revised or self.cull

    def with_progress(self, so_far: Cull | None) -> "Advice":
        shot = by_class(so_far, self.due)
        return self.model_copy(update={"so_far": shot, "remaining": left(self.due, shot)})

    def with_warnings(self, warnings: list[Notice]) -> "Advice":
        message = " ".join([*(each.message for each in warnings), self.message])
        return self.model_copy(update={"warnings": warnings, "message": message})


class Expectation(NamedTuple):
    """The medians in each spring of a plan, to steer by later."""

    hinds: dict[int, float]
    stags: dict[int, float]


def worst_course(courses: Iterable[Course]) -> Course:
    """Of several herds taken together: the way that most of those off course are heading."""
    each = list(courses)
    astray = [course for course in each if course in ("too_many", "too_few")]
    return mode(astray or each)


def heading_of(
    advice: Advice, plan: Plan | None, goal: BaseGoal | None, start: Ensemble, seed: int
) -> Heading:
    """A revised or steady cull is kept up for as long as it was found for."""
    group, aim = (goal and goal.level(start.model)) or ("total", None)
    years = min(getattr(goal, "by", 0) - start.year, _SHOWN_AT_MOST)
    if plan is None or advice.revised:
        rules = tuple(
            Rule.model_validate({"of": k, "number": getattr(advice.due, k)}) for k in KINDS
        )
        plan = Plan(years=years if years > 0 else STEERING if plan else _HOLDING, cull=rules)
    else:
        plan = plan.model_copy(update={"start": FromEstimate(), "years": max(years, _HOLDING) + 2})
    springs = summarise(simulate(plan, start, seed).herd_of(group))
    return Heading(group=group, aim=aim, springs=dict(enumerate(springs, start.year)))


def steady(start: Ensemble, seed: int) -> Advice:
    """The even cull that leaves stags and hinds where they are."""
    aim = Aim.of(holding_goal(start), start)
    return Advice(cull=_even_cull(aim, start, seed), course="steady", message=say("holds_steady"))


def holding_goal(start: Ensemble) -> HindTarget:
    hinds = round(float(np.median(start.totals[HINDS])))
    return HindTarget.model_construct(hinds=hinds, by=start.year + _HOLDING)


def expected_of(plan: Plan, start: Ensemble, seed: int) -> Expectation:
    futures = simulate(plan.model_copy(update={"start": FromEstimate()}), start, seed)
    medians = np.median(futures.herd[:, [HINDS, STAGS]], axis=2).T.tolist()
    return Expectation(*(dict(enumerate(each, start.year)) for each in medians))


def expectation(plan: Plan, start: Ensemble, seed: int) -> dict[int, float]:
    return expected_of(plan, start, seed).hinds


def check_course(
    plan: Plan,
    goal: BaseGoal | None,
    expected: dict[int, float],
    start: Ensemble,
    seed: int,
    stags: dict[int, float] | None = None,
) -> Advice:
    """Steer by the plan's target if it has one, and otherwise by the hinds that it expected."""
    target = goal if isinstance(goal, Target) else None
    by = max(min(start.year + STEERING, max(expected)), start.year + 1)
    hinds = expected[min(max(by, min(expected)), max(expected))]
    by_hinds = HindTarget.model_construct(hinds=round(hinds), by=by)
    aim = Aim.of(target.from_year(start.year) if target else by_hinds, start)
    by = aim.goal.by
    ahead = plan.model_copy(update={"start": FromEstimate(), "years": by - start.year})
    futures = simulate(ahead, start, seed)
    planned, heading = first_season(futures), float(aim.path(futures)[-1])
    stags_heading, hinds_heading = np.median(futures.herd[-1, [STAGS, HINDS]], axis=1).tolist()

    off = {}
    if (
        heading < aim.level and not planned.hinds
    ):  # A target is a ceiling, which a herd may be under.
        if (
            _astray(hinds_heading, hoped := expected.get(by, hinds), _ROUGHLY)
            and hinds_heading < hoped
        ):
            off["hinds"] = hinds_heading, hoped
    elif _astray(heading, aim.level, _NEAR_SHARE):
        off["hinds" if aim.group == HINDS else "total"] = heading, aim.level
    hoped = (stags or {}).get(by, 0)
    if hoped and _astray(stags_heading, hoped, _ROUGHLY * (1 + (stags_heading > hoped))):
        off["stags"] = stags_heading, hoped
        aim = replace(aim, stags_now=hoped)
    words = start.model.words
    message = say("on_course", aim=aim, heading=heading, words=words)
    on_course = Advice(cull=planned, course="on_course", message=message)
    if not off:
        return on_course

    revised = (
        _as_the_finder_would(aim, planned, start, seed)
        if target
        else _corrected(aim, planned, futures, set(off), start, seed)
    )
    if revised == planned and planned.hinds and "stags" not in off:
        return on_course  # Whole deer can come no nearer.
    message = say("off_course", aim=aim, off=off, planned=planned, revised=revised, words=words)
    heading, wanted = max(off.values(), key=lambda each: abs(each[0] - each[1]) / (each[1] + 1))
    course: Course = "too_many" if heading > wanted else "too_few"
    return Advice(cull=planned, course=course, message=message, revised=revised)


def _astray(heading: float, wanted: float, share: float) -> bool:
    return abs(heading - wanted) > max(share * wanted, _NEAR_ANIMALS)


def _as_the_finder_would(aim: Aim, planned: SeasonCull, start: Ensemble, seed: int) -> SeasonCull:
    """A limit that is no longer enough is set aside, and the message says so."""
    goal, seasons = aim.goal, aim.goal.by - start.year
    if goal.every_stag:
        aim = replace(aim, quota=(goal.every_stag, goal.stags_5_plus))
    phase = reduction(aim, start, seed, seasons)
    if not phase.enough and goal.at_most is not None:
        free = replace(aim, goal=goal.model_copy(update={"at_most": None}))
        phase = reduction(free, start, seed, seasons)
    return within_change(first_season(phase.futures), planned, goal)


def _corrected(
    aim: Aim, planned: SeasonCull, futures: Futures, off: set[str], start: Ensemble, seed: int
) -> SeasonCull:
    """The finder's cull may have another shape than the plan's, so only its change is taken."""
    stags, hinds = np.median(futures.herd[-1, [STAGS, HINDS]], axis=1).tolist()
    needed = _even_cull(aim, start, seed)
    given = _even_cull(replace(aim, level=hinds, stags_now=stags), start, seed)
    change = {
        kind: max(getattr(planned, kind) + getattr(needed, kind) - getattr(given, kind), 0)
        * bool(getattr(needed, kind))
        for kind in KINDS
        if ("stags" if kind == "stags" else "hinds") in off
    }
    return planned.model_copy(update=change)


def _even_cull(aim: Aim, start: Ensemble, seed: int) -> SeasonCull:
    return first_season(reduction(aim, start, seed, aim.goal.by - start.year).futures)
