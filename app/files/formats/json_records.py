"""Records as JSON, which needs no interpreting."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import from_json

from app.files.reading import Reading
from simcore import InputError, Records
from simcore.errors import faults

_MOST_FAULTS = 20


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


def _checked(document: Any) -> Reading:
    try:
        records = Records.model_validate(document)
    except ValidationError as error:
        found = faults(error, document)[:_MOST_FAULTS]
        return Reading(faults=[": ".join(filter(None, [f.field, f.message])) for f in found])
    if not records.years:
        return Reading(faults=["There are no records in it"])
    return Reading(records=records, tidy=True)
