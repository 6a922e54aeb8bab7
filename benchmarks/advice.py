"""Whose advice brings a herd nearest its target? Run as `python -m benchmarks.advice`.

Each made-up herd has six years of records, and is then managed for ten with a count every second
year. The aim is 70% of its first hinds within five years, and to hold them there.
"""

import copy
from functools import partial

import numpy as np

from benchmarks.herds import TrueHerd
from benchmarks.report import Scorecard
from simcore import HindTarget, Options, Records, Setup, build, calibrate, find
from simcore.calibration.backtest import spreadsheet, spreadsheet_year
from simcore.decisions.tracking import STEERING

HERDS, FIRST, START, BY, END = 120, 2004, 2010, 2015, 2020
MODEL = build(Setup(area_km2=100))


class Estate:
    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        size = rng.uniform(600, 1500)
        self.herd = TrueHerd(rng, size, size * rng.uniform(0.6, 1.1), wander=0.02)
        self.counts, self.culls = [], []
        for year in range(FIRST - 8, START):
            self.season(year, lambda *_: self.herd.numbers * rng.uniform(0.1, 0.2, 3))
        self.target = round(0.7 * self.herd.numbers[1])

    def season(self, year, adviser):
        if year >= FIRST and year % 2 == 0:
            self.counts.append(self.herd.count(year, cv=0.1))
        records = Records(counts=self.counts, culls=[c for c in self.culls if c.year >= FIRST])
        self.culls.append(self.herd.live(year, adviser(records, year, self)))

    def managed_by(self, adviser, until=END):
        """The hinds at the end, as a share of the target."""
        estate = copy.deepcopy(self)
        for year in range(START, until):
            estate.season(year, adviser)
        return estate.herd.numbers[1] / self.target


def horizon(year, steering=STEERING):
    """The target's year, and after that the seasons over which the herd is steered back to it."""
    return BY if year < BY else year + steering


def found(records, year, estate, confidence=0.5):
    start = calibrate(MODEL, records, Options(simulations=5000)).ensemble.sized(1000)
    by = horizon(year)
    return find(
        HindTarget(hinds=estate.target, by=by, years=by - year, confidence=confidence), start
    )


def hindsight(records, year, estate):
    cull = found(records, year, estate).seasons[0]
    return cull.stags, cull.hinds, cull.calves


def rolled_forward(records, year, estate, steering):
    """The even hind cull that meets the target in the spreadsheet, with calves at foot."""
    count = records.count_in.get(year)
    now = count.by_kind if count else spreadsheet(records, year)
    for hinds in range(int(sum(now))):
        herd, cull = now, (now[0] / 6, hinds, 0.38 * hinds)
        for _ in range(horizon(year, steering) - year):
            herd = spreadsheet_year(herd, cull)
        if herd[1] <= estate.target:
            break
    return cull


def a_sixth(records, year, estate):
    count = records.counts[-1]
    return count.stags / 6, count.hinds / 6, count.calves / 6


def sticking_to_the_first_plan(confidence):
    table = {}

    def adviser(records, year, estate):
        if year == START:
            table.update({s.year: s for s in found(records, year, estate, confidence).seasons})
        return table[year].stags, table[year].hinds, table[year].calves

    return adviser


def main():
    card, estates = Scorecard(), [Estate(seed) for seed in range(HERDS)]
    sheets = [partial(rolled_forward, steering=seasons) for seasons in (1, 2, 3, 4)]
    sixth, ours, *by_steering = (
        np.array([abs(estate.managed_by(adviser) - 1) for estate in estates])
        for adviser in (a_sixth, hindsight, *sheets)
    )
    sheet = min(by_steering, key=np.mean)
    card.add(
        f"Mean miss after ten years, {HERDS} herds: a sixth of the count",
        sixth.mean(),
        form=".1%",
    )
    card.add(
        "  the spreadsheet, at its best of steering over 1 to 4 seasons",
        sheet.mean(),
        form=".1%",
    )
    card.add("  Hindsight", ours.mean(), high=min(sixth.mean(), sheet.mean()), form=".1%")
    card.add(
        "  standard error of the gap between those two",
        (sheet - ours).std() / HERDS**0.5,
        form=".1%",
    )
    for confidence in (0.5, 0.75):
        adviser = sticking_to_the_first_plan(confidence)
        met = np.mean([estate.managed_by(adviser, BY) <= 1 for estate in estates])
        card.add(
            f"Plans with confidence {confidence} that came true, never revised", met, form=".0%"
        )
    card.close()


if __name__ == "__main__":
    main()
