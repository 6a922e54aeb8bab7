"""When a target is out of reach: the goals most like it that are not."""

import math
from dataclasses import replace
from typing import Any

from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.decisions.goals.aim import HINDS, Aim
from simcore.decisions.goals.base import HEADROOM, Trade
from simcore.decisions.goals.reduction import reduction
from simcore.decisions.goals.route import Route, gives_stags, open_ended, route
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.plans import Plan

# How much longer than was asked a later year is looked for.
_PATIENCE = 25
# The larger herds that are tried for more stags, as multiples of the target.
_LARGER = (1.25, 1.6, 2.2)
# What is offered leaves this much in hand, as it is found on fewer simulations than it will run on.
_IN_HAND = 0.96


def changed(aim: Aim, **fields: Any) -> Aim:
    return replace(aim, goal=aim.goal.model_copy(update=fields))


def later(aim: Aim, start: Ensemble, seed: int) -> Route | None:
    """The first year in which the heaviest cull allowed gets there."""
    asked = aim.goal.by - start.year
    if asked > _PATIENCE:
        return None
    horizon = asked + _PATIENCE
    heaviest = open_ended(reduction(aim, start, seed, asked))
    path = aim.path(simulate(Plan(years=horizon, cull=heaviest), start, seed))
    reached = [seasons for seasons in range(asked + 1, horizon + 1) if path[seasons] <= aim.level]
    for seasons in reached[:3] if aim.goal.max_change is None else reached[1::4][:2]:
        years = min(aim.years + seasons - asked, MAX_YEARS)
        longer = replace(changed(aim, by=start.year + seasons, years=years), years=years)
        if (found := route(longer, start, seed)).enough:
            return found
    return None


def larger_limit(aim: Aim, start: Ensemble, seed: int) -> Aim | None:
    """The same goal, with a limit that is enough."""
    if (
        aim.goal.at_most is None
        or not (free := route(changed(aim, at_most=None), start, seed)).enough
    ):
        return None
    with_stags = aim.group != HINDS or aim.goal.every_stag
    needed = max(
        aim.goal.at_most, *(p.hinds + p.calves + p.stags * bool(with_stags) for p in free.phases)
    )
    for headroom in (1.05, HEADROOM, 2):
        larger = changed(aim, at_most=min(math.ceil(headroom * needed) + 1, MAX_ANIMALS))
        if route(larger, start, seed).enough:
            return larger
    return None


def freer_change(aim: Aim, start: Ensemble, seed: int) -> Aim | None:
    """The same goal, with a cull that may change faster."""
    faster = (c for c in (0.2, 0.5) if c > 1.3 * (aim.goal.max_change or 1))
    tried = (changed(aim, max_change=change) for change in faster)
    return next((each for each in tried if route(each, start, seed).enough), None)


def stags_against_level(aim: Aim, start: Ensemble, seed: int) -> tuple[list[Aim], list[Trade]]:
    """The same level with fewer stags, the same stags from a larger herd, and the trade between."""
    wanted = aim.goal.every_stag
    fewer = _most_stags(aim, start, seed, 0)
    offers, trade = [_with_stags(aim, int(_IN_HAND * fewer))], [(aim.level, fewer)]
    for times in _LARGER:
        if trade[-1][1] >= wanted:
            break
        larger = _with_level(aim, start, times * aim.level)
        most = _most_stags(larger, start, seed, trade[-1][1])
        if most <= trade[-1][1]:
            break
        trade.append((larger.level, most))
    if trade[-1][1] >= wanted and trade[1:]:
        # The last step met the goal, so the least herd that does lies within it.
        low, high = trade[-2][0], trade.pop()[0]
        for _ in range(2):
            middle = _with_level(aim, start, (low + high) / 2)
            low, high = (low, middle.level) if _gives(middle, start, seed) else (middle.level, high)
        offers.append(_with_level(aim, start, high / _IN_HAND))
        trade.append((offers[-1].level, wanted))
    trade[0] = aim.level, offers[0].goal.every_stag
    return offers, [Trade(level=round(level), stags=stags) for level, stags in trade]


def _most_stags(aim: Aim, start: Ensemble, seed: int, low: int) -> int:
    """By bisection, to within a twentieth. No herd yields half its own number."""
    high = aim.goal.every_stag
    if high <= aim.level / 2 and _gives(aim, start, seed):
        return high
    high = min(high, math.ceil(aim.level / 2))
    while high - low > max(1, 0.05 * high):
        middle = (low + high) // 2
        low, high = (
            (middle, high) if _gives(_with_stags(aim, middle), start, seed) else (low, middle)
        )
    return low


def _gives(aim: Aim, start: Ensemble, seed: int) -> bool:
    quota = (aim.goal.every_stag, aim.goal.stags_5_plus)
    return gives_stags(replace(aim, quota=quota), start, seed)


def _with_stags(aim: Aim, stags: int) -> Aim:
    older = aim.goal.stags_5_plus * stags // aim.goal.every_stag
    return changed(aim, stags=stags, stags_5_plus=older)


def _with_level(aim: Aim, start: Ensemble, level: float) -> Aim:
    return Aim.of(aim.goal.at_level(min(level, MAX_ANIMALS), start.model), start)
