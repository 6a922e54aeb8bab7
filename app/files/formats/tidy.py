"""Tidy records: one row a year. The grid, the API and CSV files all speak this.

A column is a record's prefix and one of its fields. The prefix of an observation is its kind, with
a number from a year's second on: `sample_hinds`, `sample2_hinds`. A further count is `count2`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from app.files.cells.numbers import plain_number
from app.files.formats.fields import parse_cells
from app.files.writing.spreadsheets import csv_text
from simcore import Count, Cull, InputError, Records
from simcore.base.fields import Year
from simcore.errors import InputErrors, faults, quoted
from simcore.observations import OBSERVATIONS, Observation

Row = dict[str, bool | int | float | str | None]


def fields_of(kind: type[BaseModel]) -> list[str]:
    return [name for name in kind.model_fields if name not in ("kind", "year", "ages")]


COUNT_COLUMNS = {name if name == "timing" else f"count_{name}": name for name in fields_of(Count)}
CULL_COLUMNS = {f"cull_{name}": name for name in fields_of(Cull)}
_FIRST = (
    "year",
    *(f"count_{name}" for name in ("stags", "hinds", "calves", "unclassified", "total")),
    *(f"cull_{name}" for name in ("stags", "hinds", "calves", "total")),
)
COLUMNS = (*_FIRST, *(c for c in (*COUNT_COLUMNS, *CULL_COLUMNS) if c not in _FIRST))
AGED = re.compile(r"cull_(stags|hinds)_aged_(\d{1,2})")

_OBSERVED = re.compile(rf"(({'|'.join(OBSERVATIONS)})([1-9]\d{{0,3}})?)_(\w+)")
_YEAR: TypeAdapter[int] = TypeAdapter(Year)
_SAYS_NOTHING = {"count_unclassified": 0, "timing": "spring", "cull_complete": True}


def is_column(name: str) -> bool:
    return name in COLUMNS or bool(AGED.fullmatch(name) or _observed(name))


def rows_of(records: Records) -> list[Row]:
    """Every row has all of `COLUMNS`, and those of its own year's ages and observations."""
    counts, culls = records.count_in, records.cull_in
    rows: dict[int, Row] = {}
    for year in records.years:
        rows[year] = row = dict.fromkeys(COLUMNS) | {"year": year}
        for tally, columns in ((counts.get(year), COUNT_COLUMNS), (culls.get(year), CULL_COLUMNS)):
            row |= {column: getattr(tally, field, None) for column, field in columns.items()}
        for kind, ages in culls[year].ages if year in culls else ():
            row |= {f"cull_{kind}_aged_{age}": number for age, number in ages.items()}
    so_far: Counter[tuple[int, str]] = Counter()
    for each in records.observations:
        so_far[each.year, each.kind] += 1
        nth = so_far[each.year, each.kind] + (each.kind == "count")
        given = each.model_dump(exclude={"kind", "year"}, exclude_none=True)
        rows[each.year] |= {f"{each.kind}{nth if nth > 1 else ''}_{n}": v for n, v in given.items()}
    return list(rows.values())


def says_something(column: str, value: object) -> bool:
    return value is not None and value != _SAYS_NOTHING.get(column)


def used_columns(rows: list[Row]) -> list[str]:
    used = {column for row in rows for column, cell in row.items() if says_something(column, cell)}
    aged = sorted((m[1] != "stags", int(m[2]), m[0]) for c in used if (m := AGED.fullmatch(c)))
    observed = sorted(
        (
            list(OBSERVATIONS).index(m[2]),
            int(m[3] or 1),
            fields_of(OBSERVATIONS[m[2]]).index(m[4]),
            m[0],
        )
        for c in used
        if (m := _observed(c))
    )
    return [c for c in COLUMNS if c in used or c == "year"] + [
        str(c[-1]) for c in (*aged, *observed)
    ]


def to_csv(records: Records) -> str:
    rows = rows_of(records)
    columns = used_columns(rows)
    return csv_text(columns, ([row.get(column) for column in columns] for row in rows))


def parse_year(text: str) -> int:
    if (given := plain_number(text)) is None:
        raise InputError("This row has no year", "year")
    try:
        return _YEAR.validate_python(given)
    except ValidationError:
        raise InputError(f"{quoted(given)} is not a year, such as 2024", "year") from None


def parse_row(cells: Mapping[str, str]) -> tuple[int, Count | None, Cull | None]:
    """One row of text. Each fault that is raised has its column as its `field`."""
    year, errors = parse_year(cells.get("year", "")), list[InputError]()
    ages: dict[str, dict[str, str]] = defaultdict(dict)
    for column, text in cells.items():
        if (aged := AGED.fullmatch(column)) and (number := plain_number(text)) is not None:
            ages[aged[1]][aged[2]] = number
    count = _built(Count, year, cells, COUNT_COLUMNS, errors)
    cull = _built(Cull, year, cells, CULL_COLUMNS, errors, **({"ages": ages} if ages else {}))
    if errors:
        raise InputErrors(errors)
    return year, count, cull


def parse_observations(cells: Mapping[str, str]) -> list[Observation]:
    """The rest of the same row."""
    year, errors = parse_year(cells.get("year", "")), list[InputError]()
    columns: dict[tuple[str, int], dict[str, str]] = defaultdict(dict)
    for match in filter(None, map(_observed, cells)):
        columns[match[2], int(match[3] or 1)][match[0]] = match[4]
    found = [
        _built(OBSERVATIONS[key[0]], year, cells, columns[key], errors) for key in sorted(columns)
    ]
    if errors:
        raise InputErrors(errors)
    return [each for each in found if each]


def _observed(column: str) -> re.Match[str] | None:
    match = _OBSERVED.fullmatch(column)
    known = match and match[1] != "count" and match[4] in fields_of(OBSERVATIONS[match[2]])
    return match if known else None


def _built(
    kind: Any,
    year: int,
    cells: Mapping[str, str],
    columns: dict[str, str],
    errors: list[InputError],
    **more: Any,
) -> Any:
    """None where the cells say no more than a blank row of the grid does."""
    try:
        given = parse_cells(
            kind, {field: cells.get(column, "") for column, field in columns.items()}
        )
        usual = {name: str(kind.model_fields[name].default).lower() for name in given}
        if not more and all(
            given[name].lower() == usual[name] or name == "timing" for name in given
        ):
            return None
        return kind(year=year, **given, **more)
    except (ValidationError, InputError) as error:
        errors.extend(InputError(f.message, _column(f.field, columns)) for f in faults(error))


def _column(field: str, columns: dict[str, str]) -> str:
    match field.split("."):
        case ["ages", kind, age, *_]:
            return f"cull_{kind}_aged_{age}"
        case ["ages", kind]:
            return f"cull_{kind}"
    return next((column for column in columns if columns[column] == field), next(iter(columns)))
