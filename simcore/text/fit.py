"""How far a fit can be trusted, for the page and the printed plan alike."""

import math
from collections.abc import Iterator, Sequence

from simcore.calibration.result import Backtest, RecordFit
from simcore.records import Records
from simcore.text.numbers import about

_FEWEST_TRIALS = 5
BANDS = (
    "The truth is as likely as not to be in the dark band, and 9 times in 10 it is in the pale one."
)


def dots(records: Records, seen: float) -> str:
    """How to read a chart of the estimate."""
    if not (counts := records.every_count):
        return "The line is the best estimate."
    partly = any(count.usual_share(seen) < 1 for count in counts)
    whole = " of the whole herd, of which a count finds only a part" * partly
    later = " A summer or autumn count also has that year's young in it."
    later *= not all(count.in_spring for count in counts)
    return f"Dots are the counts, and the line is the best estimate{whole}.{later}"


def track_record(test: Backtest | None) -> str:
    if not test:
        return (
            "There is no way to tell from the counts yet. From the second count on, each will be "
            "set against what was expected of it."
        )
    if test.scored == 1:
        trial = next((each for each in test.trials if each.of == "total"), test.trials[0])
        return (
            "There is only one count to test against so far. Hindsight expected about "
            f"{about(trial.forecast.p50)}, and {trial.counted:,} were counted."
        )
    rivals = {
        "Simply repeating the last count": test.last_count_miss,
        "The usual spreadsheet": test.spreadsheet_miss,
    }
    against = "".join(f" {it} was out by {_miss(n)}." for it, n in rivals.items() if n is not None)
    return (
        f"Hindsight forecast {test.scored} of your counts, each from earlier years alone, and "
        f"{_so_many(test.within_90, test.scored)} fell in the range that it gave. About 9 in 10 "
        f"should. It was typically out by {_miss(test.miss)}.{against}"
        + " That is too few counts to be much of a test."
        * (test.scored < _FEWEST_TRIALS)
    )


def _so_many(some: int, of: int) -> str:
    return "none" if not some else str(some) if some < of else "both" if of == 2 else "all"


def cautions(test: Backtest | None) -> Iterator[str]:
    if not test or test.scored < _FEWEST_TRIALS:
        return
    if test.within_90 < 0.7 * test.scored:
        yield (
            "Too many counts fell outside their ranges. Treat every range here as too narrow, "
            "and count often."
        )
    if test.last_count_miss is not None and test.miss > 1.15 * test.last_count_miss:
        yield (
            "On this ground the last count has been the better guide to the next. Check a plan "
            "against each new count."
        )


def held(fits: Sequence[RecordFit]) -> str:
    """The backtest of one series."""
    if not (tested := [fit.within_90 for fit in fits if fit.forecast]):
        return "None of these could be forecast from earlier years yet."
    if len(tested) == 1:
        how = "as" if tested[0] else "not as"
        return f"Only one could be forecast from earlier years, and it was {how} expected."
    right = _so_many(tested.count(True), len(tested))
    return (
        f"Of the {len(tested)} that were forecast from earlier years, {right} came out as expected."
    )


def _miss(log_error: float) -> str:
    return f"{math.expm1(log_error):.0%}"
