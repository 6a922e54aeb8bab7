"""CSV and its kin: text whose cells are set apart by a separator, or by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from app.files.cells.grid import MAX_CELLS, MAX_LINES, TOO_LONG, TOO_WIDE, Line, Sheet, tidied
from simcore import InputError

_SAMPLE = 50_000


def delimited_sheet(text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        text = text[declared.end() :]
    scores = {mark: _clean_cells(text[:_SAMPLE], mark) for mark in ",;\t|"}
    separator = max(scores, key=lambda mark: scores[mark])
    if declared and declared[1] not in '"\r':
        separator = declared[1]
    elif not scores[separator]:
        gap = r" {2,}" if re.search(r"\S {2,}\S", text[:_SAMPLE]) else " "
        text, separator = re.sub(gap, "\t", re.sub(r"(?m)^ +", "", text)), "\t"
    if text.count(separator) > MAX_CELLS:
        raise InputError(TOO_WIDE)
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        filled = filter(any, _split(text, separator))
        if next(islice(filled, MAX_LINES, None), None):
            raise InputError(TOO_LONG)
    rows = tidied(_split(text, separator))
    if '"' in text:
        _check_quotes(rows, separator)
    return Sheet("", rows, dots_group=separator in ";\t")


def _split(text: str, separator: str) -> Iterator[list[str]]:
    try:
        lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
        yield from csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    except csv.Error:
        raise InputError("A cell is far too long. Is a quotation mark left open?") from None


def _clean_cells(sample: str, separator: str) -> int:
    """How many cells the separator sets apart that have no other separator left in them."""
    rows = [row for row in islice(_split(sample, separator), 200) if len(row) > 1]
    return sum(not re.search(r"[;\t|]|,\S.*,", cell.strip()) for row in rows for cell in row)


def _check_quotes(rows: list[Line], separator: str) -> None:
    """A quotation mark that is left open swallows the rows below it."""
    for number, cells in rows:
        if "\n" in "".join(cells):
            for line in (line for cell in cells for line in cell.split("\n")[1:]):
                if line.count(separator) >= max(1, len(cells) - 2) and re.search(r"\d", line):
                    raise InputError(f"Row {number} has a quotation mark that is never closed")
