"""The sections that say what is to be done, and what may come of it."""

from collections.abc import Sequence
from itertools import groupby

from app.charts import herd as charts
from app.report.blocks import Section, chart, exact, heading, panels, percent, points, table, text
from app.report.facts import Facts
from simcore.base.words import Words
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull, seasons_of
from simcore.decisions.goals import StagYield
from simcore.decisions.goals.base import SETTLING_YEARS
from simcore.decisions.season import by_class, left
from simcore.plans import FromAges, FromNumbers, Rule, Start
from simcore.text import sums
from simcore.text.advice import bag
from simcore.text.goals import with_limit
from simcore.text.numbers import about, between, listed, ranged, season

_SEASONS_SUMMED = 10
_BANDS = "Half of the possible futures lie in the dark band, and 9 in 10 in the pale one."


def in_short(facts: Facts) -> Section:
    words, first, last = facts.words, seasons_of(facts.projection)[0], facts.projection.years[-1]
    if withheld := facts.calibration.withheld:
        yield text("No cull can be advised from these records.", "answer")
        yield text(f"{withheld} What follows is only what the plan says.", "notice")
    else:
        due = facts.due or first
        yield text(f"In {season(due.year)}, shoot {bag(due, words)}.", "answer")
        if (so_far := facts.records.so_far) and so_far.year == due.year:
            shot = by_class(so_far, due)
            yield text(
                f"So far {bag(shot, words)} have been shot, which leaves "
                f"{bag(left(due, shot), words)}. The figures below suppose that those are taken."
            )
    opening, closing = facts.projection.years[0].herd["total"], last.herd["total"]
    yield text(
        f"Followed as it is written, this plan takes the herd from about {about(opening.p50)} "
        f"{words.total} in spring {first.year} to about {about(closing.p50)} in {last.year}, "
        f"with 9 chances in 10 of {between(closing)}. {facts.course}"
    )
    if facts.earlier:
        names = listed(f"“{plan.name}”" for plan in facts.earlier)
        yield text(f"This plan does not start today. It follows {names}.", "notice")
    if given := _supposed((facts.earlier or [facts.plan])[0].start, words):
        yield text(f"It supposes a herd of {given} today, in place of the estimate.", "notice")
    for warning in facts.projection.warnings:
        yield text(warning.message, "notice")


def _supposed(start: Start, words: Words) -> str:
    if isinstance(start, FromNumbers):
        return listed(f"{getattr(start, kind):,} {words.of(kind)}" for kind in KINDS)
    if isinstance(start, FromAges):
        return f"{sum(start.males):,} males and {sum(start.females):,} females"
    return ""


def goal(facts: Facts) -> Section:
    words, aims, goal = facts.words, facts.aims, facts.goal
    yield heading("The goal")
    if goal is None:
        yield text("No goal was set for this plan. It is judged here against the starting herd.")
    else:
        yield text(f"The goal is {with_limit(goal, words)}.")
    if isinstance(goal, StagYield):
        settled = [year.cull for year in facts.projection.years[SETTLING_YEARS:] if year.cull]
        if settled:
            mean = sum(cull["stags"].mean for cull in settled) / len(settled)
            since = season(facts.projection.years[SETTLING_YEARS].year)
            yield text(f"From {since}, the plan yields about {about(mean)} {words.stags} a year.")
    else:
        then = facts.projection.years[aims.by - facts.projection.years[0].year].herd[aims.of]
        yield text(
            f"The plan leaves about {ranged(then)} {words.of(aims.of)} in spring {aims.by}. "
            f"The chance of {aims.target:,} or fewer is {_chance(facts.risks.meets_target)}."
        )
        if goal and goal.by != aims.by:
            yield text(
                f"The plan's seasons do not lead to {goal.by}, so it is judged in {aims.by}."
            )
        if goal:
            yield chart(charts.toward(facts.projection, words, aims.of, aims.target), _BANDS)
    yield panels(charts.panels(facts.projection, facts.model, "herd"), _BANDS)


