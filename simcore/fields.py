"""The kinds of value that inputs are made of, each with its limits."""

import re
import unicodedata
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
)

from simcore.errors import InputError
from simcore.limits import MAX_AGE, MAX_ANIMALS, MAX_ID, MAX_SEED, MAX_SIMULATIONS

_CONTROLS = r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f"
_SURROGATES = r"\ud800-\udfff"
_NONCHARACTERS = r"\ufdd0-\ufdef" + "".join(
    rf"\U{plane:04x}fffe\U{plane:04x}ffff" for plane in range(17)
)
_NOT_TEXT = re.compile(f"[{_CONTROLS}{_SURROGATES}{_NONCHARACTERS}]")


def plain_text(text: str) -> str:
    """The text with U+FFFD in place of each character that cannot safely be stored or drawn.

    Those are the controls other than tab, line feed and carriage return, the surrogates, and
    Unicode's noncharacters. Postgres refuses NUL, UTF-8 has no surrogates, and XML, of which charts
    and workbooks are made, forbids U+FFFE, U+FFFF and most controls. The length does not change.
    """
    return _NOT_TEXT.sub("\N{REPLACEMENT CHARACTER}", text)


class Input(BaseModel):
    """Something that a user wrote. A misspelt field is refused, never passed over."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is not a number")
    return value


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise InputError("This must be one line of ordinary text")
    return text


NUMERIC = BeforeValidator(_not_a_truth_value)

Animals = Annotated[int, Field(ge=0, le=MAX_ANIMALS), NUMERIC]
Age = Annotated[int, Field(ge=0, le=MAX_AGE), NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), NUMERIC]
Seen = Annotated[float, Field(ge=0.01, le=1), NUMERIC]
Year = Annotated[int, Field(ge=1000, le=2999), NUMERIC]
AreaKm2 = Annotated[float, Field(ge=0.01, le=10_000_000), NUMERIC]
RowId = Annotated[int, Field(ge=1, le=MAX_ID), NUMERIC]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), NUMERIC]
Simulations = Annotated[int, Field(ge=1, le=MAX_SIMULATIONS), NUMERIC]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_one_line),
]
