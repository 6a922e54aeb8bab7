"""The lightest even cull that brings a herd to a target, and the cull that then holds it.

Until the target's year the plan shoots the same numbers each season, because that is what a
manager can carry out. Fixed numbers drive a herd away from balance, upwards or down, so holding
is done with shares, and so is a reduction that takes many years.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.decisions.search import least
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.errors import InputError
from simcore.plans import Plan, Quarry, Rule

if TYPE_CHECKING:
    from simcore.decisions.goals.target import Target

STAGS, HINDS, CALVES, TOTAL = range(4)
_LONGEST_BY_NUMBERS = 8
# Fixed numbers stop in any future where that sex has fallen to this share of what is aimed for.
_FLOOR = 0.5
# Searches stop within this share of their aim. The stags' aim is only a preference.
_CLOSE, _ROUGHLY = 0.002, 0.01


@dataclass(frozen=True)
class Aim:
    """A target in animals, with all that was left open settled from today's herd."""

    goal: "Target"
    group: int
    level: float
    stags_now: float
    stags_per_hind: float | None
    years: int

    @classmethod
    def of(cls, goal: "Target", start: Ensemble) -> "Aim":
        ahead = goal.by - start.year
        if ahead < 1:
            raise InputError(f"The year must be later than the last estimate's, {start.year}", "by")
        if ahead > (goal.years or MAX_YEARS):
            end = start.year + (goal.years or MAX_YEARS)
            raise InputError(f"{goal.by} is after the end of the plan, in {end}", "by")
        stags, hinds = np.median(start.totals[[STAGS, HINDS]], axis=1)
        years = goal.years or min(ahead + 10, MAX_YEARS)
        group, level = goal.level(start.model)
        if group == "hinds":
            return cls(goal, HINDS, level, stags, goal.stags_per_hind, years)
        return cls(goal, TOTAL, level, stags, goal.stags_per_hind or stags / max(hinds, 1), years)

    def path(self, futures: Futures) -> Floats:
        """By spring, the level that the goal's share of futures is at or under."""
        return np.quantile(futures.herd[:, self.group], self.goal.confidence, axis=1).astype(float)


@dataclass(frozen=True)
class Phase:
    """A run of seasons with one cull. Its numbers are those of a usual season."""

    rules: tuple[Rule, ...]
    stags: float
    hinds: float
    calves: float
    futures: Futures
    enough: bool


def reduction(aim: Aim, start: Ensemble, seed: int, seasons: int) -> Phase:
    if seasons > _LONGEST_BY_NUMBERS:
        # Shares take fewer as the herd falls, so under a limit they may fail where numbers do not.
        by_shares = _phase(aim, start, seed, seasons, by_numbers=False)
        if by_shares.enough or aim.goal.at_most is None:
            return by_shares
    return _phase(aim, start, seed, seasons, by_numbers=True)


def holding(aim: Aim, start: Ensemble, seed: int, seasons: int) -> Phase:
    return _phase(aim, start, seed, seasons, by_numbers=False, hold=True)


def _phase(
    aim: Aim, start: Ensemble, seed: int, seasons: int, by_numbers: bool, hold: bool = False
) -> Phase:
    """Hinds are searched for the target. For each try, stags are searched for their own aim."""
    goal = aim.goal
    # Holding has no last year, since a saved plan looks further ahead as records are added.
    years = (start.year, None if hold else start.year + seasons - 1)
    judged = slice(1 if hold else -1, None)
    spares_calves = not goal.calves_with_mothers
    females: Quarry = "hinds"
    if spares_calves and start.model.classes.named("yeld_hinds").any():
        females = "yeld_hinds"
    there, calves_per_hind = _autumn_herd(start, seed, seasons, females)
    calves_per_hind *= not spares_calves
    limit = math.inf if goal.at_most is None else goal.at_most
    hinds_aimed = aim.level / (1 if aim.group == HINDS else 1.45 + (aim.stags_per_hind or 0))
    stags_aimed = hinds_aimed * aim.stags_per_hind if aim.stags_per_hind else aim.stags_now
    # In a yeld-only cull, about half the hinds are on offer.
    floors = (min(stags_aimed, aim.stags_now), hinds_aimed / (1 if females == "hinds" else 2), 0)

    def numbers(stags: float, hinds: float) -> tuple[float, float, float]:
        if by_numbers:
            return round(stags), round(hinds), math.ceil(round(hinds) * calves_per_hind)
        return stags, hinds, hinds * calves_per_hind

    def rules_for(stags: float, hinds: float) -> tuple[Rule, ...]:
        shot = numbers(stags, hinds)
        rates = (stags / there[0], hinds / there[1], 0 if spares_calves else hinds / there[1])
        rules = []
        for of, number, rate, floor in zip(
            ("stags", females, "calves"), shot, rates, floors, strict=True
        ):
            if by_numbers:
                # Calves are shot with their mothers, so they stop at about the same point.
                stop = floors[1] * calves_per_hind if of == "calves" else floor
                stop = min(int(_FLOOR * stop), MAX_ANIMALS)
                amount = {"number": min(number, MAX_ANIMALS), "only_if_more_than": stop or None}
            else:
                share = None if goal.at_most is None else int(limit * number / (sum(shot) or 1))
                amount = {"rate": round(min(rate, 1), 3), "at_most": share}
            rules.append(Rule.model_validate({"of": of, "years": years, **amount}))
        return tuple(rules)

    @cache
    def run(rules: tuple[Rule, ...]) -> tuple[float, float]:
        """How far the aimed group, and the stags, stand above where they should."""
        futures = simulate(Plan(years=seasons, cull=rules), start, seed)
        stags, hinds = np.median(futures.herd[judged, :2], axis=2).mean(axis=0)
        wanted = hinds * aim.stags_per_hind if aim.stags_per_hind else aim.stags_now
        return float(aim.path(futures)[judged].mean() - aim.level), float(stags - wanted)

    headroom = 2 if by_numbers else 1
    steps = (1, 1) if by_numbers else (there[0] / 1000, there[1] / 1000)

    @cache
    def stags_with(hinds: float) -> float:
        room = max(0, min(headroom * there[0], limit - sum(numbers(0, hinds))))
        return least(lambda s: run(rules_for(s, hinds))[1], room, steps[0], _ROUGHLY * stags_aimed)

    most = min(headroom * there[1], limit / (1 + calves_per_hind))
    most = math.floor(most) if by_numbers else most
    hinds = least(lambda h: run(rules_for(stags_with(h), h))[0], most, steps[1], _CLOSE * aim.level)
    rules = rules_for(stags_with(hinds), hinds)
    futures = simulate(Plan(years=seasons, cull=rules), start, seed)
    return Phase(rules, *numbers(stags_with(hinds), hinds), futures, enough=run(rules)[0] <= 0)


def _autumn_herd(start: Ensemble, seed: int, seasons: int, females: Quarry) -> tuple[Floats, float]:
    """The stags and `females` on offer in the first season, and the most calves there are a hind.

    Both are read from a trial cull of the same share of every class.
    """
    share = 0.2
    rules = tuple(Rule(of=of, rate=share) for of in ("stags", females, "calves"))
    trial = Plan(years=min(seasons, _LONGEST_BY_NUMBERS), cull=rules, deterministic=True)
    shot = simulate(trial, start, seed).cull[:, :3].astype(float)
    calves_per_hind = (shot[:, CALVES] / np.maximum(shot[:, HINDS], share)).mean(axis=1).max()
    return np.maximum(np.median(shot[0], axis=1) / share, 1), float(calves_per_hind)
