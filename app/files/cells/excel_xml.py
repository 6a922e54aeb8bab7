"""Excel 2003's XML spreadsheet (SpreadsheetML), often saved with the ending .xls."""

from contextlib import suppress
from xml.parsers import expat

from app.files.cells.grid import (
    DAMAGED,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    TOO_LONG,
    TOO_WIDE,
    Sheet,
    tidied,
)
from simcore import InputError
from simcore.base.plain_text import plain_text

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_LAST_ROW = 2**20


def is_excel_xml(start: str) -> bool:
    has_book = "<Workbook" in start or ":Workbook " in start
    return start.lstrip().startswith("<") and _NAMESPACE in start and has_book


def excel_xml_sheets(text: str) -> list[Sheet]:
    book, parser = _Book(), expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
    parser.CharacterDataHandler = book.data
    # No spreadsheet has a document type, whose entities could swell without limit.
    parser.StartDoctypeDeclHandler = _refuse
    try:
        parser.Parse(text.lstrip().encode("utf-8", "replace"), True)
    except expat.ExpatError:
        raise InputError(DAMAGED) from None
    return book.sheets


def _refuse(*declaration: object) -> None:
    raise InputError(DAMAGED)


class _Book:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._sheet = Sheet("", [])
        self._rows: list[list[str]] = []
        self._text: list[str] = []
        self._type = ""
        self._column = self._all_rows = self._filled_rows = self._cells = self._padded = 0
        self._in_comment = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        match name.rpartition(":")[2]:
            case "Worksheet":
                self._sheet, self._rows = Sheet(plain_text(given.get("Name", "")), []), []
            case "Row":
                self._add_row(_whole(given.get("Index")))
            case "Cell" if self._rows:
                row = self._rows[-1]
                self._column = max(_whole(given.get("Index")) - 1, len(row))
                end = self._column + 1 + _whole(given.get("MergeAcross"))
                self._cells += end - len(row)
                if end > MAX_COLUMNS or self._cells > MAX_CELLS:
                    raise InputError(TOO_WIDE)
                row += [""] * (end - len(row))
            case "Comment":
                self._in_comment = True
            case "Data" | "Visible":
                self._text, self._type = [], given.get("Type", "")

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, name: str) -> None:
        match name.rpartition(":")[2]:
            case "Comment":
                self._in_comment = False
            case "Data" if not self._in_comment and self._rows and self._rows[-1][self._column :]:
                self._sheet.broken_formulas |= self._type == "Error"
                self._rows[-1][self._column] = _shown("".join(self._text), self._type)
            case "Visible":
                self._sheet.hidden = "Hidden" in "".join(self._text)
            case "Worksheet":
                self._sheet.rows, self._rows = tidied(self._rows), []
                self.sheets.append(self._sheet)
                self._padded += sum(len(cells) for _, cells in self._sheet.rows)
                if self._padded > MAX_CELLS:
                    raise InputError(TOO_WIDE)

    def _add_row(self, number: int) -> None:
        added = max(number - len(self._rows), 1)
        self._all_rows += added
        self._filled_rows += bool(self._rows and any(self._rows[-1]))
        if self._all_rows > _LAST_ROW or self._filled_rows > MAX_LINES:
            raise InputError(TOO_LONG)
        self._rows += ([] for _ in range(added))


def _whole(text: str | None) -> int:
    return int(text[:9]) if text and text.isdecimal() else 0


def _shown(text: str, kind: str) -> str:
    """A value as it comes from any other workbook."""
    if kind == "Number":
        with suppress(ValueError):
            return f"{float(text):.15g}"
    if kind == "Boolean":
        return str(text.strip() == "1")
    return {"DateTime": text.strip()[:10], "Error": ""}.get(kind, text)
