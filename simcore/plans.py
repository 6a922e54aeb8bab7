"""What to shoot, and what may happen."""

from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import (
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    StrictBool,
    TypeAdapter,
    WrapValidator,
    field_validator,
    model_serializer,
    model_validator,
)

from simcore.base.fields import NUMERIC, Age, Animals, Input, Name, RowId, Share
from simcore.base.limits import MAX_AGE, MAX_ANIMALS, MAX_RULES, MAX_YEARS
from simcore.base.words import Words
from simcore.errors import InputError, quoted, say
from simcore.habitat.inputs import Habitat, Ration, Sheep

Quarry = Literal["stags", "hinds", "yeld_hinds", "milk_hinds", "calves", "males", "females", "all"]
AgeBand = Literal["young", "mature", "old"]
AgeRange = tuple[Age, Age | None]
# A projection without records counts its years from 0.
PlanYear = Annotated[int, Field(ge=0, le=9999), NUMERIC]
ByAge = Annotated[tuple[Animals, ...], Field(max_length=MAX_AGE + 1)]

AGE_BANDS: dict[AgeBand, AgeRange] = {"young": (1, 4), "mature": (5, 10), "old": (11, None)}
AMOUNTS = ("rate", "number", "down_to", "share_of_herd")
_AGE_RANGE: TypeAdapter[AgeRange] = TypeAdapter(AgeRange)


