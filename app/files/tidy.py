"""Tidy records: one row a year. The grid, the API and CSV files all speak this."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from app.files.numbers import plain_number
from app.files.writer import csv_text
from simcore import Count, Cull, InputError, Records
from simcore.base.fields import Year
from simcore.errors import InputErrors, faults, quoted

Row = dict[str, int | float | str | None]

COUNT_COLUMNS = {
    f"count_{field}": field for field in ("stags", "hinds", "calves", "unclassified", "total")
} | {"timing": "timing", "count_cv": "cv"}
CULL_COLUMNS = {
    f"cull_{field}": field
    for field in ("stags", "hinds", "calves", "total", "milk_hinds", "yeld_hinds")
}
_LAST = ("timing", "count_cv", "cull_milk_hinds", "cull_yeld_hinds")
COLUMNS = ("year", *(c for c in (*COUNT_COLUMNS, *CULL_COLUMNS) if c not in _LAST), *_LAST)
AGED = re.compile(r"cull_(stags|hinds)_aged_(\d{1,2})")

_YEAR: TypeAdapter[int] = TypeAdapter(Year)
_SAYS_NOTHING = {"count_unclassified": 0, "timing": "spring"}
_THOUSANDS_OR_FRACTION = re.compile(r"\s*[1-9]\d{0,2}\.\d{3}\s*")


def is_column(name: str) -> bool:
    return name in COLUMNS or bool(AGED.fullmatch(name))


def rows_of(records: Records) -> list[Row]:
    """Every row has all of `COLUMNS`, and a column for each age that was shot in that year."""
    counts, culls = records.count_in, records.cull_in
    rows = []
    for year in records.years:
        row: Row = dict.fromkeys(COLUMNS) | {"year": year}
        for tally, columns in ((counts.get(year), COUNT_COLUMNS), (culls.get(year), CULL_COLUMNS)):
            row |= {column: getattr(tally, field, None) for column, field in columns.items()}
        for kind, ages in culls[year].ages if year in culls else ():
            row |= {f"cull_{kind}_aged_{age}": number for age, number in ages.items()}
        rows.append(row)
    return rows


def says_something(column: str, value: object) -> bool:
    return value is not None and value != _SAYS_NOTHING.get(column)


def used_columns(rows: list[Row]) -> list[str]:
    used = {column for row in rows for column, cell in row.items() if says_something(column, cell)}
    aged = sorted((m[1] != "stags", int(m[2]), m[0]) for c in used if (m := AGED.fullmatch(c)))
    return [c for c in COLUMNS if c in used or c == "year"] + [column for *_, column in aged]


def to_csv(records: Records) -> str:
    rows = rows_of(records)
    columns = used_columns(rows)
    return csv_text(columns, ([row.get(column) for column in columns] for row in rows))


def parse_row(cells: Mapping[str, str]) -> tuple[int, Count | None, Cull | None]:
    """One row of text. Each fault that is raised has its column as its `field`."""
    given: dict[str, Any] = {}
    errors = []
    for column, text in cells.items():
        if column not in ("year", "count_cv") and _THOUSANDS_OR_FRACTION.fullmatch(text):
            plain = text.strip().replace(".", "")
            errors.append(
                InputError(f"{quoted(text)} is not a whole number. Is it {plain}?", column)
            )
        elif (value := plain_number(text)) is not None:
            given[column] = value.lower() if column == "timing" else value
    if "year" not in given:
        raise InputErrors([InputError("This row has no year", "year"), *errors])
    try:
        year = _YEAR.validate_python(given["year"])
    except ValidationError:
        not_a_year = InputError(f"{quoted(given['year'])} is not a year, such as 2024", "year")
        raise InputErrors([not_a_year, *errors]) from None

    def build(kind: Any, columns: dict[str, str], **more: Any) -> Any:
        fields = {field: given[column] for column, field in columns.items() if column in given}
        if not more and all(
            str(_SAYS_NOTHING.get(c)) == given[c] or c in ("timing", "count_cv")
            for c in columns.keys() & given.keys()
        ):
            return None
        try:
            return kind(year=year, **fields, **more)
        except ValidationError as error:
            errors.extend(InputError(f.message, _column(f.field, columns)) for f in faults(error))

    ages: dict[str, dict[str, str]] = {}
    for column, value in given.items():
        if aged := AGED.fullmatch(column):
            ages.setdefault(aged[1], {})[aged[2]] = value
    count = build(Count, COUNT_COLUMNS)
    cull = build(Cull, CULL_COLUMNS, **({"ages": ages} if ages else {}))
    if errors:
        raise InputErrors(errors)
    return year, count, cull


def _column(field: str, columns: dict[str, str]) -> str:
    match field.split("."):
        case ["ages", kind, age, *_]:
            return f"cull_{kind}_aged_{age}"
        case ["ages", kind]:
            return f"cull_{kind}"
    return next((column for column in columns if columns[column] == field), next(iter(columns)))
