"""From bytes to sheets of text cells, within the limits."""

import codecs
import csv
import io
import json
import re
import subprocess
import sys
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from app.files.cells.vocabulary import meaning
from app.settings import MAX_ROWS, MAX_UPLOAD_BYTES
from simcore import InputError
from simcore.base.plain_text import REPLACEMENT, Spellings, plain_text

MAX_UNPACKED_BYTES = 200 * 2**20
MAX_CELLS = 10_000_000
MAX_COLUMNS = 1000
_ROOM_FOR_HEADINGS = 20
_WORKBOOK_SECONDS = 60
_SAMPLE = 50_000

_NOT_A_SPREADSHEET = "This is not a spreadsheet that can be read. Save it as CSV, xlsx, xls or ods"
_DAMAGED = "This workbook is damaged, locked with a password or not a spreadsheet. Save it as CSV"
_TOO_LONG = f"This is too long: the limit is {MAX_ROWS:,} rows"
_TOO_WIDE = f"This is too large: the limit is {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"

_NO_RESULT = (b' t="e"', b"</f></c>", b"</f><v></v>", b"</f><v/>", b"</f><v />")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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


def sheets_in(content: bytes) -> list[Sheet]:
    if len(content) > MAX_UPLOAD_BYTES:
        raise InputError(f"This is too large: the limit is {MAX_UPLOAD_BYTES >> 20} MB")
    broken = content.startswith(b"PK\x03\x04") and _check_packed(content)
    is_workbook = content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    sheets = _workbook(content) if is_workbook else [_delimited(_decoded(content))]
    if sum(len(sheet.rows) for sheet in sheets) > MAX_ROWS + _ROOM_FOR_HEADINGS:
        raise InputError(_TOO_LONG)
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError("There are no records in it")
    sheets[0].broken_formulas = broken
    return sheets


def _check_packed(content: bytes) -> bool:
    """Refuses what is past a limit before any cell is parsed. True if a formula has no result."""
    rows, broken = 0, False
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"This is too large: the limit is {MAX_UNPACKED_BYTES >> 20} MB unpacked"
                )
            for member in archive.infolist():
                with archive.open(member) as stream:
                    while chunk := stream.read(2**20):
                        broken = broken or any(mark in chunk for mark in _NO_RESULT)
                        rows += chunk.count(b"</c></row>")
                        rows += chunk.count(b"</table:table-cell></table:table-row>")
                        if rows > MAX_ROWS + _ROOM_FOR_HEADINGS:
                            raise InputError(_TOO_LONG)
    except InputError:
        raise
    except Exception:  # Each of the decompressors has errors of its own.
        raise InputError(_DAMAGED) from None
    return broken


def _workbook(content: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook.py")), str(MAX_CELLS)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_WORKBOOK_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise InputError(_DAMAGED) from None
    if done.returncode:
        too_large = re.search(b"memory allocation|MemoryError|limit exceeded", done.stderr)
        raise InputError(_TOO_WIDE if too_large else _DAMAGED)
    return [
        Sheet(plain_text(name), _tidied(rows), hidden)
        for name, hidden, rows in map(json.loads, done.stdout.splitlines())
    ]


def _decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:2000].rstrip(b"\0")
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or _code_page(content), "replace")
    else:
        with suppress(UnicodeError):  # UTF-8 that was opened as Windows text, and saved again.
            text = text.lstrip("\ufeff").encode("cp1252").decode("utf-8")
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if re.search(r"[\0-\x08\x0e-\x19]", text[:_SAMPLE]) or re.match(r"\s*(%PDF|<[?!h]|\{)", text):
        raise InputError(_NOT_A_SPREADSHEET)
    return text


def _code_page(content: bytes) -> str:
    """Windows, unless the Mac's or DOS's letters make more of it into words that are known."""

    def sense(encoding: str) -> int:
        text = content[:_SAMPLE].decode(encoding, "replace")
        words = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
        known = sum(not meaning(word).rest for word in words)
        return known + len(set(re.findall(r"\d\xa0\d|\d–\d|[,;\t][–—][,;\t]", text)))

    mostly = content[:_SAMPLE].decode("utf-8", "replace")
    if len(re.findall("[\xa0-\u017f]", mostly)) > mostly.count("\ufffd"):
        return "utf-8"
    return max(("cp1252", "mac_roman", "cp850"), key=sense)


def _delimited(text: str) -> Sheet:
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
        raise InputError(_TOO_WIDE)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + _ROOM_FOR_HEADINGS:
        filled = filter(any, _split(text, separator))
        if next(islice(filled, MAX_ROWS + _ROOM_FOR_HEADINGS, None), None):
            raise InputError(_TOO_LONG)
    rows = _tidied(_split(text, separator))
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


def _tidied(rows: Iterable[list[str]]) -> list[Line]:
    clean = _Cleaned().__getitem__
    lines = []
    for number, row in enumerate(rows, 1):
        if any(row) and any(cells := list(map(clean, row))):
            while not cells[-1]:
                cells.pop()
            lines.append((number, cells))
    width = max((len(cells) for _, cells in lines), default=0)
    if width > MAX_COLUMNS or width * len(lines) > MAX_CELLS:
        raise InputError(_TOO_WIDE)
    for _, cells in lines:
        cells += [""] * (width - len(cells))
    return lines
