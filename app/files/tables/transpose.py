"""Tables whose years run across, laid out again with the years running down."""

import re
from dataclasses import replace

from app.files.cells.vocabulary import ANIMALS, is_not_known, is_summary, meaning
from app.files.cells.years import when, year_in
from app.files.tables.finding import Table, is_figure


def upright(table: Table) -> Table:
    if table.turned:
        return _from_across(table, table.turned[0])
    named = [at for at, h in enumerate(table.headings) if meaning(h).animals and year_in(h)]
    if len(named) > 1 and not any(meaning(h).tags in ({"year"}, {"date"}) for h in table.headings):
        return _stacked(table, table.headings, table.headings, named[0])
    return table


def _from_across(table: Table, top: int) -> Table:
    first = next((at for at, h in enumerate(table.headings) if when(h) or year_in(h)), 1)
    corner, years = table.headings[:first], table.headings
    under = table.rows[0][1][first:]
    if (
        not any(map(is_figure, under))
        and sum(bool(meaning(c).tags) for c in under if not is_not_known(c)) > 1
    ):
        years = list(years)
        for at in range(first + 1, len(years)):
            years[at] = years[at] or years[at - 1]
        corner = [a or b for a, b in zip(corner, table.rows[0][1], strict=False)]
        body = replace(table, headings=corner, rows=table.rows[1:])
        return _stacked(body, years, table.rows[0][1], first)
    labels = [" ".join(cells[:first]) for _, cells in table.rows]
    by_place = any(meaning(h).has("estate", "species", "part") for h in corner)
    if by_place or any(not when(y) and year_in(y) for y in years[first:]):
        return _stacked(table, years, [y if not when(y) else "" for y in years], first)
    if not any(meaning(label).has(*ANIMALS, "count", "cull", "dead") for label in labels):
        return _stacked(table, years, [""] * len(years), first)
    return _transposed(table, top, first)


def _transposed(table: Table, top: int, first: int) -> Table:
    """A label on a row of its own, or in an outer column, covers the rows under it."""
    headings, numbers, kept, notes = ["Year"], [top], [table.headings], []
    section, outer = "", [""] * first
    for number, cells in table.rows:
        label = " ".join(filter(None, cells[:first]))
        if not any(cells[first:]) and not meaning(label).animals:
            section, outer = label if len(label.split()) <= 4 else section, [""] * first
            notes.append(number)
            continue
        given = next((at for at in range(first) if cells[at]), first)
        outer = outer[:given] + cells[given:first] if given < first else [""] * first
        own = " ".join(filter(None, outer))
        headings.append(own if meaning(own).record or not own else f"{section} {own}".strip())
        numbers.append(number)
        kept.append(cells)
    columns = [(at, [cells[at] for cells in kept]) for at in range(first, len(table.headings))]
    titles = [" ".join(filter(None, table.headings[:first])), *table.titles]
    rows = [(at, cells) for at, cells in columns if any(cells)]
    return Table(table.sheet, titles, headings, rows, numbers, table.notes + notes)


def _stacked(table: Table, years: list[str], classes: list[str], first: int) -> Table:
    """One row for each number, with the labels of its row and of its column beside it."""
    rows = []
    labels = [""] * first
    section = ""
    for number, cells in table.rows:
        if not any(cells[first:]) and meaning(" ".join(cells)).record:
            section = " ".join(filter(None, cells))
            continue
        given = next((at for at in range(first) if cells[at]), 0)
        labels = labels[:given] + cells[given:first]
        for at in range(first, len(cells)):
            if cells[at] and not (is_summary(years[at]) and not year_in(years[at])):
                found = None if when(years[at]) else re.search(r"\d[\d/–-]*", years[at])
                what = f"{section} {classes[at].replace(found[0], '') if found else classes[at]}"
                year = found[0] if found else years[at]
                rows.append((number, [*labels, what.strip(), year, cells[at]]))
    corner = ["" if meaning(h).has("year") else h for h in table.headings[:first]]
    return Table(
        table.sheet, table.titles, [*corner, "Class", "Year", "Number"], rows, notes=table.notes
    )
