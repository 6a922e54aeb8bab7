"""Finding the tables on a sheet, and turning each so that its years run down."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby, pairwise

from app.files.cells.sheets import Line, Sheet
from app.files.cells.vocabulary import ANIMALS, KINDS, is_not_known, meaning
from app.files.cells.years import when
from app.files.tables.heading_rows import (
    is_lower_heading,
    is_tally,
    is_upper_heading,
    is_when,
    joined,
    spelt_out,
)
from simcore.errors import quoted

_FIGURE = re.compile(r"[-+~]?\d[\d\s.,/:'’–-]*(?:[*%]|E\+\d\d)?")
_MOST_HEADING_ROWS = 3
_ROWS_SEARCHED = 200


@dataclass
class Table:
    """`titles` are what stands over it, nearest first. The sheet's name is the last of them."""

    sheet: Sheet
    titles: list[str]
    headings: list[str]
    rows: list[Line] = field(default_factory=list)
    turned: list[int] | None = None
    """Where the years ran across: the sheet's row for each column. `rows` are then its columns."""
    notes: list[int] = field(default_factory=list)
    is_section: bool = False
    """Whether its first title stood under the headings, among the rows."""

    def row(self, number: int) -> str:
        return f"row {number}" + (f" of {quoted(self.sheet.name)}" if self.sheet.name else "")

    def place(self, number: int) -> str:
        """Where one of `rows` is on the sheet."""
        if self.turned:
            return self.row(number).replace(f"row {number}", f"column {letters(number)}", 1)
        return self.row(number)

    def cell(self, number: int, at: int) -> str:
        place = self.place(number)
        if self.turned:
            place = f"{self.row(self.turned[at])}, column {letters(number)}"
        return f"{place}, {quoted(self.headings[at])}" if self.headings[at] else place


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@lru_cache(maxsize=32768)
def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell) or (any(map(str.isdigit, cell)) and when(cell)))


def tables_on(sheet: Sheet) -> list[Table]:
    return [
        part
        for rows in _side_by_side(spelt_out(sheet.rows))
        for table in _stacked(sheet, rows)
        for part in _parts(table)
    ]


def _side_by_side(rows: list[Line]) -> list[list[Line]]:
    """Splits at empty columns, where there are headings for years and animals on both sides."""
    top = [cells for _, cells in rows[:_ROWS_SEARCHED]]
    width = len(top[0])
    filled = [any(cells[at] for cells in top) for at in range(width)]
    blocks = [list(run) for used, run in groupby(range(width), filled.__getitem__) if used]
    starts = [
        block[0]
        for block in blocks
        if any(is_when(cells[at]) for cells in top for at in block)
        and any(is_tally(cells[at]) for cells in top for at in block)
    ]
    if len(starts) < 2:
        return [rows]
    return [
        [(number, cells[left:right]) for number, cells in rows if any(cells[left:right])]
        for left, right in pairwise([0, *starts[1:], width])
    ]


def _stacked(sheet: Sheet, rows: list[Line]) -> list[Table]:
    """Each run of rows without figures either heads a new table or belongs to the one above."""
    tables: list[Table] = []
    words: list[Line] = []
    across: list[bool] = []
    for at, line in enumerate(rows):
        number, cells = line
        if not any(map(is_figure, cells)):
            words.append(line)
            continue
        fresh = not tables or across[-1] or bool(words) or rows[at - 1][0] < number - 1
        if fresh and _years_across(cells, rows[at + 1 : at + 4]):
            top = [words.pop()] if words and _is_group_row(words[-1][1], cells) else []
            if tables:
                words = _keep_data(tables[-1], words)
            headings = joined([c for _, c in top] + [cells]) if top else cells
            tables.append(Table(sheet, _titles(sheet, words), headings))
            tables[-1].turned, tables[-1].notes = [number], [number for number, _ in words]
            across.append(True)
        elif _is_lone(cells) and (not tables or _heads_next(rows[at + 1 : at + 2])):
            words.append(line)
            continue
        elif tables and across[-1] and not any(map(_names_columns, (c for _, c in words))):
            tables[-1].rows += [*words, line]
        elif words and (table := _headed(sheet, words, tables[-1] if tables else None)):
            table.rows.append(line)
            tables.append(table)
            across.append(False)
        elif tables:
            tables[-1].rows += [*words, line]
        elif _names_columns(cells) or sum(map(is_tally, cells)) > 1:
            tables.append(Table(sheet, _titles(sheet, words), cells))
            across.append(False)
        else:
            words.append(line)
            continue
        words = []
    if tables:
        tables[-1].rows += words
    return [table for table in tables if table.rows]


def _is_lone(cells: list[str]) -> bool:
    return sum(map(bool, cells)) == 1


def _heads_next(following: list[Line]) -> bool:
    return any(
        not any(map(is_figure, cells)) and (sum(map(is_tally, cells)) > 1 or _names_columns(cells))
        for _, cells in following
    )


def _names_columns(cells: list[str]) -> bool:
    return not _is_lone(cells) and any(is_when(c) and not meaning(c).rest for c in cells)


