"""The sums of each year in whole deer, and how they differ from a spreadsheet's."""

from collections.abc import Iterator, Sequence

from simcore.base.words import Words
from simcore.calibration.result import FittedYear
from simcore.decisions.spreadsheet import Comparison
from simcore.projection import ProjectedYear
from simcore.text.numbers import about, season

HEADINGS = ("Season", "Class", "Spring", "Born", "Grown up", "Shot", "Died", "Moved", "Next spring")
KEY = (
    "Each row adds up from left to right. The figures are averages over all the simulations. "
    "“Died” includes road deaths and kill that is not recorded. “Moved” is the deer that came "
    "less those that left, with anything that the other columns do not explain."
)


def rows(years: Sequence[ProjectedYear | FittedYear], words: Words) -> Iterator[list[str]]:
    """Rounded so that they still add up: what rounding leaves over goes to those that moved."""
    for year in years:
        if not (sums := year.balance):
            continue
        young = round(sums["calves"].spring)
        sons = min(max(round(sums["stags"].summer - sums["stags"].spring), 0), young)
        for (kind, each), grown in zip(sums.items(), (sons, young - sons, -young), strict=True):
            born = round(each.summer) if kind == "calves" else 0
            steps = [born, grown, -round(each.shot), -round(each.died)]
            spring, after = round(each.spring), round(each.next_spring)
            signed = (
                f"{n:+,}".replace("-", "−") if n else "0"
                for n in (*steps, after - spring - sum(steps))
            )
            yield [
                season(year.year),
                words.of(kind).capitalize(),
                f"{spring:,}",
                *signed,
                f"{after:,}",
            ]


def why_not_the_spreadsheets(found: Comparison | None, words: Words) -> str:
    if found is None:
        return ""
    lead = f"To leave the same {words.hinds} in {found.year}, the usual spreadsheet would shoot"
    if abs(found.ours - found.theirs) <= max(2, 0.05 * found.ours):
        return f"{lead} much the same number."
    ours, usual = found.learned, found.usual
    reasons = {
        "herd": f"It starts from the last count, which gives {about(usual.hinds)} {words.hinds} "
        f"and {about(usual.calves)} {words.calves}. All your records give {about(ours.hinds)} "
        f"and {about(ours.calves)}",
        "calving": f"It assumes {100 * usual.calving:.0f} {words.calves} to 100 {words.hinds} each "
        f"summer. Here there should be {100 * ours.calving:.0f}",
        "deaths": f"It assumes that {usual.hinds_dying:.0%} of {words.hinds} and "
        f"{usual.calves_dying:.0%} of {words.calves} die each year. Here it should be "
        f"{ours.hinds_dying:.0%} and {ours.calves_dying:.0%}",
        "movement": f"It assumes that none come or go. Here about {about(abs(ours.moved))} "
        f"{words.hinds} a year {'arrive' if ours.moved > 0 else 'leave'}",
    }
    said = [
        f"{reasons[topic]}: that means {about(abs(n))} {'more' if n > 0 else 'fewer'} a season."
        for topic, n in list(found.effects.items())[:3]
        if abs(n) >= max(1, 0.25 * abs(found.ours - found.theirs))
    ]
    gap = f"{lead} about {about(found.theirs)} a season, against this plan's {about(found.ours)}."
    return " ".join([gap, *said])
