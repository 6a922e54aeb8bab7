"""Lines that were walked more than once: as separate surveys, or as visits in one.

Pooling the sightings of two walks over the length of one doubles the density, so it is asked.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count, pairwise

from app.files.cells import years
from app.files.cells.vocabulary import MONTHS, fold, is_not_known, meaning
from app.files.formats.transects.asking import Asking, Entry, Place
from app.files.tables.flat import Flat, column_key
from simcore.errors import InputError, quoted
from simcore.text.numbers import some_of

REPEATS, COVERED = "repeat-visits", "effort-covers-all"
_HEADING = re.compile(
    r"\b(date|dates|day|night|week|month|year|yr|season|period|session|survey|census|campaign|visit"
    r"|occasion|repeat|rep|replicate|replication|round|pass|run|walk|drive|flight|trip|outing"
    r"|dato|datum|ar|aar|jahr|saison|sesong|runde|durchgang|begehung|annee|passage|fecha|ano)\b"
)
_NOT_AN_OCCASION = re.compile(r"\b(time|hour|speed|height|length|area|km|m|notes?|comments?)\b")
_TIMES_OF_DAY = {"am", "pm", "dawn", "dusk", "morning", "evening", "day", "night", "winter", "fall"}
# Days with no walking that part one survey from the next, and one round of visits from the next.
_GAPS_DAYS = (60, 6)
_MOST_COLUMNS = 12

Labels = dict[int, str]
"""By row number. A blank is a row that belongs to every visit."""


@dataclass(frozen=True)
class _Occasions:
    """One way to sort the rows by when they were walked."""

    heading: str
    labels: Labels

    def among(self, entries: list[Entry]) -> list[str]:
        found = {self.labels[entry.number] for entry in entries} - {""}
        return sorted(found, key=lambda label: re.sub(r"\d+", lambda n: n[0].zfill(9), label))

    def repeats_in(self, entries: list[Entry]) -> bool:
        walks = {(e.place, label) for e in entries if (label := self.labels[e.number])}
        return len(walks) > len({place for place, _ in walks})


def choose(
    table: Flat, entries: list[Entry], asking: Asking
) -> tuple[list[Entry], dict[Place, float]]:
    """The entries of the chosen survey, and what each line's length is to be multiplied by."""
    ways = sorted(_occasions(table, entries, asking), key=lambda way: len(way.among(entries)))
    times: dict[Place, float] = {}
    keys = (f"visit{n - 1 if n > 2 else ''}" if n > 1 else "survey" for n in count(1))
    live, absent, picked, added = entries, [], [], False
    for way in ways:
        if not way.repeats_in(live):
            continue
        if (answer := _ask_which(next(keys), way, live, asking)) is None:
            return entries, {}
        if answer in (REPEATS, COVERED):
            if added := answer == REPEATS:
                times = _add_visits(live, ways, asking)
            break
        picked.append(answer)
        absent += [entry for entry in live if way.labels[entry.number] not in (answer, "")]
        live = [entry for entry in live if way.labels[entry.number] in (answer, "")]
    asking.subset += picked
    _warn_of_years(live, ways, asking)
    if not added:
        times = _stated_visits(table, live, asking)
    kept = _walked_unlisted(live, absent, ", ".join(picked), asking)
    if added:
        most = max(len({e.visit for e in own}) for own in _by_place(live).values())
        times |= {entry.place: most for entry in kept}
    return sorted(live + kept, key=lambda entry: entry.number), times


def _ask_which(key: str, way: _Occasions, entries: list[Entry], asking: Asking) -> str | None:
    labels = way.among(entries)
    text = (
        f"The same lines were walked more than once: {quoted(way.heading)} has {some_of(labels)}. "
        f"Which {'survey' if key == 'survey' else 'visit'} is wanted?"
    )
    together = {
        REPEATS: "All, adding up the lengths of the visits",
        COVERED: "All, with Effort covering every visit already",
    }
    return asking.ask(key, text, {label: label for label in labels} | together)


