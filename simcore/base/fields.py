"""The kinds of value that inputs are made of, each with its limits."""

import unicodedata
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

from simcore.base.limits import MAX_AGE, MAX_ANIMALS, MAX_ID, MAX_SEED, MAX_SIMULATIONS
from simcore.base.plain_text import Spellings, plain_json, plain_text
from simcore.errors import InputError


class Input(BaseModel):
    """Something that a user wrote. A misspelt field is refused, never passed over."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Roster(Input):
    """An input that lists things by name. The rule for text never makes two of its names one."""

    @model_validator(mode="before")
    @classmethod
    def _names_stay_apart(cls, given: Any) -> Any:
        spell = Spellings()
        try:
            return plain_json(given, lambda text: text if _has_controls(text) else spell(text))
        except RecursionError:
            raise InputError("This is nested too deeply") from None


def _has_controls(text: str) -> bool:
    return any(unicodedata.category(character) in ("Cc", "Cs") for character in text)


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is not a number")
    return value


def _one_line(text: str) -> str:
    if _has_controls(text):
        raise InputError("This must be one line of ordinary text")
    return plain_text(text)


def is_none(value: object) -> bool:
    return value is None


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
Text = Annotated[str, AfterValidator(plain_text)]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_one_line),
]