def _years_across(cells: list[str], below: list[Line]) -> bool:
    dated = [(at, found) for at, cell in enumerate(cells) if (found := when(cell))]
    if not dated or not below:
        return False
    first = dated[0][0]
    if first == 0 or any(is_figure(cell) and not when(cell) for cell in cells):
        return False
    if any(meaning(cell).has(*ANIMALS) for cell in cells):
        return False
    years = [found.year for _, found in dated]
    if not all(1900 <= year <= 2100 for year in years) or max(years) - min(years) > 100:
        return False
    if len(dated) == 1:
        labelled = all(
            not cell or is_when(cell) or meaning(cell).has("class") for cell in cells[:first]
        )
        return labelled and not any(cells[first + 1 :]) and any(map(is_tally, below[0][1][:first]))
    alike = all(when(row[at]) for _, row in below for at, _ in dated)
    named = any(map(is_when, cells[:first]))
    return any(any(row[:first]) for _, row in below) and (named or not alike)


def _is_group_row(upper: list[str], years: list[str]) -> bool:
    return sum(bool(meaning(a).kind and when(b)) for a, b in zip(upper, years, strict=True)) > 1


def _titles(sheet: Sheet, lines: list[Line]) -> list[str]:
    return [" ".join(filter(None, cells)) for _, cells in reversed(lines)] + [sheet.name]


def _keep_data(table: Table, lines: list[Line]) -> list[Line]:
    """Gives the table the rows that run on from its last, and returns the rest."""
    taken = 0
    for number, cells in lines:
        if not table.rows or number != table.rows[-1][0] + 1 or _is_lone(cells):
            break
        table.rows.append((number, cells))
        taken += 1
    return lines[taken:]


def _headed(sheet: Sheet, lines: list[Line], above: Table | None) -> Table | None:
    """The table that these rows of words begin, if they begin one."""
    labelled = above and any(meaning(h).has("sex", "class", "species") for h in above.headings)

    def score(cells: list[str]) -> int:
        tallies = len({cell for cell in cells if is_tally(cell) and not is_not_known(cell)})
        if (
            _names_columns(cells)
            or (tallies > 1 and not labelled)
            or (above and cells == above.headings)
        ):
            return 2
        return int(not above and not _is_lone(cells))

    scores = [score(cells) for _, cells in lines]
    if not max(scores):
        return _section(above, lines[-1], lines[:-1]) if above else None
    last = max(range(len(lines)), key=lambda at: (scores[at], at))
    if scores[last] == 1 and all(is_figure(c) or is_not_known(c) for c in lines[last][1]):
        blank = [""] * len(lines[last][1])
        return Table(sheet, _titles(sheet, lines[:last]), blank, lines[last:])
    while last + 1 < len(lines) and is_lower_heading(lines[last][1], lines[last + 1][1]):
        last += 1
    first = last
    while first and last - first + 1 < _MOST_HEADING_ROWS:
        if not is_upper_heading(lines[first - 1][1], lines[last][1]):
            break
        first -= 1
    before = _keep_data(above, lines[:first]) if above else lines[:first]
    table = Table(sheet, _titles(sheet, before), joined([c for _, c in lines[first : last + 1]]))
    table.notes = [number for number, _ in before]
    if above and not before and table.headings == above.headings:
        table.titles = above.titles
    table.rows = lines[last + 1 :]
    if table.rows and _is_lone(table.rows[-1][1]):
        table.titles, table.is_section = [max(table.rows[-1][1]), *table.titles], True
    return table


def _section(above: Table, line: Line, before: list[Line]) -> Table | None:
    """A line such as "Culls" or "Glen More" in a table starts another with the same headings."""
    number, cells = line
    said = meaning(max(cells))
    if not _is_lone(cells) or not said.words or len(said.words) > 4 or is_not_known(max(cells)):
        return None
    if said.has("total", "average", "remark") or (said.has("other") and not said.is_planned):
        return None
    if said.strange and said.has(*KINDS, *ANIMALS):
        return None
    above.rows += before
    titles = [
        max(cells),
        *above.titles,
    ]
    return Table(above.sheet, titles, above.headings, notes=[number], is_section=True)


def _parts(table: Table) -> list[Table]:
    """Splits tables that stand side by side with no gap, each with its own column of years."""
    if table.turned:
        return [table]
    headings = table.headings
    cuts = [0]
    for at, heading in enumerate(headings):
        left = headings[cuts[-1] : at]
        if (
            is_when(heading)
            and any(map(is_when, left))
            and any(is_tally(h) and meaning(h).animals for h in left)
            and any(map(is_tally, headings[at:]))
            and not any(meaning(h).has("estate", "species", "part") for h in headings)
        ):
            cuts.append(at)
    if len(cuts) == 1:
        return [table]
    return [
        replace(
            table,
            headings=headings[left:right],
            rows=[(n, cells[left:right]) for n, cells in table.rows if any(cells[left:right])],
        )
        for left, right in pairwise([*cuts, len(headings)])
    ]
