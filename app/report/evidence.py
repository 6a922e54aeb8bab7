"""The sections that say what the records show, and how far to trust them."""

import math

from app.charts import herd as charts
from app.report.blocks import Section, chart, exact, heading, table, text
from app.report.facts import Facts
from simcore import Count, Cull
from simcore.calibration.direction import direction
from simcore.classes import KINDS
from simcore.text.numbers import about, between, ranged

_GROUPS = (*KINDS, "total")


def herd_now(facts: Facts) -> Section:
    years, words, area = facts.calibration.years, facts.words, facts.model.setup.area_km2
    now, total = years[-1], years[-1].estimate["total"]
    going = direction([year.estimate["total"] for year in years])
    density = f" On {area:,.10g} km², that is {total.p50 / area:.1f} to the km²." if area else ""
    yield heading("The herd now")
    yield text(
        f"There are about {about(total.p50)} {words.total} in spring {now.year}"
        f"{f', and the herd is {going}' if going else ''}.{density}"
    )
    yield table(
        ["", *map(facts.heading, _GROUPS)],
        [
            ["Best estimate", *(about(now.estimate[group].p50) for group in _GROUPS)],
            ["9 chances in 10", *(between(now.estimate[group]) for group in _GROUPS)],
        ],
    )
    part = " of the whole herd, of which a count finds only a part" if facts.seen < 1 else ""
    yield chart(
        charts.history(facts.calibration, facts.records, words, "total"),
        f"Dots are the counts, and the line is the best estimate{part}. The truth is as likely as "
        "not to be in the dark band, and 9 times in 10 it is in the pale one.",
    )
    for warning in facts.calibration.warnings:
        yield text(warning.message, "notice")


def backtest(facts: Facts) -> Section:
    yield heading("How far can this be trusted?")
    if not (test := facts.calibration.backtest):
        yield text(
            "There is no way to tell yet. From the second count on, each will be set against what "
            "was expected of it."
        )
        return
    rivals = {
        "“the same as the last count”": test.last_count_miss,
        "the usual spreadsheet": test.spreadsheet_miss,
    }
    against = " and ".join(f"{_miss(n)} for {name}" for name, n in rivals.items() if n is not None)
    yield text(
        f"Each count after the first was forecast without looking at it. {test.within_90} of "
        f"{test.scored} fell in the range that should hold 9 in 10, and {test.within_50} in the "
        f"range that should hold half. The forecasts were typically out by {_miss(test.miss)}"
        f"{against and ', against '}{against}."
    )
    if test.scored < 5:
        yield text("That is too few counts to be much of a test.")
    else:
        if test.within_90 < 0.7 * test.scored:
            yield text(
                "Too many counts fell outside their ranges. Treat every range here as too narrow, "
                "and count often.",
                "notice",
            )
        if test.last_count_miss is not None and test.miss > 1.15 * test.last_count_miss:
            yield text(
                "On this ground the last count has been the better guide to the next. Check the "
                "plan against each new count.",
                "notice",
            )
    yield table(
        ["Count", "Found", "Forecast (9 chances in 10)", "Fell in"],
        (
            [
                f"{t.year}" if t.of == "total" else f"{t.year}, {facts.words.of(t.of)}",
                exact(t.counted),
                ranged(t.forecast),
                "the 50% range" if t.within_50 else "the 90% range" if t.within_90 else "neither",
            ]
            for t in [trial for trial in test.trials if trial.of == "total"] or test.trials
        ),
    )


def records(facts: Facts) -> Section:
    counts, culls = facts.records.count_in, facts.records.cull_in
    unclassified = any(count.unclassified for count in counts.values())
    counted = (*KINDS, *["unclassified"] * unclassified, "total")
    summer = {year for year, count in counts.items() if count.timing == "summer"}
    yield heading("The records")
    yield table(
        ["Year", *map(facts.heading, (*counted, *_GROUPS))],
        (
            [
                f"{year}{'*' * (year in summer)}",
                *_numbers(counts.get(year), counted),
                *_numbers(culls.get(year), _GROUPS),
            ]
            for year in facts.records.years
        ),
    ) | {"over": [["", 1], ["Counted", len(counted)], ["Shot in the season after", len(_GROUPS)]]}
    yield text(
        "A dash is a number that is not known, and is not taken as zero."
        + " * Counted in summer, after the young were born." * bool(summer),
        "help",
    )


def _numbers(tally: Count | Cull | None, groups: tuple[str, ...]) -> list[str]:
    return [exact(getattr(tally, "whole" if g == "total" else g, None)) for g in groups]


def _miss(log_error: float) -> str:
    return f"{math.expm1(log_error):.0%}"
