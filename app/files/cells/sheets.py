"""From bytes to sheets of text cells, within the limits."""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from app.files.cells.delimited import delimited_sheet
from app.files.cells.encodings import decoded
from app.files.cells.excel_xml import excel_xml_sheets, is_excel_xml
from app.files.cells.grid import (
    DAMAGED,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    NOT_A_SPREADSHEET,
    TOO_LONG,
    TOO_WIDE,
    Line,
    Sheet,
    tidied,
)
from app.files.cells.html_tables import html_sheets, is_html
from app.settings import MAX_ROWS, MAX_UPLOAD_BYTES
from simcore import InputError
from simcore.base.plain_text import plain_text

__all__ = [
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_ROWS",
    "MAX_UNPACKED_BYTES",
    "MAX_UPLOAD_BYTES",
    "Line",
    "Sheet",
    "sheets_in",
]

MAX_UNPACKED_BYTES = 200 * 2**20
_WORKBOOK_SECONDS = 60
_SAMPLE = 50_000
_NO_RESULT = (b' t="e"', b"</f></c>", b"</f><v></v>", b"</f><v/>", b"</f><v />")


def sheets_in(content: bytes) -> list[Sheet]:
    if len(content) > MAX_UPLOAD_BYTES:
        raise InputError(f"This is too large: the limit is {MAX_UPLOAD_BYTES >> 20} MB")
    broken = content.startswith(b"PK\x03\x04") and _check_packed(content)
    is_workbook = content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    sheets = _workbook(content) if is_workbook else _in_text(decoded(content))
    if sum(len(sheet.rows) for sheet in sheets) > MAX_LINES:
        raise InputError(TOO_LONG)
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError("There are no records in it")
    sheets[0].broken_formulas |= broken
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
                        if rows > MAX_LINES:
                            raise InputError(TOO_LONG)
    except InputError:
        raise
    except Exception:  # Each of the decompressors has errors of its own.
        raise InputError(DAMAGED) from None
    return broken


def _workbook(content: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook.py")), str(MAX_CELLS)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_WORKBOOK_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise InputError(DAMAGED) from None
    if done.returncode:
        too_large = re.search(b"memory allocation|MemoryError|limit exceeded", done.stderr)
        raise InputError(TOO_WIDE if too_large else DAMAGED)
    return [
        Sheet(plain_text(name), tidied(rows), hidden)
        for name, hidden, rows in map(json.loads, done.stdout.splitlines())
    ]


def _in_text(text: str) -> list[Sheet]:
    start = text[:_SAMPLE]
    if re.search(r"[\0-\x08\x0e-\x19]", start):
        raise InputError(NOT_A_SPREADSHEET)
    if is_excel_xml(start):
        return excel_xml_sheets(text)
    if is_html(start):
        return html_sheets(text)
    if re.match(r"\s*(%PDF|<[?!h]|\{)", text):
        raise InputError(NOT_A_SPREADSHEET)
    return [delimited_sheet(text)]
