"""How each count was forecast without it, beside two simple rivals."""

import math
from collections.abc import Iterator
from statistics import fmean

from simcore.calibration.result import Backtest, FittedYear, Trial
from simcore.records import Count, Cull, Records

Herd = tuple[float, float, float]


def backtest(years: list[FittedYear], records: Records, seen: float) -> Backtest | None:
    """Scored on totals, or on classes if no later count was of the whole herd."""
    trials = list(_trials(years, records, seen))
    if not (scored := [trial for trial in trials if trial.of == "total"] or trials):
        return None

    def miss(guesses: list[float | None]) -> float | None:
        if None in guesses:
            return None
        pairs = zip(guesses, scored, strict=True)
        return round(fmean(log_error(guess or 0, trial.counted) for guess, trial in pairs), 4)

    return Backtest(
        trials=trials,
        scored=len(scored),
        within_50=sum(trial.within_50 for trial in scored),
        within_90=sum(trial.within_90 for trial in scored),
        miss=miss([trial.forecast.p50 for trial in scored]) or 0,
        last_count_miss=miss([trial.last_count for trial in scored]),
        spreadsheet_miss=miss([trial.spreadsheet for trial in scored]),
    )


def log_error(guess: float, truth: float) -> float:
    return abs(math.log((guess + 1) / (truth + 1)))


def as_any(count: Count) -> Count:
    """As a spreadsheet takes it: unless it says otherwise, the unclassified are shared out."""
    return count.model_copy(update={"unclassified_are": "any"}) if count.doubtful_share else count


def numbers_in(count: Count) -> dict[str, float]:
    """The groups that a count gives a number for."""
    return as_any(count).figures()


def spreadsheet_year(herd: Herd, cull: Herd) -> Herd:
    """38 calves for 100 hinds, less the cull, less 2% of adults and 6% of calves."""
    stags, hinds, calves = herd
    return (
        0.98 * max(stags + calves / 2 - cull[0], 0),
        0.98 * max(hinds + calves / 2 - cull[1], 0),
        0.94 * max(0.38 * hinds - cull[2], 0),
    )


def spreadsheet(records: Records, year: int, seen: float = 1.0) -> Herd | None:
    """The last classified spring count before `year`, rolled forward to it."""
    classified = [c for c in records.counts if c.timing == "spring" and len(c.pieces) == 3]
    if not (earlier := [count for count in classified if count.year < year]):
        return None
    count, culls = max(earlier, key=lambda count: count.year), records.cull_in
    stags, hinds, calves = (piece.number / seen for piece in as_any(count).pieces)
    herd = (stags, hinds, calves)
    for season in range(count.year, year):
        herd = spreadsheet_year(herd, _by_kind(culls.get(season), herd))
    return herd


def _by_kind(cull: Cull | None, herd: Herd) -> Herd:
    """A spreadsheet takes a blank as nothing, and shares out a bare total."""
    if cull is None:
        return 0, 0, 0
    rest = ((cull.whole or cull.classified) - cull.classified) / max(sum(herd), 1)
    stags, hinds, calves = ((n or 0) + rest * k for n, k in zip(cull.by_kind, herd, strict=True))
    return stags, hinds, calves


def _trials(years: list[FittedYear], records: Records, seen: float) -> Iterator[Trial]:
    counts = {count.year: count for count in reversed(records.every_count)}
    latest: dict[tuple[str | None, str], float] = {}
    for fitted in (year for year in years if year.year in counts):
        counted, method = counts[fitted.year].figures(), counts[fitted.year].source
        rolled: dict[str, float] = {}
        if herd := spreadsheet(records, fitted.year, seen):
            rolled = dict(
                zip(("stags", "hinds", "calves", "total"), (*herd, sum(herd)), strict=True)
            )
        for group, number in (
            sorted(counted.items(), key=lambda each: each[0] == "total")
            if fitted.count_forecast and latest
            else ()
        ):
            forecast = (fitted.count_forecast or {})[group]
            yield Trial(
                year=fitted.year,
                of=group,
                counted=round(number),
                forecast=forecast,
                within_50=forecast.p25 <= number <= forecast.p75,
                within_90=forecast.p5 <= number <= forecast.p95,
                last_count=latest.get((method, group), latest.get((None, group))),
                spreadsheet=round(seen * rolled[group]) if rolled else None,
            )
        latest |= {(by, group): n for group, n in counted.items() for by in (method, None)}
