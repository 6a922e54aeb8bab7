"""From the text of cells to the fields of a record, going by the record's own definition."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from app.files.cells.numbers import plain_number
from simcore.errors import InputError, InputErrors, quoted

_THOUSANDS_OR_FRACTION = re.compile(r"\s*[1-9]\d{0,2}\.\d{3}\s*")
# What `writer` puts before text that a spreadsheet would run.
_DEFUSED = re.compile(r"(^|;)'(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for each in get_args(annotation):
            yield from _parts(each)


def choices_of(kind: type[BaseModel], field: str) -> tuple[str, ...]:
    """Empty unless the field is one of a few words."""
    parts = _parts(kind.model_fields[field].annotation)
    return next((get_args(each) for each in parts if get_origin(each) is Literal), ())


def is_a(of: type, kind: type[BaseModel], field: str) -> bool:
    return any(each is of for each in _parts(kind.model_fields[field].annotation))


def parse_cells(kind: type[BaseModel], cells: Mapping[str, str]) -> dict[str, str]:
    """Those that are not blank, ready to be validated."""
    given, errors = {}, []
    for field, text in cells.items():
        if is_a(str, kind, field):
            value = _DEFUSED.sub(r"\1", text.strip()) or None
        elif is_a(int, kind, field) and _THOUSANDS_OR_FRACTION.fullmatch(text):
            plain, value = text.strip().replace(".", ""), None
            errors.append(
                InputError(f"{quoted(text)} is not a whole number. Is it {plain}?", field)
            )
        elif (value := plain_number(text)) and choices_of(kind, field):
            value = "_".join(value.lower().split())
        if value is not None:
            given[field] = value
    if errors:
        raise InputErrors(errors)
    return given
