"""Files in Hindsight's own formats, which need no interpreting: JSON, and tidy records."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import from_json

from app.files.cells.sheets import Sheet
from app.files.formats import tidy
from app.files.reading import Reading
from simcore import InputError, Records
from simcore.errors import faults

_MOST_FAULTS = 20
# A file with only these columns goes the usual way, which also mends what people do to it.
_PLAIN = tuple(
    c for c in tidy.COLUMNS if c not in ("count_method", "count_unclassified_are", "cull_complete")
)


def as_json(content: bytes) -> Reading | None:
    content = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    if not content.startswith(b"{"):
        return None
    try:
        document = from_json(content, allow_inf_nan=False)
    except ValueError as error:
        raise InputError(f"This is not JSON: {error}") from None
    if "format" in document:
        raise InputError("This is an estate file. Open it from the list of estates")
    return _checked(document)


def as_tidy(sheets: list[Sheet]) -> Reading | None:
    (_, headings), *lines = sheets[0].rows
    columns = [heading.strip().lower() for heading in headings]
    plain = all(column in _PLAIN or tidy.AGED.fullmatch(column) for column in columns)
    if (
        plain
        or sheets[1:]
        or len(set(columns)) < len(columns)
        or not all(map(tidy.is_column, columns))
    ):
        return None
    found: dict[str, list[Any]] = {"counts": [], "culls": [], "observations": []}
    problems = []
    for number, line in lines:
        try:
            _, count, cull = tidy.parse_row(cells := dict(zip(columns, line, strict=True)))
            found["observations"] += tidy.parse_observations(cells)
            found["counts"] += [count] if count else []
            found["culls"] += [cull] if cull else []
        except InputError as error:
            problems += [f"Row {number}, {each.field}: {each.message}" for each in faults(error)]
    return Reading(faults=problems[:_MOST_FAULTS]) if problems else _checked(found)


def _checked(document: Any) -> Reading:
    try:
        records = Records.model_validate(document)
    except ValidationError as error:
        found = faults(error, document)[:_MOST_FAULTS]
        return Reading(faults=[": ".join(filter(None, [f.field, f.message])) for f in found])
    if not records.years:
        return Reading(faults=["There are no records in it"])
    return Reading(records=records, tidy=True)