def _add_visits(entries: list[Entry], ways: list[_Occasions], asking: Asking) -> dict[Place, float]:
    """Mark each entry with its visit. A line with fewer than others may have had empty ones."""
    visits = {}
    for place, own in _by_place(entries).items():
        marks = [tuple(way.labels[entry.number] for way in ways) for entry in own]
        first = next(filter(any, marks), ())
        for entry, mark in zip(own, marks, strict=True):
            entry.visit = mark if any(mark) else first
        visits[place] = len({entry.visit for entry in own})
    most: dict[str, int] = defaultdict(int)
    for (region, _), number in visits.items():
        most[region] = max(most[region], number)
    asking.subset.append("every visit")
    if short := [place for place, number in visits.items() if number < most[place[0]]]:
        text = (
            f"Fewer visits are listed for {_lines_named(short)} than for the others. Were the "
            "missing visits made, with nothing seen?"
        )
        if _ask_if_walked("missing_visits", text, asking):
            return {place: most[place[0]] / visits[place] for place in short}
    return {}


def _walked_unlisted(
    live: list[Entry], absent: list[Entry], survey: str, asking: Asking
) -> list[Entry]:
    """Lines that only other surveys list, as rows of effort alone, if they were walked."""
    listed = {entry.place for entry in live}
    unlisted = _by_place([entry for entry in absent if entry.place not in listed])
    if not unlisted:
        return []
    lines = _lines_named(list(unlisted))
    text = f"{survey} has no row for {lines}. Was that walked, with nothing seen?"
    if not _ask_if_walked("missing_lines", text, asking):
        return []
    firsts = [next((e for e in own if e.row["effort"]), own[0]) for own in unlisted.values()]
    regions = {region for region, _ in listed}
    return [
        Entry(e.number, e.row | ({"area": ""} if e.place[0] in regions else {}), e.place, False)
        for e in firsts
    ]


def _ask_if_walked(key: str, text: str, asking: Asking) -> bool:
    options = {"walked": "Yes, so the effort counts", "not-walked": "No"}
    return asking.ask(key, text, options) == "walked"


def _stated_visits(table: Flat, entries: list[Entry], asking: Asking) -> dict[Place, float]:
    """From a column that gives each line's number of visits."""
    times: dict[Place, float] = {}
    for entry in entries if "visits" in table.headings else ():
        with table.checking(entry.number):
            if (number := table.number(entry.row, "visits")) is None:
                continue
            if number <= 0 or times.setdefault(entry.place, number) != number:
                raise InputError("A line needs one number of visits, above 0", "visits")
    table.finish()
    if not set(times.values()) - {1}:
        return {}
    text = (
        f"{quoted(table.headings['visits'])} says that lines were walked more than once. Is "
        f"{quoted(table.headings['effort'])} the length of one visit?"
    )
    options = {REPEATS: "Yes, so multiply it by the visits", COVERED: "No, it covers every visit"}
    return times if asking.ask("visits", text, options) == REPEATS else {}


def _warn_of_years(entries: list[Entry], ways: list[_Occasions], asking: Asking) -> None:
    """Different lines in different years double nothing, but are hardly one survey."""
    for way in ways:
        labels = way.among(entries)
        in_years = all(re.fullmatch(r"(19|20)\d\d", label) for label in labels)
        if len(labels) > 1 and in_years and not way.repeats_in(entries):
            asking.warn("surveys_pooled", f"Lines of {some_of(labels)} are taken as one survey.")
            return


