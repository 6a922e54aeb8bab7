"""What an estate file holds. Every later release must open every earlier version of it."""

from datetime import UTC, datetime
from operator import not_
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    AwareDatetime,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_core import from_json

from app.files.reading import Choices
from app.services.estates import EstateSettings
from app.services.log import MOST_ENTRIES
from app.services.season import Stalking
from app.services.transects import SurveySettings
from simcore import Count, Cull, InputError, Plan, Records
from simcore.base.fields import Input, Text, Year
from simcore.base.limits import MAX_ANIMALS
from simcore.base.plain_text import Spellings, plain_json
from simcore.decisions.goals import Goal
from simcore.decisions.money import Prices
from simcore.errors import faults
from simcore.habitat.inputs import Habitat
from simcore.observations import AnyObservation
from simcore.plans import FromScenario, PlanYear
from simcore.records.log import LogEntry
from simcore.surveys.costs import CountPrices
from simcore.surveys.sightings import Survey

FORMAT, VERSION = "hindsight-estate", 2


def _in_utc(time: datetime) -> datetime:
    if not 1970 <= time.year <= 2999:
        raise InputError(f"{time.year} is not a likely year")
    return time.astimezone(UTC)


Time = Annotated[AwareDatetime, AfterValidator(_in_utc)]


class SavedPlan(Input):
    """`id` means something only within the file."""

    id: int
    created_at: Time
    plan: Plan
    goal: Goal | None = None

    @model_validator(mode="after")
    def _is_named(self) -> Self:
        if not self.plan.name:
            raise InputError("A saved plan needs a name", "plan.name")
        return self


class Adopted(Input):
    """The plan as it stood when it was adopted, and the hinds that it expected each spring."""

    scenario_id: int
    created_at: Time
    plan: Plan
    hinds: dict[PlanYear, Annotated[float, Field(ge=0, le=MAX_ANIMALS**2)]] = Field(min_length=1)
    stags: dict[PlanYear, Annotated[float, Field(ge=0, le=MAX_ANIMALS**2)]] = Field(
        default_factory=dict, exclude_if=not_
    )


class _Entry(Input):
    year: Year

    @model_validator(mode="after")
    def _of_its_year(self) -> Self:
        if {tally.year for name, tally in self if tally and name in ("before", "after")} != {
            self.year
        }:
            raise InputError(f"This is not a change to {self.year}")
        return self


class CountEntry(_Entry):
    what: Literal["count"]
    before: Count | None
    after: Count | None


class CullEntry(_Entry):
    what: Literal["cull"]
    before: Cull | None
    after: Cull | None


class ObservationEntry(Input):
    year: Year
    what: Literal["observation"]
    before: AnyObservation | None
    after: AnyObservation | None


class PastEdit(Input):
    created_at: Time
    who: Text
    how: Text
    entries: list[Annotated[CountEntry | CullEntry | ObservationEntry, Field(discriminator="what")]]


class KeptSurvey(SurveySettings):
    survey: Survey


class Log(Input):
    """A row for each entry, so that 200,000 fit in one file. Nulls at a row's end are left off."""

    columns: list[str]
    rows: list[list[Any]] = Field(max_length=MOST_ENTRIES)

    def entries(self, kind: type[LogEntry]) -> list[LogEntry]:
        given = (zip(self.columns, row, strict=False) for row in self.rows)
        return [kind.model_validate({n: v for n, v in row if v is not None}) for row in given]


class EstateFile(Input):
    format: str = FORMAT
    version: int = VERSION
    settings: EstateSettings
    prices: Prices | None
    habitat: Habitat | None = Field(None, exclude_if=lambda habitat: habitat is None)
    file_habits: dict[str, Any] | None
    records: Records
    scenarios: list[SavedPlan]
    adoption: Adopted | None
    edits: list[PastEdit]
    count_prices: CountPrices | None = Field(None, exclude_if=not_)
    transect_surveys: list[KeptSurvey] = Field(default_factory=list, exclude_if=not_)
    stalking: Stalking | None = Field(None, exclude_if=not_)
    carcasses: Log | None = Field(None, exclude_if=not_)
    outings: Log | None = Field(None, exclude_if=not_)

    @field_validator("file_habits")
    @classmethod
    def _are_choices(cls, habits: dict[str, Any] | None) -> dict[str, Any] | None:
        Choices.model_validate(habits or {})
        return habits and plain_json(habits, Spellings())

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        starts = {saved.id: saved.plan.start for saved in self.scenarios}
        if len(starts) != len(self.scenarios):
            raise InputError("Two plans have the same id", "scenarios")
        if self.adoption and self.adoption.scenario_id not in starts:
            raise InputError("The adopted plan is missing", "adoption")
        sound: set[int] = set()
        for at in starts:
            chain = {at}
            while at not in sound and isinstance(start := starts[at], FromScenario):
                if (at := start.id) not in starts:
                    raise InputError("A plan starts from one that is missing", "scenarios")
                if at in chain:
                    raise InputError("A plan starts where it ends", "scenarios")
                chain.add(at)
            sound |= chain
        return self


def parse(content: bytes) -> EstateFile:
    """The version is looked at first, since a newer file may be of any shape."""
    try:
        given = from_json(content.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
    except ValueError:
        if FORMAT.encode() in content[:200]:
            raise _damaged("It is cut short or garbled") from None
        given = None
    if not isinstance(given, dict) or given.get("format") != FORMAT:
        raise InputError(
            "This is not an estate file. Those come from an estate's Settings, and end in .json. "
            "To bring in a spreadsheet, add an estate and import it under Records",
            "file",
        )
    if type(version := given.get("version")) is not int or version < 1:
        raise _damaged("It does not say which version it is")
    if version > VERSION:
        raise InputError(
            f"This estate file is from a newer Hindsight: it is version {version}, and this one "
            f"opens up to {VERSION}. Upgrade Hindsight, and open it again",
            "file",
        )
    try:
        return EstateFile.model_validate(given)
    except ValidationError as error:
        first = faults(error)[0]
        raise _damaged(": ".join(filter(None, [first.field, first.message]))) from None


def entries_in(log: Log | None, kind: type[LogEntry]) -> list[LogEntry]:
    try:
        return log.entries(kind) if log else []
    except ValidationError as error:
        raise _damaged(
            f"In its log, {faults(error)[0].field}: {faults(error)[0].message}"
        ) from None


def _damaged(cause: str) -> InputError:
    return InputError(f"This estate file is damaged, so nothing was added. {cause}", "file")
