"""A plain table with one row of known headings, such as a survey's sightings."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from pydantic import ValidationError

from app.files.cells.numbers import plain_number
from app.files.cells.sheets import Line, sheets_in
from app.files.cells.vocabulary import fold, is_not_known
from simcore.errors import InputError, InputErrors, Notice, faults, notice, quoted

_HEADINGS_WITHIN = 30
_MOST_FAULTS = 10
_UNITS = {
    "km2": ("km 2", "sq km", "sqkm", "square km", "square kilometres"),
    "m2": ("m 2", "sq m"),
    "km": ("km", "kilometres", "kilometers"),
    "m": ("m", "metres", "meters"),
    "ha": ("ha", "hectares"),
}
# Both 1,5 and 0,125 can only be fractions, where 1,125 might be a thousand and more.
_SURELY_DECIMAL_COMMA = re.compile(r"-?([\d.]+,(\d{1,2}|\d{4,})|0,\d+)")
_SURELY_DECIMAL_POINT = re.compile(r"-?([\d,]*\.(\d{1,2}|\d{4,})|0\.\d+)")
_DOTTED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?")

Row = dict[str, str]


@dataclass
class Flat:
    """`headings` and `units` are by role, and hold what the file itself calls each column.

    `spare` has the columns with no role, each as its heading and its cells by row number.
    `other_sheets` names the sheets that have the same roles, and were not read.
    """

    name: str
    headings: dict[str, str]
    units: dict[str, str]
    rows: list[tuple[int, Row]]
    spare: list[tuple[str, dict[int, str]]] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)
    _faults: list[InputError] = field(default_factory=list)

    @cached_property
    def filled(self) -> set[str]:
        """The roles that have something in their column."""
        return {r for r in self.headings if not all(is_not_known(row[r]) for _, row in self.rows)}

    @cached_property
    def _decimal_comma(self) -> bool:
        cells = {cell for _, row in self.rows for cell in row.values()}
        return any(map(_SURELY_DECIMAL_COMMA.fullmatch, cells)) and not any(
            map(_SURELY_DECIMAL_POINT.fullmatch, cells)
        )

    def number(self, row: Row, role: str) -> float | None:
        return self.figure(row.get(role, ""), role)

    def figure(self, text: str, role: str = "") -> float | None:
        if is_not_known(text):
            return None
        plain = text.replace("−", "-")
        if self._decimal_comma:
            plain = plain.replace(".", "") if _DOTTED.fullmatch(plain) else plain
            plain = plain.replace(",", ".")
        try:
            if math.isfinite(number := float((plain_number(plain) or "").replace("_", "?"))):
                return number
        except ValueError:
            pass
        raise InputError(f"{quoted(text)} is not a number", role)

    @contextmanager
    def checking(self, row: int, roles: Mapping[str, str] = {}) -> Iterator[None]:
        """Note a row's faults and carry on. `roles` names the column of a renamed field."""
        try:
            yield
        except (InputError, ValidationError) as error:
            for fault in faults(error):
                heading = self.headings.get(roles.get(fault.field, fault.field))
                place = f"Row {row}, {quoted(heading)}" if heading else f"Row {row}"
                self._faults.append(self.refusal(f"{place}: {fault.message}"))
            if len(self._faults) >= _MOST_FAULTS:
                self.finish()

    def unread(self, but: Collection[str] = ()) -> Iterator[Notice]:
        """Of the columns of numbers, and the sheets, that were passed over. `but` has keys."""
        unused = [
            quoted(heading) if heading else "a column with no heading"
            for heading, cells in self.spare
            if column_key(heading) not in but and self._of_numbers(list(cells.values()))
        ]
        if unused:
            yield notice("unused_columns", headings=unused)
        if self.other_sheets:
            yield notice("unused_sheets", sheets=[quoted(name) for name in self.other_sheets])

    def _of_numbers(self, cells: list[str]) -> bool:
        """Whether most of it is numbers, other than those of the rows themselves."""
        if cells == [str(n + 1) for n in range(len(cells))]:
            return False
        lead = 0
        for cell in set(cells):
            try:
                lead += self.figure(cell) is not None
            except InputError:
                lead -= 1
        return lead > 0

    def finish(self) -> None:
        if self._faults:
            raise InputErrors(self._faults) from None

    def refusal(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}", "file")


def column_key(heading: str) -> str:
    """What an answer calls a column."""
    return fold(heading[:100]).replace(" ", "_")


def flat_table(
    content: bytes, name: str, roles: Mapping[str, Collection[str]], told: Mapping[str, str] = {}
) -> Flat:
    """The table under the row that names the most roles. A role's spellings are best first.

    `told` gives a role for a column's key, whatever its heading says. Any other word sets it aside.
    """
    try:
        sheets = sheets_in(content)
    except InputError as error:
        raise InputError(f"{name}: {error.message}", "file") from None
    spellings = {
        fold(spelling).replace(" ", ""): (role, rank)
        for role, each in roles.items()
        for rank, spelling in enumerate(each)
    }
    told = {key: role if role in roles else "" for key, role in told.items()}
    candidates = [
        (_columns(line, spellings, told), sheet, at)
        for sheet in [sheet for sheet in sheets if not sheet.hidden] or sheets
        for at, line in enumerate(sheet.rows[:_HEADINGS_WITHIN])
    ]
    columns, sheet, at = max(candidates, key=lambda candidate: len(candidate[0]))
    top = sheet.rows[at][1]
    rows = [
        (number, row)
        for number, cells in sheet.rows[at + 1 :]
        if cells != top and any((row := {r: cells[c] for r, (c, _) in columns.items()}).values())
    ]
    headings = {role: top[column] for role, (column, _) in columns.items()}
    units = {role: unit for role, (_, unit) in columns.items() if unit}
    used, lines = {column for column, _ in columns.values()}, dict(sheet.rows)
    spare = [
        (heading, {number: lines[number][column] for number, _ in rows})
        for column, heading in enumerate(top)
        if column not in used
    ]
    alike = [
        s.name for found, s, _ in candidates if s is not sheet and found.keys() == columns.keys()
    ]
    return Flat(name, headings, units, rows, spare, list(dict.fromkeys(alike)))


def _columns(
    line: Line, spellings: Mapping[str, tuple[str, int]], told: Mapping[str, str]
) -> dict[str, tuple[int, str]]:
    """For each role that the line names, its column and any unit in its heading."""
    found = []
    for column, cell in enumerate(line[1]):
        words, unit = _without_unit(fold(cell[:100]))
        known = spellings.get(words.replace(" ", ""))
        if told and (role := told.get(column_key(cell))) is not None:
            known = (role, -1) if role else None
        if known:
            found.append((known[1], column, known[0], unit))
    return {role: (column, unit) for _, column, role, unit in sorted(found, reverse=True)}


def _without_unit(words: str) -> tuple[str, str]:
    for unit, spellings in _UNITS.items():
        for spelling in spellings:
            if words.endswith(f" {spelling}"):
                return words.removesuffix(f" {spelling}").removesuffix(" in"), unit
    return words, ""