def _occasions(table: Flat, entries: list[Entry], asking: Asking) -> Iterator[_Occasions]:
    """From the columns that say when, by heading or by value, which are then no longer spare."""
    found = []
    for heading, cells in table.spare:
        told = asking.choices.columns.get(column_key(heading))
        if told == "survey" or (not told and _says_when(heading, set(cells.values()))):
            found.append((heading, cells))
    found = found[:_MOST_COLUMNS]
    table.spare = [column for column in table.spare if column not in found]
    for heading, cells in found:
        labels = _filled_down(cells, entries)
        if days := _days(set(labels.values()) - {""}):
            for grouping in _groupings(set(days.values())):
                names = {text: grouping[day] for text, day in days.items()} | {"": ""}
                yield _Occasions(heading, {n: names[text] for n, text in labels.items()})
        else:
            spelt: dict[str, str] = {}
            yield _Occasions(
                heading, {n: spelt.setdefault(fold(text), text) for n, text in labels.items()}
            )


def _says_when(heading: str, cells: set[str]) -> bool:
    if not (filled := [cell for cell in cells if not is_not_known(cell)]):
        return False
    words = " ".join(meaning(heading).words)
    if _HEADING.search(words) and not _NOT_AN_OCCASION.search(words):
        return True
    return all(map(_is_a_time, filled))


def _is_a_time(text: str) -> bool:
    if found := years.when(text) or years.when(text, month_first=True):
        return 1950 <= found.year <= 2100
    words, said = [w for w in fold(text).split() if not w.isdecimal()], meaning(text)
    if len(words) != 1 or ":" in text:
        return False
    named = (
        words[0] in MONTHS or words[0] in _TIMES_OF_DAY or said.has("spring", "summer", "autumn")
    )
    return named or bool(len(said.words) > 1 and _HEADING.fullmatch(words[0]))


def _filled_down(cells: Labels, entries: list[Entry]) -> Labels:
    """A blank is the one above, but a line with nothing seen may just have been given no date."""
    merged = any(entry.has_distance and not cells[entry.number] for entry in entries)
    labels, above = {}, ""
    for entry in entries:
        own = "" if is_not_known(cells[entry.number]) else cells[entry.number]
        above = own or above
        labels[entry.number] = own or (above if merged or entry.has_distance else "")
    return labels


def _days(texts: set[str]) -> dict[str, date] | None:
    """If all are dates. Day and month go in the order that makes the fewest surveys of them."""
    readings = []
    for month_first in (False, True):
        whens = {text: years.when(text, month_first) or years.serial(text) for text in texts}
        days = {
            t: date(w.year, w.month, w.day) for t, w in whens.items() if w and w.month and w.day
        }
        if len(days) == len(texts):
            readings.append(days)
    return min(readings, key=lambda d: len(_runs(set(d.values()), _GAPS_DAYS[1])), default=None)


def _groupings(days: set[date]) -> Iterator[dict[date, str]]:
    """From the coarsest to single days. A survey is named by its year, if it has one to itself."""
    for gap in _GAPS_DAYS:
        runs = _runs(days, gap)
        yearly = len({run[0].year for run in runs}) == len(runs)
        yield {day: _span(run, yearly) for run in runs for day in run}
        if any((run[-1] - run[0]).days > 365 for run in runs):
            yield {day: str(day.year) for day in days}
    yield {day: str(day) for day in days}


def _runs(days: set[date], gap: int) -> list[list[date]]:
    ordered = sorted(days)
    runs = [ordered[:1]]
    for before, day in pairwise(ordered):
        if (day - before).days > gap:
            runs.append([])
        runs[-1].append(day)
    return runs


def _span(run: list[date], yearly: bool) -> str:
    if yearly and run[0].year == run[-1].year:
        return str(run[0].year)
    return f"{run[0]} to {run[-1]}" if run[1:] else str(run[0])


def _by_place(entries: list[Entry]) -> dict[Place, list[Entry]]:
    places = defaultdict(list)
    for entry in entries:
        places[entry.place].append(entry)
    return places


def _lines_named(places: list[Place]) -> str:
    several = len({region for region, _ in places}) > 1
    names = [f"{label} ({region})" if several else label for region, label in places]
    return f"line{'s' * (len(names) > 1)} {some_of(names)}"
