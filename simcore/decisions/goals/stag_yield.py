"""The smallest herd that yields so many stags a year.

The hinds are held at a level, which sets how many stags are born. Older stags are shot hard, and
young ones just hard enough to make up the number. Calves are held at a level too: the highest that
leaves no orphans.
"""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals
from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.calibration.result import Progress
from simcore.decisions.goals.base import (
    HEADROOM,
    OLDER_RATE,
    SETTLING_YEARS,
    STAG_RATE,
    BaseGoal,
    Solution,
    check_aged,
    on_offer,
    sample_for,
)
from simcore.decisions.search import least
from simcore.engine.balance import SHOT, SUMMER
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import InputError
from simcore.plans import Plan, Rule

# No season takes more than this multiple of the goal, in any future.
MOST_STAGS = 1.3
# A season takes at most this many hinds for each stag wanted. A large herd may lose more:
# its yearly recruits, and its excess over this many seasons.
_MOST_HINDS_A_STAG, _EASED_OVER, _FEWEST_HINDS_A_STAG = 1.6, 15, 2.0
# A mean cannot reach its own limit, so a goal of two or three is met at this share of the limit.
_NEARLY = 0.95
# A yield within this share of the goal meets it.
_CLOSE = 0.985
_GROWTH_STEP, _LONGEST_JUDGED = 1.4, 30

Rules = tuple[Rule, ...]


class StagYield(BaseGoal):
    kind: Literal["stag_yield"] = "stag_yield"
    stags: Annotated[Animals, Field(ge=1)]
    stags_5_plus: Animals = 0
    years: Annotated[int, Field(gt=SETTLING_YEARS, le=MAX_YEARS), NUMERIC] = 30
    calves_with_mothers: bool = Field(True, description="If not, take yeld hinds and no calves")

    @model_validator(mode="after")
    def _part_of_the_whole(self) -> Self:
        if self.stags_5_plus > self.stags:
            raise InputError("Those aged 5 or more cannot be more than all of them", "stags_5_plus")
        return self

    def check(self, start: Ensemble) -> None:
        check_aged(start.model, self.stags_5_plus)

    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution:
        return _solve(self, start, seed, progress)


def _solve(goal: StagYield, start: Ensemble, seed: int, progress: Progress) -> Solution:
    goal.check(start)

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
        limit, needed = goal.at_most, HEADROOM * max(free.whole_cull, 1)
        room = 1.0 if limit is None else min(1.0, limit / needed)
        smaller = _scaled(goal, *(0.97 * room * min(share, 1) for share in free.shares_met))
        larger = None
        if limit is not None and free.enough:
            at_most = min(math.ceil(max(needed, HEADROOM * limit)), MAX_ANIMALS)
            larger = goal.model_copy(update={"at_most": at_most})
        nearest = []
        for _ in range(3):  # A smaller goal has smaller limits, and so yields a little less.
            if (lesser := attempt(smaller)).enough:
                aimed_at, best, nearest = smaller, lesser, [smaller]
                break
            smaller = _scaled(smaller, *(0.9 * min(share, 1) for share in lesser.shares_met))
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
    def whole_cull(self) -> float:
        """The calves' two rules never apply together."""
        twice = [rule.years is not None and rule.years[1] is None for rule in self.plan.cull]
        return float(self.mean_cull[~np.array(twice)].sum())

    @property
    def shares_of_cull(self) -> Floats:
        return self.mean_cull / max(self.whole_cull, 1e-9)

    @property
    def enough(self) -> bool:
        return self.held and min(self.shares_met) >= 1


class _Settings(NamedTuple):
    hinds: float  # the level that they are shot down to
    calves: float  # theirs, as a multiple of that
    young_rate: float
    early_calves: float  # while the herd settles


