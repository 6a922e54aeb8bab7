"""A workbook's cells as text: bytes in on standard input, and a line of JSON out for each sheet.

This runs as a process of its own. A damaged or far-flung workbook can make the library ask for
more memory than there is, which ends the process that asks.
"""

import contextlib
import datetime
import io
import json
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 2**30


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.date().isoformat()
    return str(cell)


def main(most_cells: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        most_cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if most_cells < 0:
            sys.exit("memory allocation")
        rows = sheet.to_python(skip_empty_area=False)
        for row in rows:
            row[:] = map(sys.intern, map(_text, row))
        print(json.dumps([about.name, about.visible != SheetVisibleEnum.Visible, rows]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
