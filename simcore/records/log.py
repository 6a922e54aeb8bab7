"""A stalker's log: each carcass and outing, and what they add to a season's records."""

import datetime
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AliasChoices, BeforeValidator, Field, StrictBool, model_validator

from simcore.base.fields import NUMERIC, Input, Name
from simcore.classes import KINDS
from simcore.errors import InputError, quoted
from simcore.records import Cull

Animal = Literal["stag", "hind", "calf"]
Cause = Literal["shot", "found_dead", "road", "other"]
Land = Literal["open_range", "woodland", "agriculture"]
Weighed = Literal["larder", "dressed"]

KIND_OF: dict[str, str] = {"stag": "stags", "hind": "hinds", "calf": "calves"}
RECORD_OF: dict[str, str] = {
    "shot": "cull",
    "found_dead": "deaths",
    "road": "losses",
    "other": "losses",
}
OLDEST, FIRST_YEAR = 30, 1900
# A dressed carcass also lacks its head, feet and organs. The larder weight was 27–33% more on
# Scarba (Mitchell and Crisp 1981).
LARDER_PER_KG: dict[str, float] = {"larder": 1.0, "dressed": 1.3}
_SEX_OF = {"stag": "male", "hind": "female"}


def season_of(day: datetime.date) -> int:
    return day.year - (day.month < 4)


def winter_of(day: datetime.date) -> int:
    """A deer that is found dead by June died in the winter that ended the season before."""
    return day.year - (day.month < 7)


def _a_day(given: Any) -> Any:
    if isinstance(given, datetime.date):
        return given
    try:
        return datetime.date.fromisoformat(given.strip())
    except (AttributeError, ValueError):
        raise InputError(f"{quoted(given)} is not a date, such as 2024-11-20") from None


Day = Annotated[datetime.date, BeforeValidator(_a_day)]
Seen = Annotated[int, Field(ge=0, le=10_000), NUMERIC]


class LogEntry(Input):
    date: Day
    place: Name | None = None
    who: Name | None = None

    @property
    def season(self) -> int:
        return season_of(self.date)

    @model_validator(mode="after")
    def _within_memory(self) -> Self:
        if self.date.year < FIRST_YEAR:
            raise InputError(f"{self.date.year} is not a likely year", "date")
        return self


class Carcass(LogEntry):
    animal: Animal
    cause: Cause = "shot"
    sex: Literal["male", "female"] | None = None
    age: Annotated[int, Field(ge=0, le=OLDEST), NUMERIC] | None = Field(None, description="Years")
    milk: StrictBool | None = None
    pregnant: StrictBool | None = None
    weight_kg: Annotated[float, Field(ge=0.5, le=1000), NUMERIC] | None = Field(
        None, validation_alias=AliasChoices("weight_kg", "weight")
    )
    weighed: Weighed | None = Field(
        None,
        description="larder is less the blood and gut; dressed, also the head, feet and organs",
    )
    land: Land | None = None
    tag: Name | None = None

    @property
    def season(self) -> int:
        return (winter_of if self.cause == "found_dead" else season_of)(self.date)

    @model_validator(mode="after")
    def _is_one_deer(self) -> Self:
        if self.age is not None and (self.age == 0) != (self.animal == "calf"):
            rule = "The young are aged 0" if self.age else "One aged 0 is logged among the young"
            raise InputError(f"{rule}, and adults 1 or more", "age")
        if self.sex and _SEX_OF.get(self.animal, self.sex) != self.sex:
            raise InputError(f"That animal is {_SEX_OF[self.animal]}", "sex")
        if self.milk and self.animal != "hind":
            raise InputError("Only an adult female can be in milk", "milk")
        if self.pregnant and _SEX_OF.get(self.animal, self.sex) == "male":
            raise InputError("Only a female can be pregnant", "pregnant")
        return self


class Outing(LogEntry):
    """With no deer at all, it is a blank day. Those count too."""

    hours: Annotated[float, Field(ge=0.01, le=24), NUMERIC]
    stags: Seen = 0
    hinds: Seen = 0
    calves: Seen = 0
    unclassified: Seen = 0
    total: Seen | None = Field(None, description="Needed only where none were classified")

    @property
    def seen(self) -> int:
        return max(self.total or 0, self.stags + self.hinds + self.calves + self.unclassified)


class Sort(NamedTuple):
    """All that a cull records of one deer."""

    animal: str
    age: int | None = None
    milk: bool | None = None
    pregnant: bool | None = None


# The cull's fields for the hinds that were, and those that were not.
_EITHER = {"milk": ("milk_hinds", "yeld_hinds"), "pregnant": ("pregnant_hinds", "barren_hinds")}


def with_deer(cull: Cull, deer: Mapping[Sort, int]) -> Cull:
    """`cull`, with so many more of each sort, or fewer where the number is negative."""
    fields = cull.model_dump()
    ages: dict[str, Counter[int]] = {kind: Counter(by_age) for kind, by_age in cull.ages}
    for sort, many in deer.items():
        kind = KIND_OF[sort.animal]
        if cull.total is not None:
            fields["total"] = max(fields["total"] + many, 0)
        if fields[kind] is None and (cull.total is not None or many < 0):
            continue  # It is somewhere in a total.
        fields[kind] = max((fields[kind] or 0) + many, 0)
        if sort.age and kind in ages:
            ages[kind][sort.age] += many
        for question, (yes, no) in _EITHER.items() if kind == "hinds" else ():
            if (answer := getattr(sort, question)) is not None:
                fields |= {name: fields.get(name) or 0 for name in (yes, no)}
                fields[yes if answer else no] = max(fields[yes if answer else no] + many, 0)
    return _with_what_fits(fields | {"ages": {kind: +each for kind, each in ages.items()}})


def with_details_of(cull: Cull, logged: Cull) -> Cull:
    """Typed figures, with the log's ages, milk and pregnancy wherever they give none."""
    fields, theirs = cull.model_dump(), logged.model_dump()
    fields["ages"] = {kind: own or theirs["ages"][kind] for kind, own in cull.ages}
    for pair in _EITHER.values():
        if all(fields.get(name) is None for name in pair):
            fields |= {name: theirs.get(name) for name in pair}
    return _with_what_fits(fields)


def none_yet(year: int) -> Cull:
    return Cull(year=year, complete=False, **dict.fromkeys(KINDS, 0))


def _with_what_fits(fields: dict[str, Any]) -> Cull:
    """Typed figures may be fewer than the deer whose details were logged."""
    for kind, ages in fields["ages"].items():
        fields["ages"][kind] = dict(ages) if sum(ages.values()) <= (fields[kind] or 0) else {}
    for pair in _EITHER.values():
        if not 0 < sum(fields.get(name) or 0 for name in pair) <= (fields["hinds"] or 0):
            fields |= dict.fromkeys(pair)
    return Cull.model_validate(fields)
