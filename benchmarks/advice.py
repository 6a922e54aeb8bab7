"""Whose advice brings a herd nearest its target? `python -m benchmarks.advice [part ...]`.

A closed loop of four parts: a true herd, an observer, an estimator and a rule. Each herd has ten
years of records, and is then managed for ten. The aim is 70% of its hinds within five years, and to
hold them there. "Miss" is the mean absolute log error of the hinds, over the last six springs.
HERDS in the environment sets how many herds of each sort are run.
"""

import copy
import os
import sys
from functools import partial

import numpy as np

from benchmarks import observers
from benchmarks.herds import TrueHerd
from benchmarks.report import Scorecard, each_of, options
from simcore import HindTarget, Plan, Setup, build, calibrate
from simcore.calibration.backtest import spreadsheet_year
from simcore.decisions import tracking
from simcore.decisions.finder import first_season
from simcore.decisions.goals.target import STEERING

FIRST, START, BY, END = 2000, 2010, 2015, 2020
HERDS = int(os.environ.get("HERDS", 100))
# The steering rule is chosen on seeds from 0, and the figures are reported on these.
FRESH = 10_000
# Each with its observer, its model, and the share of the best spreadsheet's miss to be reached.
SORTS = {
    "hill": (observers.Hill, {}, 0.9),
    "woodland": (observers.Woodland, {"model": "general", "preset": "red deer"}, 0.45),
    "tidy": (observers.Tidy, {}, 1.0),
}


class Estate:
    def __init__(self, sort, seed):
        rng, (observer, setup, _) = np.random.default_rng(seed), SORTS[sort]
        size, untidy = rng.uniform(400, 1400), sort != "tidy"
        ceiling = size * rng.uniform(0.6, 1.1)
        self.herd = TrueHerd(rng, size, ceiling, 0.02, unrecorded=untidy * rng.uniform(0, 0.1))
        self.observer = observer(np.random.default_rng(rng.integers(2**63)), FIRST)
        self.setup = Setup(area_km2=round(size / rng.uniform(7, 15)), **setup)
        for year in range(FIRST - 8, START):
            self.season(year, lambda *_: self.herd.numbers * rng.uniform(0.1, 0.2, 3))
        self.target = round(0.7 * self.herd.numbers[1])

    def season(self, year, manager):
        if year >= FIRST:
            self.observer.in_spring(self.herd, year)
        cull = self.herd.live(year, manager(self, year))
        if year >= FIRST:
            self.observer.after_the_season(self.herd, cull)

    def managed_by(self, manager, until=END):
        """The hinds in each spring from the target's on, as shares of the target."""
        estate, hinds = copy.deepcopy(self), []
        for year in range(START, until):
            estate.season(year, manager)
            hinds.append(max(estate.herd.numbers[1], 1) / self.target)
        return np.array(hinds[BY - START - 1 :])

    def miss(self, manager):
        return abs(np.log(self.managed_by(manager))).mean()


# Estimators


def fitted(estate, year):
    return calibrate(build(estate.setup), estate.observer.records, options()).ensemble.sized(400)


def rolled_forward(estate, year, best_only):
    seen = estate.observer
    count = [c for c in seen.counts if not best_only or c.method == seen.best_method][-1]
    herd = count.by_kind
    for cull in seen.culls[count.year - FIRST :]:
        herd = spreadsheet_year(herd, cull.by_kind)
    return herd


def the_truth(estate, year):
    return estate.herd.numbers


# Rules


def by_spreadsheet(estimator, steering, estate, year):
    """The even hind cull that meets the target in the spreadsheet, with calves at foot."""
    now = estimator(estate, year)
    for hinds in range(int(sum(now)) + 1):
        herd, cull = now, (now[0] / 6, hinds, 0.38 * hinds)
        for _ in range(BY - year if year < BY else steering):
            herd = spreadsheet_year(herd, cull)
        if herd[1] <= estate.target:
            break
    return cull


