"""Tables as files for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from simcore.base.plain_text import plain_text


class Formula(NamedTuple):
    """Only ever made by this program. `value` shows where formulas are not worked out."""

    text: str
    value: float


Cell = str | int | float | Formula | None

# In much of Europe a spreadsheet starts a new cell at a semicolon, whatever the file meant.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])')


@dataclass(frozen=True)
class Table:
    """Only a workbook has room for `hints` on its headings, and for `about` on a second sheet."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    hints: Mapping[str, str] = field(default_factory=dict)
    about: Sequence[tuple[str, str]] = ()


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in (headings, *rows))
    return text.getvalue()


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that starts like a formula."""
    return _FORMULA.sub(r"\1'", plain_text(cell)) if isinstance(cell, str) else cell


def workbook(table: Table) -> bytes:
    """Text goes in by `write_string`, since `write` would make formulas and links of some."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet(table.title)
        head = book.add_format({"bold": True, "bottom": 1, "align": "right"})
        worked_out = book.add_format({"num_format": "#,##0", "bg_color": "#EEEEEE"})
        for column, heading in enumerate(table.headings):
            sheet.write_string(0, column, plain_text(heading), head)
            sheet.set_column(column, column, max(len(heading) + 3, 9))
            if heading in table.hints:
                sheet.write_comment(0, column, table.hints[heading], {"x_scale": 2})
        for row, cells in enumerate(table.rows, 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, plain_text(cell))
                elif isinstance(cell, Formula):
                    sheet.write_formula(row, column, cell.text, worked_out, cell.value)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        sheet.freeze_panes(1, 1)

        if table.about:
            sheet = book.add_worksheet("About")
            sheet.set_column(0, 0, 16, book.add_format({"bold": True, "valign": "top"}))
            sheet.set_column(1, 1, 90, book.add_format({"text_wrap": True, "valign": "top"}))
            for row, pair in enumerate(table.about):
                for column, text in enumerate(pair):
                    sheet.write_string(row, column, plain_text(text))
    return buffer.getvalue()
