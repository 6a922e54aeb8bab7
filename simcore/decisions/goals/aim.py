"""A target in animals, and the cull rules that a search tries for it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.decisions.goals.base import OLDER_RATE, RUT, STAG_RATE, check_aged, on_offer
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures
from simcore.errors import InputError
from simcore.plans import Quarry, Rule

if TYPE_CHECKING:
    from simcore.decisions.goals.target import Target

STAGS, HINDS, CALVES, TOTAL = range(4)
# Fixed numbers stop in any future where that sex has fallen to this share of what is aimed for.
_FLOOR = 0.5
# A thinned herd calves better, so fixed numbers allow this many times the calves.
_THINNED = 1.03

Years = tuple[int, int | None]


@dataclass(frozen=True)
class Aim:
    """A target in animals, with all that was left open settled from today's herd.

    `quota` is how many stags the rules must set out to take, and how many of those aged 5 or more.
    """

    goal: "Target"
    group: int
    level: float
    stags_now: float
    stags_per_hind: float | None
    years: int
    rut: float = 0.0
    quota: tuple[int, int] = (0, 0)

    @classmethod
    def of(cls, goal: "Target", start: Ensemble) -> "Aim":
        ahead = goal.by - start.year
        if ahead < 1:
            raise InputError(f"The year must be later than the last estimate's, {start.year}", "by")
        if ahead > (goal.years or MAX_YEARS):
            end = start.year + (goal.years or MAX_YEARS)
            raise InputError(f"{goal.by} is after the end of the plan, in {end}", "by")
        check_aged(start.model, goal.stags_5_plus)
        stags, hinds = np.median(start.totals[[STAGS, HINDS]], axis=1)
        years, today = goal.years or min(ahead + 10, MAX_YEARS), stags / max(hinds, 1)
        group, level = goal.level(start.model)
        ratio = goal.stags_per_hind or (None if group == "hinds" else today)
        return cls(
            goal, HINDS if group == "hinds" else TOTAL, level, stags, ratio, years, min(RUT, today)
        )

    @property
    def hinds(self) -> float:
        """About how many the target leaves."""
        return self.level / (1 if self.group == HINDS else 1.45 + (self.stags_per_hind or 0))

    def stags_beside(self, hinds: float) -> float:
        """The stags that are wanted, and never too few for the rut."""
        wanted = hinds * self.stags_per_hind if self.stags_per_hind else self.stags_now
        return max(wanted, self.rut * hinds)

    def path(self, futures: Futures) -> Floats:
        """By spring, the level that the goal's share of futures is at or under."""
        return np.quantile(futures.herd[:, self.group], self.goal.confidence, axis=1).astype(float)


class Rulebook:
    """Turns a usual season's stags and hinds into rules: as numbers, or as shares of the herd."""

    def __init__(self, aim: Aim, start: Ensemble, seed: int, seasons: int, by_numbers: bool):
        self.aim, self.by_numbers = aim, by_numbers
        self.with_calves = aim.goal.calves_with_mothers
        selective = not self.with_calves and start.model.classes.named("yeld_hinds").any()
        self.females: Quarry = "yeld_hinds" if selective else "hinds"
        self.there, calves_per_hind = on_offer(start, seed, seasons, self.females)
        self.calves_per_hind = calves_per_hind * self.with_calves * (_THINNED if by_numbers else 1)
        self.limit = math.inf if aim.goal.at_most is None else aim.goal.at_most

    @property
    def most_hinds(self) -> float:
        room = max(self.limit - self.aim.quota[0], 0)
        most = min(self.there[HINDS], room / (1 + self.calves_per_hind))
        return math.floor(most) if self.by_numbers else most

    def most_stags(self, hinds: float) -> float:
        return max(0, min(self.there[STAGS], self.limit - sum(self.numbers(0, hinds)[1:])))

    def numbers(self, stags: float, hinds: float) -> tuple[float, float, float]:
        stags = max(stags, min(self.aim.quota[0], self.limit))
        if self.by_numbers:
            return round(stags), round(hinds), math.ceil(round(hinds) * self.calves_per_hind)
        return stags, hinds, hinds * self.calves_per_hind

    def for_stags(self, stags: float, hinds: float, years: Years) -> list[Rule]:
        aim, shot = self.aim, self.numbers(stags, hinds)
        every, older = aim.quota
        if not every:
            wanted = min(aim.stags_beside(aim.hinds), aim.stags_now)
            floor = _FLOOR * max(wanted, aim.rut * aim.hinds)
            rate, steady = stags / self.there[STAGS], years[1] is None
            return [_rule("stags", years, self._amount(shot, STAGS, rate, floor, by_share=steady))]
        # A rate with a limit takes the quota while the herd can spare it, and eases off if not.
        total, rate = round(shot[STAGS]), STAG_RATE if shot[STAGS] <= every else 0.5
        if not older:
            return [_rule("stags", years, {"rate": rate, "at_most": total})]
        older = min(older + (total - every) // 2 * (total > every), total)
        return [
            _rule("stags", years, {"ages": "young", "rate": rate, "at_most": total - older}),
            _rule("stags", years, {"ages": (5, None), "rate": OLDER_RATE, "at_most": older}),
        ]

    def for_hinds(self, stags: float, hinds: float, years: Years) -> list[Rule]:
        """Calves are shot with their mothers, so they stop at about the same point."""
        shot, rate = self.numbers(stags, hinds), hinds / self.there[HINDS]
        # In a yeld-only cull, about half the hinds are on offer.
        floor = _FLOOR * self.aim.hinds / (1 if self.females == "hinds" else 2)
        calves = self._amount(shot, CALVES, rate * self.with_calves, floor * self.calves_per_hind)
        return [
            _rule(self.females, years, self._amount(shot, HINDS, rate, floor)),
            _rule("calves", years, calves),
        ]

    def _amount(
        self,
        shot: tuple[float, float, float],
        kind: int,
        rate: float,
        floor: float,
        by_share: bool = False,
    ) -> dict[str, Any]:
        if self.by_numbers and not by_share:
            stop = min(int(floor), MAX_ANIMALS) or None
            return {"number": min(shot[kind], MAX_ANIMALS), "only_if_more_than": stop}
        if self.limit == math.inf:
            return {"rate": round(min(rate, 1), 3)}
        # A quota has its own limit, and the rest share what is left.
        fixed = round(shot[STAGS]) if self.aim.quota[0] else 0
        share = shot[kind] / max(sum(shot[bool(fixed) :]), 1e-9)
        return {"rate": round(min(rate, 1), 3), "at_most": int((self.limit - fixed) * share)}


def _rule(of: str, years: Years, amount: dict[str, Any]) -> Rule:
    return Rule.model_validate({"of": of, "years": years, **amount})