class _Sparse(Input):
    """Written out without its blanks, so that a plan reads as a person would have typed it."""

    @model_serializer(mode="wrap")
    def _without_blanks(self, write: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return type here would replace the model's own schema in the API's description.
        return {name: value for name, value in write(self).items() if value is not None}


class _Described(Input):
    def described(self, words: Words) -> str:
        """As in "mature stags, 5–10, from 1997/98"."""
        return say("part_of_a_plan", part=self, words=words)


class _Seasonal(_Sparse, _Described):
    """Something that holds in every season, or in a run of them."""

    years: tuple[PlanYear, PlanYear | None] | None = Field(None, description="Inclusive")

    def applies_in(self, year: int) -> bool:
        first, last = self.years or (year, year)
        return first <= year and (last is None or year <= last)

    @property
    def when(self) -> str:
        """To end a phrase: ", from 1997/98"."""
        return say("seasons_of", part=self)

    @model_validator(mode="after")
    def _years_run_forwards(self) -> Self:
        _check_span("years", self.years)
        return self


def _check_span(field: str, span: tuple[int, int | None] | None) -> None:
    if span and span[1] is not None and span[1] < span[0]:
        raise InputError(f"The {field} run backwards, from {span[0]} to {span[1]}", field)


class Rule(_Seasonal):
    """One line of a cull: which animals, and how many of them."""

    of: Quarry
    ages: AgeBand | AgeRange | None = Field(None, description="Ages at the cull, inclusive")
    rate: Share | None = Field(None, description="The share of these animals to shoot")
    number: Animals | None = None
    down_to: Animals | None = Field(None, description="Leave this many, as a count would show")
    share_of_herd: Share | None = Field(None, description="A share of the whole herd")
    at_most: Animals | None = None
    only_if_more_than: Animals | None = None

    @property
    def amount(self) -> tuple[str, float]:
        """Which of `AMOUNTS` is given, and its value."""
        return next((name, value) for name in AMOUNTS if (value := getattr(self, name)) is not None)

    @property
    def age_range(self) -> AgeRange | None:
        return AGE_BANDS[self.ages] if isinstance(self.ages, str) else self.ages

    @field_validator("ages", mode="before")
    @classmethod
    def _band_or_range(cls, ages: Any) -> Any:
        """Give one complaint, where a union would give one for each of its arms."""
        if isinstance(ages, str) and ages not in AGE_BANDS:
            raise InputError(f"{quoted(ages)} is not young, mature, old or [from, to]")
        return ages if ages is None or isinstance(ages, str) else _AGE_RANGE.validate_python(ages)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        given = [name for name in AMOUNTS if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(
                f"A rule needs exactly one of {', '.join(AMOUNTS)}. "
                f"This has {' and '.join(given) or 'none'}"
            )
        _check_span("ages", self.age_range)
        return self


class _Start(Input):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)


class FromEstimate(_Start):
    source: Literal["estimate"] = Field("estimate", alias="from")


class FromNumbers(_Start):
    """A herd of exactly this size, keeping the year and all else that was learned."""

    source: Literal["numbers"] = Field("numbers", alias="from")
    stags: Animals
    hinds: Animals
    calves: Animals

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        check_size(self.stags + self.hinds + self.calves)
        return self


class FromAges(_Start):
    """A herd of exactly these ages. Each list starts with the young of the last summer."""

    source: Literal["ages"] = Field("ages", alias="from")
    males: ByAge = ()
    females: ByAge = ()

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if not self.males + self.females:
            raise InputError("Give the males, the females or both, by age")
        check_size(sum(self.males + self.females))
        return self


def check_size(animals: float) -> None:
    if animals > MAX_ANIMALS:
        raise InputError(f"That is {animals:,.0f} animals: the limit is {MAX_ANIMALS:,}")


class FromScenario(_Start):
    """The herd that a saved plan ends with."""

    source: Literal["scenario"] = Field("scenario", alias="from")
    id: RowId


def _number_or_switch(value: Any, validate: Any) -> Any:
    """Give one complaint, where a union would give one for each of its arms."""
    return value if isinstance(value, bool) else _NUMBER.validate_python(value)


_NUMBER: TypeAdapter[float] = TypeAdapter(Annotated[float, Field(allow_inf_nan=False)])
Settings = dict[Name, Annotated[StrictBool | float, WrapValidator(_number_or_switch)]]


class SevereWinter(_Described):
    """The winter that ends the season of `year`. `adult_mortality` is that of deer aged 4."""

    kind: Literal["severe_winter"]
    year: PlanYear
    calf_mortality: Share
    adult_mortality: Share

    def applies_in(self, year: int) -> bool:
        return year == self.year


class Outbreaks(_Seasonal):
    """A disease that strikes the whole herd at once, and leaves its survivors immune."""

    kind: Literal["outbreaks"]
    chance: Share = Field(description="Of an outbreak in any one year")
    mortality: Share | None = Field(None, description="Of those not immune; or the model's own")


class Fertility(_Seasonal):
    """Multiplies every chance of giving birth."""

    kind: Literal["fertility"]
    factor: Annotated[float, Field(ge=0, le=2), NUMERIC]


class Imports(_Seasonal):
    """Healthy adults, brought in at the end of each season."""

    kind: Literal["imports"]
    stags: Animals = 0
    hinds: Animals = 0


class Change(_Described):
    """New values for some parameters, from the season of `year` on."""

    kind: Literal["change"]
    year: PlanYear
    parameters: Settings

    def applies_in(self, year: int) -> bool:
        return year >= self.year

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.parameters:
            raise InputError("Name a parameter to change", "parameters")
        return self


class GrazingChange(_Sparse, _Described):
    """New numbers of sheep or rabbits, or new winter feed, from the season of `year` on."""

    kind: Literal["grazing"]
    year: PlanYear
    sheep: Sheep | None = None
    rabbits: Animals | None = None
    feed_share: Share | None = Field(None, description="The share of the deer that are fed")
    feed_kg_per_day: Ration | None = None

    def applies_in(self, year: int) -> bool:
        return year >= self.year

    def made_to(self, habitat: Habitat) -> Habitat:
        given = self.model_dump(exclude={"kind", "year"})
        feed = {n.removeprefix("feed_"): given.pop(n) for n in list(given) if n.startswith("feed_")}
        return habitat.model_copy(update=given | {"feed": habitat.feed.model_copy(update=feed)})

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.model_dump(exclude={"kind", "year"}):
            raise InputError("Give the new sheep, rabbits or feed", "sheep")
        return self


Event = Annotated[
    SevereWinter | Outbreaks | Fertility | Imports | Change | GrazingChange,
    Field(discriminator="kind"),
]
Start = Annotated[
    FromEstimate | FromNumbers | FromAges | FromScenario, Field(discriminator="source")
]


class Plan(_Sparse):
    name: Name | None = None
    years: Annotated[int, Field(ge=1, le=MAX_YEARS), NUMERIC]
    start: Start = FromEstimate()
    cull: tuple[Rule, ...] = Field((), max_length=MAX_RULES)
    events: tuple[Event, ...] = Field((), max_length=MAX_RULES)
    parameters: Settings = Field(
        default_factory=dict, description="The model's own, by name, fixed in every simulation"
    )
    deterministic: bool = Field(
        False, description="Leave out chance, so that the spread is only what is not known"
    )
    habitat: bool | None = Field(None, description="Run with the estate's habitat")

    @property
    def needs_habitat(self) -> bool:
        return bool(self.habitat) or any(isinstance(e, GrazingChange) for e in self.events)

    @model_validator(mode="after")
    def _one_at_a_time(self) -> Self:
        for (_, earlier), (index, event) in combinations(enumerate(self.events), 2):
            match earlier, event:
                case SevereWinter(year=year), SevereWinter() as again if again.year == year:
                    raise InputError(f"{year} has two severe winters", f"events.{index}.year")
                case Outbreaks() as one, Outbreaks() as other if share_a_year(one, other):
                    raise InputError(
                        "Two chances of an outbreak cover the same year", f"events.{index}.years"
                    )
        return self


def share_a_year(one: _Seasonal, other: _Seasonal) -> bool:
    later_start = max((each.years or (0, None))[0] for each in (one, other))
    return one.applies_in(later_start) and other.applies_in(later_start)
