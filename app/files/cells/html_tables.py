"""The tables of a web page, which is what many a database's "Export to Excel" writes."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from app.files.cells.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    NOT_A_SPREADSHEET,
    TOO_LONG,
    TOO_WIDE,
    Sheet,
    tidied,
)
from simcore import InputError

_MOST_TABLES = 1000
_LONGEST_TITLE = 200
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BREAKS = frozenset({"br", "p", "div", "li", "center", *_HEADINGS})
_UNSEEN = frozenset({"script", "style", "title", "xml", "select", "button", "template"})
_SPACES = re.compile(r"[ \t\r\n\f]+")


def is_html(start: str) -> bool:
    tags = r"<(!doctype\s+html|html|head|body|table|meta|style|div)\b"
    return start.lstrip().startswith("<") and bool(re.search(tags, start, re.I))


def html_sheets(text: str) -> list[Sheet]:
    """A sheet for each table, under its titles. A merged cell is filled as in a workbook."""
    page = _Page()
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # How the parser refuses a malformed declaration.
        raise InputError(NOT_A_SPREADSHEET) from None
    for table in page.open:
        page.end_cell(table)
    if not (tables := [table for table in page.tables if any(map(any, table.rows))]):
        raise InputError(NOT_A_SPREADSHEET)
    if sum(max(map(len, table.rows)) * len(table.rows) for table in tables) > MAX_CELLS:
        raise InputError(TOO_WIDE)
    return [
        Sheet(
            f"Sheet {number}" if len(tables) > 1 else "",
            tidied([*([title] for title in table.titles), *table.rows]),
        )
        for number, table in enumerate(tables, 1)
    ]


@dataclass
class _Table:
    titles: list[str]
    rows: list[list[str]] = field(default_factory=list)
    in_row: bool = False
    text: list[str] | None = None
    """The pieces of the cell or caption that is open."""
    column: int | None = None
    """Where that cell goes. None is the caption."""
    taken_until: dict[int, int] = field(default_factory=dict)
    """For each column, how many rows there will be when the cell merged down it ends."""


class _Page(HTMLParser):
    """End tags may be missing, as HTML allows. A table within a table is one of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._headings: dict[str, str] = {}
        self._heading = ""
        self._paragraph = ""
        self._loose: list[str] = []
        self._unseen = ""
        self._rows = self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        table = self.open[-1] if self.open else None
        if tag == "table":
            self._start_table()
        elif table and tag in ("td", "th"):
            self._start_cell(table, dict(attrs))
        elif table and tag == "tr":
            self._start_row(table)
        elif table and tag == "caption":
            self.end_cell(table)
            table.text, table.column = [], None
        elif tag in _UNSEEN or (tag == "sup" and not "".join(self._text()[-1:]).endswith("m")):
            # A footnote's mark would become a figure's last digit. The 2 of km² is kept.
            self._unseen = tag
        elif tag in _BREAKS:
            self._break()
            self._heading = tag if tag in _HEADINGS else self._heading

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in _BREAKS:
            self._break()
            self._heading = "" if tag in _HEADINGS else self._heading
        elif self.open and tag in ("td", "th", "caption", "tr", "thead", "tbody", "table"):
            self.end_cell(table := self.open[-1])
            table.in_row &= tag in ("td", "th")
            if tag in ("thead", "tbody"):
                table.taken_until.clear()
            elif tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text().append(_SPACES.sub(" ", data))

    def end_cell(self, table: _Table) -> None:
        if table.text is not None:
            text, table.text, self._unseen = "".join(table.text).strip(), None, ""
            if table.column is None:
                table.titles.append(text)
            else:
                table.rows[-1][table.column] = text

    def _text(self) -> list[str]:
        inside = self.open[-1].text if self.open else None
        return self._loose if inside is None else inside

    def _break(self) -> None:
        if (pieces := self._text()) is not self._loose:
            pieces.append("\n")
            return
        text, self._loose = "".join(pieces).strip(), []
        if not 0 < len(text) <= _LONGEST_TITLE:
            return
        self._paragraph = "" if self._heading else text
        if self._heading:
            above = {tag: each for tag, each in self._headings.items() if tag < self._heading}
            self._headings = above | {self._heading: text}

    def _start_table(self) -> None:
        if len(self.tables) == _MOST_TABLES:
            raise InputError(f"This is too large: the limit is {_MOST_TABLES:,} tables")
        self._break()
        table = _Table([title for title in (*self._headings.values(), self._paragraph) if title])
        self._paragraph = self._heading = self._unseen = ""
        self.tables.append(table)
        self.open.append(table)

    def _start_row(self, table: _Table) -> None:
        self.end_cell(table)
        table.rows.append([])
        table.in_row = True
        self._rows += 1
        if self._rows > MAX_LINES:
            raise InputError(TOO_LONG)

    def _start_cell(self, table: _Table, attributes: dict[str, str | None]) -> None:
        self.end_cell(table)
        if not table.in_row:
            self._start_row(table)
        row = table.rows[-1]
        column = len(row)
        while table.taken_until.get(column, 0) >= len(table.rows):
            column += 1
        end = column + _span(attributes.get("colspan"))
        self._cells += end - len(row)
        if end > MAX_COLUMNS or self._cells > MAX_CELLS:
            raise InputError(TOO_WIDE)
        row += [""] * (end - len(row))
        if (down := _span(attributes.get("rowspan"))) > 1:
            table.taken_until |= dict.fromkeys(range(column, end), len(table.rows) + down - 1)
        table.text, table.column = [], column


def _span(text: str | None) -> int:
    figures = text and re.match(r"\s*([0-9]{1,6})", text)
    return max(int(figures[1]), 1) if figures else 1