def smallest_herd(goal: StagYield, start: Ensemble, seed: int, caps: Floats | None) -> Yielding:
    """If no herd is enough, the one that yields most. `caps` has a limit for each rule."""
    classes, years = start.model.classes, min(goal.years, _LONGEST_JUDGED)
    few, many = sample_for(start, years), start.sized(min(len(start), 2000))
    there, calves_per_hind = on_offer(few, seed, years, "hinds")
    hinds_now = float(np.median(start.totals[1]))
    most = min(math.floor(MOST_STAGS * goal.stags + 1e-9), MAX_ANIMALS)
    most_older = min(math.floor(MOST_STAGS * max(goal.stags_5_plus, 0.35 * goal.stags)), most)
    wanted = min(goal.stags, _NEARLY * most), min(goal.stags_5_plus, _NEARLY * most_older)

    def rules_for(level: float, calves: float, young_rate: float, early: float) -> Rules:
        rules: list[dict[str, Any]] = [{"of": "stags", "rate": STAG_RATE, "at_most": most}]
        if goal.stags_5_plus:
            young = {"ages": "young", "rate": round(young_rate, 3), "at_most": most - most_older}
            older = {"ages": (5, None), "rate": OLDER_RATE, "at_most": most_older}
            rules = [rules[0] | young, rules[0] | older]
        easing = there[1] - hinds_now + (hinds_now - level) / _EASED_OVER
        cap = min(round(max(_MOST_HINDS_A_STAG * goal.stags, easing)), MAX_ANIMALS)
        yeld = not goal.calves_with_mothers and classes.named("yeld_hinds").any()
        rules.append(
            {"of": "yeld_hinds" if yeld else "hinds", "down_to": round(level), "at_most": cap}
        )
        limit, turn = (
            min(math.ceil(cap * calves_per_hind), MAX_ANIMALS),
            start.year + SETTLING_YEARS,
        )
        periods = {(start.year, turn - 1): early, (turn, None): calves}
        rules += [
            {"of": "calves", "down_to": round(level * each), "at_most": limit, "years": years}
            for years, each in periods.items()
            if goal.calves_with_mothers
        ]
        for rule, share in zip(rules, () if caps is None else caps, strict=False):
            rule["at_most"] = min(
                int(share), rule["at_most"] if rule["of"] == "stags" else MAX_ANIMALS
            )
        return tuple(map(Rule.model_validate, rules))

    @cache
    def tried(rules: Rules, closely: bool) -> tuple[float, float, float, float]:
        """The shares of the two goals that are met, and the calves lacking, early and late."""
        futures = simulate(Plan(years=years, cull=rules), many if closely else few, seed)
        lacking = _orphans(futures)
        older = _yearly(futures, "stags_5_plus", goal) / wanted[1] if wanted[1] else np.inf
        return (
            _yearly(futures, "stags", goal) / wanted[0],
            older,
            float(lacking[:SETTLING_YEARS].max()),
            float(lacking[SETTLING_YEARS:].mean()),
        )

    @cache
    def best_at(level: float, calves: float) -> _Settings:
        def too_few_young(rate: float) -> float:
            every, older, *_ = tried(rules_for(level, calves, rate, calves), False)
            return older - every

        rate = least(too_few_young, STAG_RATE, 0.004, slack=0.02) if goal.stags_5_plus else 0
        return _Settings(level, calves, rate, calves)

    def met(settings: _Settings, closely: bool = False) -> float:
        return min(tried(rules_for(*settings), closely)[:2])

    def without_orphans(at: _Settings) -> _Settings:
        top = min(1.5 * calves_per_hind, 2.0)

        def lacking(name: str, period: int, lower: float) -> float:
            return tried(rules_for(*at._replace(**{name: top - lower})), False)[period]

        for name, period in (("early_calves", 2), ("calves", 3)):
            lower = least(partial(lacking, name, period), 0.55 * top, top / 50)
            at = at._replace(**{name: top - lower})
        return at

    # Past some size a herd is too crowded to yield more, so climb until that or the goal.
    level, calves = min(3.0 * goal.stags, hinds_now + 1), min(0.9 * calves_per_hind, 2.0)
    while (now := met(best_at(level, calves))) < 1 and level * _GROWTH_STEP < MAX_ANIMALS / 5:
        if met(best_at(level * _GROWTH_STEP, calves)) <= 1.005 * now:
            break
        level *= _GROWTH_STEP
    level = least(lambda at: 1 - met(best_at(at, calves)), level, max(1, level / 100), slack=0.02)
    # Today's stags could meet a small goal for years with no hinds at all.
    fewest = min(_FEWEST_HINDS_A_STAG * goal.stags, MAX_ANIMALS / 5) if now >= 1 else 0
    rough = best_at(level := max(level, fewest), calves)
    rough = without_orphans(rough) if goal.calves_with_mothers else rough
    low, best = max(0.7 * level, fewest), rough
    if now >= 1:
        more = least(
            lambda by: 1 - met(rough._replace(hinds=low + by), True),
            2 * level + 30,
            1,
            0.01,
            level - low,
        )
        best = rough._replace(hinds=low + more)

    plan = Plan(years=goal.years, cull=rules_for(*best))
    futures = simulate(plan.model_copy(update={"years": years}), many, seed)
    shot = futures.mean_cull[SETTLING_YEARS:].mean(axis=0)
    hinds, last_cull = np.median(futures.herd_of("hinds"), axis=1), futures.cull_of("hinds")[-1]
    cap = next(rule.at_most for rule in plan.cull if rule.down_to is not None)
    held = np.median(last_cull) < (cap or 0) or hinds[-1] <= hinds[0]
    by_rule = [shot @ classes.select(rule.of, rule.age_range) for rule in plan.cull]
    every, older, *_ = tried(plan.cull, True)
    return Yielding(plan, (every / _CLOSE, older / _CLOSE), np.array(by_rule), bool(held))


def _orphans(futures: Futures) -> Floats:
    """By season: the calves of the hinds that are shot, and a margin, less the calves that are."""
    summer, shot = futures.flows[:, SUMMER], futures.flows[:, SHOT]
    return np.asarray(1.04 * shot[:, 1] * summer[:, 2] / summer[:, 1].clip(1) - shot[:, 2] - 0.1)


def _yearly(futures: Futures, group: str, goal: StagYield) -> float:
    """The mean yearly cull, or what the goal's share of futures reach if that is less."""
    means = futures.cull_of(group)[SETTLING_YEARS:].mean(axis=0)
    assured = float(np.quantile(means, 1 - goal.confidence))
    if goal.confidence == 0.5:
        return float(means.mean())
    return min(assured, float(means.mean())) if goal.confidence > 0.5 else assured
