"""A sheet of clean text cells, and the limits on its size."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from app.settings import MAX_ROWS
from simcore import InputError
from simcore.base.plain_text import REPLACEMENT, Spellings

MAX_CELLS = 10_000_000
MAX_COLUMNS = 1000
MAX_LINES = MAX_ROWS + 20  # With room for titles and headings.

NOT_A_SPREADSHEET = "This is not a spreadsheet that can be read. Save it as CSV, xlsx, xls or ods"
DAMAGED = "This workbook is damaged, locked with a password or not a spreadsheet. Save it as CSV"
TOO_LONG = f"This is too long: the limit is {MAX_ROWS:,} rows"
TOO_WIDE = f"This is too large: the limit is {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
# Controls that other programs write between words, such as Word's line break.
_GAPS = dict.fromkeys(map(ord, "\v\f\x1c\x1d\x1e\x1f\x85"), " ")

Line = tuple[int, list[str]]


@dataclass
class Sheet:
    """The rows that hold something, each with its number and all of one width."""

    name: str
    rows: list[Line]
    hidden: bool = False
    broken_formulas: bool = False
    """Whether its workbook has formulas with no result, which come through as blanks."""
    dots_group: bool = False
    """Whether its separator marks it as from a country that writes a thousand as 1.000."""


class _Cleaned(dict[str, str]):
    """Each text is cleaned once, and the cells that hold it share one string."""

    def __init__(self) -> None:
        self.spell = Spellings()

    def __missing__(self, cell: str) -> str:
        text = cell
        if not text.isascii():
            text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
        text = text.strip()
        if text.startswith(("'", '="')):
            text = text.strip("'").removeprefix('="').removesuffix('"')
        if not text.isprintable() or REPLACEMENT in text:
            text = self.spell(text.translate(_GAPS))
        self[cell] = text
        return text


def tidied(rows: Iterable[list[str]]) -> list[Line]:
    clean = _Cleaned().__getitem__
    lines = []
    for number, row in enumerate(rows, 1):
        if any(row) and any(cells := list(map(clean, row))):
            while not cells[-1]:
                cells.pop()
            lines.append((number, cells))
    width = max((len(cells) for _, cells in lines), default=0)
    if width > MAX_COLUMNS or width * len(lines) > MAX_CELLS:
        raise InputError(TOO_WIDE)
    for _, cells in lines:
        cells += [""] * (width - len(cells))
    return lines