def cull(facts: Facts) -> Section:
    words, years = facts.words, facts.projection.years
    yield heading("The cull, season by season")
    if not facts.plan.cull:
        yield text(f"This plan shoots no {words.total}.")
        return
    yield points(_rule(rule, words) for rule in facts.plan.cull)
    yield table(
        [
            "Season",
            *map(facts.heading, (*KINDS, "total")),
            f"{facts.heading('hinds')} next spring",
            "Herd next spring",
        ],
        (
            [
                season(shot.year),
                *(exact(getattr(shot, kind)) for kind in KINDS),
                exact(shot.stags + shot.hinds + shot.calves),
                about(after.herd["hinds"].p50),
                ranged(after.herd["total"]),
            ]
            for shot, after in zip(seasons_of(facts.projection), years[1:], strict=True)
        ),
    )
    yield text(
        "A season runs from 1 April to 31 March. Where the plan takes a share of the herd, or "
        "shoots it down to a level, these are the numbers in the middle future. Each range in "
        "brackets has 9 chances in 10 of holding the truth.",
        "help",
    )
    if varying := charts.panels(facts.projection, facts.model, "cull"):
        yield panels(varying, _BANDS)


def the_sums(facts: Facts) -> Section:
    yield heading("The sums")
    if facts.spreadsheet:
        yield text(facts.spreadsheet)
    yield table(sums.HEADINGS, sums.rows(facts.projection.years[:_SEASONS_SUMMED], facts.words))
    yield text(sums.KEY, "help")


def shares(facts: Facts) -> Section:
    if not facts.sharing:
        return
    yield heading("Each member's share")
    if not facts.shares:
        yield text(
            "The cull cannot be shared out yet. The Group tab says what is missing.", "notice"
        )
        return
    basis = {"area": "area", "count": "each member's latest count", "agreed": "agreed shares"}
    yield text(f"The cull is shared by {basis[facts.sharing]}, in whole numbers that add up.")
    for rows, alike in groupby(facts.shares, _share_rows):
        first, *later = (season(members[0][1].year) for members in alike)
        when = f"Each season, {first} to {later[-1]}" if later else first
        yield table([when, *map(facts.heading, KINDS)], rows)


def _share_rows(members: Sequence[tuple[str, SeasonCull]]) -> list[list[str]]:
    rows = [[name, *(exact(getattr(cull, kind)) for kind in KINDS)] for name, cull in members]
    return [*rows, ["The group", *(exact(sum(getattr(c, k) for _, c in members)) for k in KINDS)]]


def risks(facts: Facts) -> Section:
    words, aims, found = facts.words, facts.aims, facts.risks
    judged = words.of(aims.of)
    few = f", or shooting under {aims.stags:,} in a season" if aims.stags else ""
    rows = {
        f"More than {aims.target:,} {judged} in spring {aims.by}": 1 - found.meets_target,
        f"Ever falling under {aims.floor:,} {judged}": found.under_floor,
        f"Ever running short of {words.stags}{few}": found.short_of_stags,
    }
    yield heading("The risks")
    yield table(["What could happen", "Chance"], ([what, _chance(n)] for what, n in rows.items()))
    yield text(
        "These are the chances if the plan is followed to its end, whatever later counts show. "
        "Counting again, and changing course, makes them smaller. Running short means a season "
        f"with too few to fill the plan's {words.stag} cull.",
        "help",
    )


def _chance(share: float) -> str:
    return "under 1%" if share <= 0.005 else "over 99%" if share >= 0.995 else percent(share)


def _rule(rule: Rule, words: Words) -> str:
    how, amount = rule.amount
    share, number = f"{100 * amount:.3g}%", f"{round(amount):,}"
    action = {
        "rate": f"shoot {share} of them each season",
        "number": f"shoot {number} a season",
        "down_to": f"shoot them down to {number}",
        "share_of_herd": f"shoot as many as make {share} of the whole herd",
    }[how]
    if rule.at_most is not None:
        action += f", taking at most {rule.at_most:,}"
    if rule.only_if_more_than is not None:
        action += f". Shoot none in a season that starts with {rule.only_if_more_than:,} or fewer"
    return f"{rule.described(words).capitalize()}: {action}."
