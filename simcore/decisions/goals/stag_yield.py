"""The smallest herd that yields so many stags a year.

The hinds are held at a level, which sets how many stags are born. Older stags are shot hard, and
young ones just hard enough to make up the number.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals
from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.calibration.result import Progress
from simcore.decisions.goals.base import HEADROOM, SETTLING_YEARS, BaseGoal, Solution
from simcore.decisions.search import least
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import InputError
from simcore.plans import Plan, Rule

# Heavier rates would shrink the herd a little further, and leave next to no stags for the rut.
OLDER_RATE, HEAVIEST_YOUNG_RATE = 0.7, 0.3
# To keep the cull even, a season takes at most this many hinds for each stag wanted, or this share
# of today's hinds if that is more: a large herd must still be brought down.
_MOST_HINDS_A_STAG, _MOST_OF_TODAYS = 2.0, 0.3
# Nor does either stag rule take more than this multiple of the goal, however many there are now.
_MOST_STAGS = 1.25
_GROWTH_STEP = 1.4

Rules = tuple[Rule, ...]


class StagYield(BaseGoal):
    kind: Literal["stag_yield"] = "stag_yield"
    stags: Annotated[Animals, Field(ge=1)]
    stags_5_plus: Animals = 0
    years: Annotated[int, Field(gt=SETTLING_YEARS, le=MAX_YEARS), NUMERIC] = 30

    @model_validator(mode="after")
    def _part_of_the_whole(self) -> Self:
        if self.stags_5_plus > self.stags:
            raise InputError("Those aged 5 or more cannot be more than all of them", "stags_5_plus")
        return self

    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution:
        return _solve(self, start, seed, progress)


def _solve(goal: StagYield, start: Ensemble, seed: int, progress: Progress) -> Solution:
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
    nearest: list[StagYield] | None = None
    if not best.enough:
        progress(0.4)
        free = unlimited(goal.model_copy(update={"at_most": None}))
        limit, needed = goal.at_most, HEADROOM * max(float(free.mean_cull.sum()), 1)
        room = 1.0 if limit is None else min(1.0, limit / needed)
        smaller = _scaled(goal, *(0.97 * room * min(share, 1) for share in free.shares_met))
        larger = None
        if limit is not None and free.enough:
            at_most = min(math.ceil(max(needed, HEADROOM * limit)), MAX_ANIMALS)
            larger = goal.model_copy(update={"at_most": at_most})
        nearest = []
        if (lesser := attempt(smaller)).enough:
            aimed_at, best, nearest = smaller, lesser, [smaller]
        progress(0.7)
        nearest += [larger] if larger and attempt(larger).enough else []
    return Solution(aimed_at, best.plan, nearest)


def _scaled(goal: StagYield, every: float, older: float) -> StagYield:
    stags = max(1, int(every * goal.stags))
    smaller = {"stags": stags, "stags_5_plus": min(int(older * goal.stags_5_plus), stags)}
    return goal.model_copy(update=smaller)


@dataclass(frozen=True)
class Yielding:
    plan: Plan
    shares_met: tuple[float, float]  # of all stags, and of those aged 5 or more
    mean_cull: Floats  # for each rule
    held: bool  # whether the hinds that may be shot are enough to stop the herd growing

    @property
    def shares_of_cull(self) -> Floats:
        return self.mean_cull / max(float(self.mean_cull.sum()), 1e-9)

    @property
    def enough(self) -> bool:
        return self.held and min(self.shares_met) >= 1


def smallest_herd(goal: StagYield, start: Ensemble, seed: int, caps: Floats | None) -> Yielding:
    """If no herd is enough, the one that yields most. `caps` has a limit for each rule."""
    model = start.model
    aged = "stags_5_plus" in model.groups
    if goal.stags_5_plus and not aged:
        raise InputError(
            f"This model does not know the ages of {model.words.stags}", "stags_5_plus"
        )
    hinds_now = float(start.totals[1].mean())
    selective = model.classes.named("yeld_hinds").any()

    def rules_for(level: float, young_rate: float) -> Rules:
        most = round(
            min(max(_MOST_HINDS_A_STAG * goal.stags, _MOST_OF_TODAYS * hinds_now), MAX_ANIMALS)
        )
        females = {"down_to": round(level), "at_most": most}
        stags = {
            "of": "stags",
            "at_most": min(math.ceil(_MOST_STAGS * goal.stags) + 1, MAX_ANIMALS),
        }
        rules: list[dict[str, object]] = [stags | {"rate": round(young_rate, 3)}]
        if aged:
            rules = [
                rules[0] | {"ages": "young"},
                stags | {"ages": (5, None), "rate": OLDER_RATE},
            ]
        if selective:  # Yeld hinds leave no orphans, and cost no stag calves.
            rules.append({"of": "yeld_hinds", **females})
        else:
            rules += [
                {"of": "hinds", **females},
                {"of": "calves", "rate": round(model.usual_growth / 2, 2)},
            ]
        for rule, cap in zip(rules, () if caps is None else caps, strict=False):
            rule["at_most"] = int(cap)
        return tuple(map(Rule.model_validate, rules))

    @cache
    def shares_met(rules: Rules) -> tuple[float, float]:
        futures = simulate(Plan(years=goal.years, cull=rules), start, seed)
        older = (
            _yearly(futures, "stags_5_plus", goal) / goal.stags_5_plus
            if goal.stags_5_plus
            else np.inf
        )
        return _yearly(futures, "stags", goal) / goal.stags, older

    @cache
    def best_at(level: float) -> Rules:
        def too_few_young(rate: float) -> float:
            every, older = shares_met(rules_for(level, rate))
            return older - every

        if not goal.stags_5_plus:
            return rules_for(level, HEAVIEST_YOUNG_RATE)
        return rules_for(level, least(too_few_young, HEAVIEST_YOUNG_RATE, 0.002, slack=0.01))

    def met(level: float) -> float:
        return min(shares_met(best_at(level)))

    # Past some size a herd is too crowded to yield more, so climb until that or the goal.
    level = min(2.0 * goal.stags, hinds_now + 1)
    while met(level) < 1 and level * _GROWTH_STEP < MAX_ANIMALS:
        if met(level * _GROWTH_STEP) < 1.005 * met(level) or not met(level * _GROWTH_STEP):
            break
        level *= _GROWTH_STEP
    level = least(lambda at: 1 - met(at), level, step=1, slack=0.005)

    plan = Plan(years=goal.years, cull=best_at(level))
    futures = simulate(plan, start, seed)
    shot = futures.mean_cull[SETTLING_YEARS:].mean(axis=0)
    hinds, last_cull = np.median(futures.herd_of("hinds"), axis=1), futures.cull_of("hinds")[-1]
    cap = next(rule.at_most for rule in plan.cull if rule.down_to is not None)
    held = np.median(last_cull) < (cap or 0) or hinds[-1] <= hinds[0]
    by_rule = [shot @ model.classes.select(rule.of, rule.age_range) for rule in plan.cull]
    return Yielding(plan, shares_met(plan.cull), np.array(by_rule), bool(held))


def _yearly(futures: Futures, group: str, goal: StagYield) -> float:
    """The mean yearly cull, or what the goal's share of futures reach if that is less."""
    means = futures.cull_of(group)[SETTLING_YEARS:].mean(axis=0)
    assured = float(np.quantile(means, 1 - goal.confidence))
    if goal.confidence == 0.5:
        return float(means.mean())
    return min(assured, float(means.mean())) if goal.confidence > 0.5 else assured
