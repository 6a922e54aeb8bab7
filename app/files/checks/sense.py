"""Records that were read without a fault, and still look wrong."""

from statistics import median

from app.files.findings import Findings
from simcore import Records
from simcore.classes import KINDS
from simcore.text.numbers import spans

_FEWEST_YEARS, _FAR, _NOTICEABLE = 4, 6, 50


def check_sense(records: Records, found: Findings) -> None:
    counts, culls = records.count_in, records.cull_in
    both = [year for year in counts if year in culls and counts[year].whole]
    if len(both) > 1 and all(culls[year].number > 2 * (counts[year].whole or 0) for year in both):
        found.warn(
            "odd_reading",
            "Every cull is over twice its count. Are the columns the right way round?",
        )
    for noun, tallies in (("count", counts), ("cull", culls)):
        if short := [
            y for y, t in tallies.items() if t.total is not None and t.total < t.classified
        ]:
            found.warn(
                "odd_reading",
                f"In {spans(short)} the {noun}'s total is less than its classes. Is that column "
                "really the total?",
            )
        for name in (*KINDS, "total"):
            numbers = {y: n for y, tally in tallies.items() if (n := getattr(tally, name))}
            usual = median(numbers.values()) if len(numbers) >= _FEWEST_YEARS else None
            for year, number in numbers.items():
                if usual and number > _FAR * usual + _NOTICEABLE:
                    found.warn(
                        "odd_reading",
                        f"The {year} {noun} has {number:,} under {name}, where other years have "
                        f"about {usual:,.0f}. Is it a slip, or a row of totals?",
                    )
