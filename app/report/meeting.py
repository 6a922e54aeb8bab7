"""The paper for a group's meeting. Its first page is enough to decide from."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.charts import herd as charts
from app.charts.figure import Figure
from app.charts.group_map import KEY
from app.report.blocks import Section, chart, exact, heading, new_page, panels, table, text
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull
from simcore.decisions.joint import JointPlan, MemberPlan
from simcore.models import Model
from simcore.records import Cull
from simcore.text import sums
from simcore.text.advice import bag
from simcore.text.goals import if_counted
from simcore.text.numbers import about, ranged, season


@dataclass(frozen=True)
class Row:
    """A member, as far as the reader may see it."""

    plan: MemberPlan
    aim: str
    density: float | None
    against_aim: float | None
    due: SeasonCull | None
    shot: SeasonCull | None  # so far this season
    last: Cull | None
    last_target: int | None  # in hinds
    closes: str  # the last day of its hind season


@dataclass(frozen=True)
class Meeting:
    model: Model
    plan: JointPlan
    due: SeasonCull  # of every member, shown or not
    rows: Sequence[Row]
    map: Figure
    actions: Sequence[tuple[str, str, str]]


def to_decide(meeting: Meeting) -> Section:
    words, years, due = meeting.model.words, meeting.plan.projection.years, meeting.due
    then = years[min(5, len(years) - 1)]
    yield text(f"In {season(due.year)}, the group shoots {bag(due, words)}.", "answer")
    yield text(
        f"There are about {ranged(years[0].herd['total'])} {words.total} in spring {due.year}. "
        f"This plan leaves about {about(then.herd['total'].p50)} in {then.year}. "
        + meeting.plan.message
    )
    yield table(
        ["Member", "Aim", "Herd", "To the km²", *(words.of(kind).capitalize() for kind in KINDS)],
        (
            [
                row.plan.name,
                row.aim,
                about(row.plan.estimate["total"].p50) if row.plan.estimate else "–",
                "–" if row.density is None else f"{row.density:.1f}",
                *(exact(getattr(row.due, kind, None)) for kind in KINDS),
            ]
            for row in meeting.rows
        ),
    )
    yield text(f"The last three columns are the cull for {season(due.year)}.", "help")
    for row in meeting.rows:
        if row.plan.reachable is False:
            yield text(f"{row.plan.name}: {row.plan.message}", "notice")
        if row.plan.conflict:
            yield text(row.plan.conflict, "notice")
    for warning in meeting.plan.warnings:
        yield text(warning.message, "notice")
    yield chart(meeting.map, KEY, shrunk=False)


def to_do(meeting: Meeting) -> Section:
    words, year = meeting.model.words, meeting.due.year
    yield heading("Who does what by when")
    culls = ([r.plan.name, f"Shoot {bag(r.due, words)}", r.closes] for r in meeting.rows if r.due)
    count = ["Every member", "Count, and send in the season's cull", f"Spring {year + 1}"]
    yield table(["Who", "What", "By"], [*culls, count, *meeting.actions])
    yield heading("The rule for the next count")
    yield text(f"Each member's {words.hind} cull for {season(year + 1)}, agreed now.")
    rules = (
        [r.plan.name, if_counted(r.plan.if_counted, words)]
        for r in meeting.rows
        if r.plan.if_counted
    )
    yield table(["Member", "Rule"], rules)


def last_season(meeting: Meeting) -> Section:
    words = meeting.model.words
    yield heading(f"The {season(meeting.due.year - 1)} cull")
    yield table(
        ["Member", *(words.of(kind).capitalize() for kind in KINDS), f"Target, in {words.hinds}"],
        (
            [
                r.plan.name,
                *(exact(getattr(r.last, k, None)) for k in KINDS),
                exact(r.last_target),
            ]
            for r in meeting.rows
        ),
    )
    yield text(
        "A dash is a figure that was not set, not recorded or not shown to the group.", "help"
    )


def the_sums(meeting: Meeting) -> Section:
    words, projection = meeting.model.words, meeting.plan.projection
    yield new_page()
    yield heading("The sums for the group")
    yield panels(charts.panels(projection, meeting.model, "herd"))
    yield table(sums.HEADINGS, sums.rows(projection.years[:5], words))
    yield text(sums.KEY, "help")
    yield heading(f"The sums for each member, in {season(meeting.due.year)}")
    yield table(
        ["Member", *sums.HEADINGS[1:]],
        (
            [row.plan.name, *line[1:]]
            for row in meeting.rows
            for line in sums.rows(
                [projection.years[0].model_copy(update={"balance": row.plan.balance})], words
            )
        ),
    )


SECTIONS = (to_decide, to_do, last_season, the_sums)
