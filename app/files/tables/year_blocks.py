"""Tables with a block of rows for each year, as a manager's own population model has."""

from dataclasses import replace

from app.files.cells.vocabulary import ANIMALS, meaning
from app.files.cells.years import year_text
from app.files.tables.finding import Table, is_figure
from app.files.tables.heading_rows import is_when

_SAMPLE = 200


def with_years_apart(table: Table) -> Table:
    """Gives the years a column of their own, where they stand among the rows' labels."""
    sample = [cells for _, cells in table.rows[:_SAMPLE]]
    at = min(
        (next(n for n, cell in enumerate(cells) if cell) for cells in sample if any(cells)),
        default=0,
    )
    if table.turned or not sample or any(map(is_when, table.headings[at + 1 :])):
        return table
    labels = [cells[at] for cells in sample if any(map(is_figure, cells[at + 1 :]))]
    said = [meaning(label) for label in labels]
    telling = [each for each in said if each.record or each.has(*ANIMALS, "other")]
    if (
        len(telling) * 3 <= len(sample)
        or len(telling) * 2 <= len(labels)
        or not any(year_text(cells[at]) for cells in sample)
    ):
        return table

    year = year_text(table.headings[at]) or year_text(table.titles[0])
    rows, notes = [], list(table.notes)
    for number, cells in table.rows:
        year = (own := year_text(cells[at])) or year
        if any(map(is_figure, cells[at + 1 :])):
            label = cells[at].replace(own, "").strip(" :-")
            rows.append((number, [*cells[:at], label, *cells[at + 1 :], year]))
        else:
            notes.append(number)
    return replace(table, headings=[*table.headings, "Year"], rows=rows, notes=notes)
