"""The lightest even cull that brings a herd to a target, and the cull that then holds it.

Until the target's year the plan shoots the same numbers each season, because that is what a
manager can carry out. Fixed numbers drive a herd away from balance, upwards or down, so holding
is done with shares, and so is a reduction that takes many years.
"""

from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np

from simcore.decisions.goals.aim import HINDS, TOTAL, Aim, Rulebook
from simcore.decisions.goals.base import sample_for
from simcore.decisions.goals.pacing import Taper
from simcore.decisions.search import least
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import Futures, simulate
from simcore.plans import Plan, Rule

__all__ = ["HINDS", "TOTAL", "Aim", "Phase", "holding", "reduction"]

LONGEST_BY_NUMBERS, _LONGEST_JUDGED = 8, 25
# Searches stop within this share of their aim. The stags' aim is only a preference.
_CLOSE, _ROUGHLY = 0.002, 0.01
# Numbers give way to shares if a season would find too few deer in this share of futures.
_OFTEN_SHORT = 0.3
# Searches start from this share of the deer on offer, and take this many turns at most.
_USUAL_SHARE, _TURNS = 0.13, 3


@dataclass(frozen=True)
class Phase:
    """A run of seasons with one cull. Its numbers are those of a usual season, or the heaviest."""

    rules: tuple[Rule, ...]
    stags: float
    hinds: float
    calves: float
    futures: Futures
    enough: bool


def reduction(
    aim: Aim, start: Ensemble, seed: int, seasons: int, taper: Taper | None = None
) -> Phase:
    if taper:
        return _phase(aim, start, seed, seasons + taper.overrun, by_numbers=True, taper=taper)
    # Shares take fewer as the herd falls, so under a limit they may fail where numbers do not.
    by_numbers = seasons <= LONGEST_BY_NUMBERS
    first = _phase(aim, start, seed, seasons, by_numbers)
    if _can_be_done(first) or not (by_numbers or aim.goal.at_most is not None):
        return first
    if by_numbers and not _often_short(first) and aim.goal.at_most is not None:
        return first
    other = _phase(aim, start, seed, seasons, not by_numbers)
    return other if by_numbers or _can_be_done(other) else first


def _can_be_done(phase: Phase) -> bool:
    return phase.enough and not _often_short(phase)


def _often_short(phase: Phase) -> bool:
    return bool(phase.futures.fell_short.mean(axis=1).max() > _OFTEN_SHORT)


def holding(
    aim: Aim, start: Ensemble, seed: int, seasons: int, within: tuple[int, int] | None = None
) -> Phase:
    """By shares, unless the hinds shot must stay `within` bounds. It is judged over 25 at most."""
    seasons = min(seasons, _LONGEST_JUDGED)
    return _phase(aim, start, seed, seasons, within is not None, hold=True, within=within)


def _phase(
    aim: Aim,
    start: Ensemble,
    seed: int,
    seasons: int,
    by_numbers: bool,
    hold: bool = False,
    taper: Taper | None = None,
    within: tuple[int, int] | None = None,
) -> Phase:
    """Hinds are searched for the target, and stags for their own aim, in turn until they agree."""
    few = sample_for(start, seasons)
    book = Rulebook(aim, few, seed, seasons, by_numbers)
    # Holding has no last year, since a saved plan looks further ahead as records are added.
    years = (start.year, None if hold else start.year + seasons - 1)
    due = seasons - (taper.overrun if taper else 0)
    judged = slice(1, None) if hold else slice(due, due + 1)

    def rules_for(stags: float, hinds: float) -> tuple[Rule, ...]:
        if not taper:
            return (*book.for_stags(stags, hinds, years), *book.for_hinds(stags, hinds, years))
        rules, year = book.for_stags(stags, hinds, years), start.year
        for number, run in groupby(taper.hinds(hinds, seasons)):
            first, year = year, year + len(list(run))
            rules += book.for_hinds(stags, min(number, book.most_hinds), (first, year - 1))
        return tuple(rules)

    @cache
    def run(rules: tuple[Rule, ...]) -> tuple[float, float]:
        """How far the aimed group, and the stags, stand above where they should."""
        futures = simulate(Plan(years=seasons, cull=rules), few, seed)
        stags, hinds = np.median(futures.herd[1 if hold else -1 :, :2], axis=2).mean(axis=0)
        return float(aim.path(futures)[judged].mean() - aim.level), stags - aim.stags_beside(hinds)

    steps = (1, 1) if by_numbers else book.there / 1000
    slack = _ROUGHLY * aim.stags_beside(aim.hinds)

    low, high = (min(bound, book.most_hinds) for bound in within or (0, book.most_hinds))

    def tried(stags: float, hinds: float) -> tuple[float, float]:
        return run(rules_for(min(stags, book.most_stags(hinds)), hinds))

    def hinds_with(stags: float, near: float, stags_to_follow: bool = False) -> float:
        def excess(more: float) -> float:
            over, spare_stags = tried(stags, low + more)
            return over - spare_stags * stags_to_follow

        return low + least(excess, high - low, steps[1], _CLOSE * aim.level, max(near - low, 0))

    def stags_with(hinds: float, near: float) -> float:
        return least(lambda s: tried(s, hinds)[1], book.most_stags(hinds), steps[0], slack, near)

    free = not (hold and aim.quota[0])
    stags, hinds = _USUAL_SHARE * book.there * [free, 1]
    hinds = hinds_with(stags, hinds, stags_to_follow=free and aim.group == TOTAL)
    for _ in range(_TURNS * free):
        stags = stags_with(hinds, stags)
        hinds, before = hinds_with(stags, hinds), hinds
        if abs(hinds - before) <= max(0.04 * before, steps[1]):
            break
    stags = min(stags, book.most_stags(hinds))
    rules = rules_for(stags, hinds)
    futures = simulate(Plan(years=seasons, cull=rules), start, seed)
    return Phase(rules, *book.numbers(stags, hinds), futures, run(rules)[0] <= 0)
