"""The sections that say what the records show, and how far to trust them."""

from app.charts import herd as charts
from app.charts.records import against_the_fit
from app.report.blocks import Section, chart, exact, heading, points, table, text
from app.report.facts import Facts
from simcore import Count, Cull
from simcore.calibration.direction import direction
from simcore.classes import KINDS
from simcore.text import fit
from simcore.text.numbers import about, between, listed, ranged, season, spans
from simcore.text.records import described, findings, what_would_help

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
    key = f"{fit.dots(facts.records, facts.seen)} {fit.BANDS}"
    yield chart(charts.history(facts.calibration, facts.records, words, "total"), key)
    if learned := list(findings(facts.calibration, words)):
        yield points(learned)
    for warning in facts.calibration.warnings:
        yield text(warning.message, "notice")


def backtest(facts: Facts) -> Section:
    yield heading("How far can this be trusted?")
    yield text(fit.track_record(test := facts.calibration.backtest))
    for caution in fit.cautions(test):
        yield text(caution, "notice")
    if series := list(against_the_fit(facts.calibration, facts.words)):
        yield points(f"{figure.title}. {verdict}" for figure, verdict in series)
    if would_help := what_would_help(facts.calibration, facts.words):
        yield text(would_help)
    if not test:
        return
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
    summer = {year for year, count in counts.items() if count.timing != "spring"}
    yield heading("The records")
    yield table(
        ["Year", *map(facts.heading, (*counted, *_GROUPS))],
        (
            [
                f"{year}{'*' * (year in summer)}",
                *_numbers(counts.get(year), counted),
                *_numbers(culls.get(year), _GROUPS),
            ]
            for year in sorted(counts | culls)
        ),
    ) | {"over": [["", 1], ["Counted", len(counted)], ["Shot in the season after", len(_GROUPS)]]}
    yield text(
        "A dash is a number that is not known, and is not taken as zero."
        + " * Counted later in the year, after the young were born." * bool(summer),
        "help",
    )
    ways: dict[str, list[int]] = {}
    for year, count in counts.items():
        way = described(count.model_dump(include={"method", "unclassified_are"}), facts.words)
        ways.setdefault(way, []).append(year)
    for way in filter(None, ways):
        yield text(f"Counted in {spans(ways[way])}: {way}.", "help")
    if unfinished := [season(cull.year) for cull in culls.values() if not cull.complete]:
        yield text(f"The cull of {listed(unfinished)} is the figure so far.", "help")
    if observations := facts.records.observations:
        yield heading("Other records")
        yield points(
            f"{o.year}, {o.title.lower()}: {described(o.model_dump(), facts.words)}."
            for o in observations
        )


def _numbers(tally: Count | Cull | None, groups: tuple[str, ...]) -> list[str]:
    return [exact(getattr(tally, "whole" if g == "total" else g, None)) for g in groups]