def numbers(cull):
    return cull.stags, cull.hinds, cull.calves


def afresh(estate, year, steering=STEERING):
    """The finder's first season, each year."""
    goal = HindTarget(hinds=estate.target, by=BY).from_year(year, steering)
    return numbers(first_season(goal.next_season(Plan(years=1), fitted(estate, year), 0)))


class Follower:
    """Adopts the plan that is found in the first year, and then shoots what the Overview says."""

    def __call__(self, estate, year):
        start = fitted(estate, year)
        if year == START:
            self.goal = HindTarget(hinds=estate.target, by=BY)
            self.plan = self.goal.solve(start, 0, lambda share: None).plan
            self.hinds, self.stags = tracking.expected_of(self.plan, start, 0)
        advice = tracking.check_course(self.plan, self.goal, self.hinds, start, 0, self.stags)
        return numbers(advice.due)


def never_revised(confidence, start, estate):
    goal = HindTarget(hinds=estate.target, by=BY, years=BY - START, confidence=confidence)
    cull = [rule.number for rule in goal.solve(start, 0, lambda share: None).plan.cull]
    return estate.managed_by(lambda *_: cull, BY)[0] <= 1


# Parts


def _misses(sort, seed):
    estate = Estate(sort, seed)
    estimators = [partial(rolled_forward, best_only=only) for only in (False, True)] + [the_truth]
    sheets = [partial(by_spreadsheet, each, years) for each in estimators for years in (1, 2, 3)]
    return [estate.miss(manager) for manager in (Follower(), afresh, *sheets)]


def loop(card, sort):
    misses = np.array(each_of(partial(_misses, sort), range(FRESH, FRESH + HERDS))).T
    every, best, told = (min(each, key=np.mean) for each in np.split(misses[2:], 3))
    rival = min(every, best, key=np.mean)
    card.add(f"{sort}, {HERDS} herds: a spreadsheet with every count", every.mean(), form=".1%")
    card.add("  one with the best method's counts", best.mean(), form=".1%")
    card.add("  one that is told the truth", told.mean(), form=".1%")
    for who, ours in zip(("following a plan", "finding afresh"), misses, strict=False):
        ratio = ours.mean() / rival.mean()
        card.add(f"  Hindsight, {who}", ours.mean(), form=".1%")
        card.add("    against the better rival", ratio, high=SORTS[sort][2])
        card.add("    standard error", (ours - ratio * rival).std() / HERDS**0.5 / rival.mean())


def _came_true(seed):
    estate = Estate(list(SORTS)[seed % len(SORTS)], seed)
    seen = copy.deepcopy(estate)
    seen.observer.in_spring(seen.herd, START)
    start = fitted(seen, START)
    return [never_revised(sure, start, estate) for sure in (0.5, 0.75)]


def confidence(card, _):
    met = np.mean(each_of(_came_true, range(FRESH, FRESH + 6 * HERDS)), axis=0)
    for said, share in zip((0.5, 0.75), met, strict=True):
        card.add(f"Plans at {said} that came true", share, said - 0.08, said + 0.08, ".0%")
        card.add("  standard error", (share * (1 - share) / 6 / HERDS) ** 0.5, form=".1%")


def _by_steering(seed):
    estate = Estate(list(SORTS)[seed % len(SORTS)], seed)
    return [estate.miss(partial(afresh, steering=seasons)) for seasons in (1, 2, 3)]


def steering(card, _):
    misses = np.array(each_of(_by_steering, range(HERDS)))
    for seasons, each in enumerate(misses.T, 1):
        card.add(f"Steering over {seasons}: miss", each.mean(), form=".1%")
        gap = each - misses[:, STEERING - 1]
        card.add("  standard error of its gap from today's", gap.std() / HERDS**0.5, form=".1%")


if __name__ == "__main__":
    card = Scorecard()
    for part in sys.argv[1:] or [*SORTS, "confidence"]:
        {"confidence": confidence, "steering": steering}.get(part, loop)(card, part)
    card.close()
