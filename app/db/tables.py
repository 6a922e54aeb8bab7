"""What is stored. Every change here needs a migration."""

from datetime import UTC, date, datetime
from typing import Any, Literal, Self
from uuid import uuid4

from sqlalchemy import (
    JSON,
    Date,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    MetaData,
    String,
    TypeDecorator,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

Json = dict[str, Any]
Status = Literal["queued", "running", "done", "failed"]
Sharing = Literal["area", "count", "agreed"]
Role = Literal["viewer", "editor", "owner"]

# The error of a job that was cancelled. Its status is "failed", at which every poller stops.
CANCELLED = "This was cancelled"

# SQLite would otherwise give a deleted row's id, and so its address, to the next row.
_NEVER_REUSE_IDS = {"sqlite_autoincrement": True}


def now() -> datetime:
    return datetime.now(UTC)


class UtcTime(TypeDecorator[datetime]):
    """SQLite forgets the time zone, and Postgres answers in its own."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    type_annotation_map = {  # noqa: RUF012
        Json: JSON(none_as_null=True),
        datetime: UtcTime,
        Status: String,
        Role: String,
        Sharing: String,
    }
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
        }
    )


class Estate(Base):
    __tablename__ = "estates"
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    model: Mapped[str]
    area_km2: Mapped[float | None]
    preset: Mapped[str | None]
    larder_kg: Mapped[Json | None]
    method: Mapped[str]
    seen: Mapped[float]
    prices: Mapped[Json | None]
    count_prices: Mapped[Json | None]
    habitat: Mapped[Json | None]
    # What this estate's own headings and words were said to mean, for its next import.
    file_habits: Mapped[Json | None]
    # The same on every species' estate, where several share one ground.
    ground: Mapped[int | None] = mapped_column(index=True)
    open_seasons: Mapped[Json | None]
    # How its carcasses were weighed, where the log does not say, and the weights that gives.
    weighed: Mapped[str | None]
    logged_kg: Mapped[Json | None]
    # The kinds of record that it said it has, which are all that its pages offer at first.
    keeps: Mapped[Json | None]
    # The advice as it was last given, and what changed it.
    advised: Mapped[Json | None]
    # How a group shares out its cull. An estate that is not a group has None.
    sharing: Mapped[Sharing | None]
    # The pairs of a group's members that deer cross between. With None, every pair.
    marches: Mapped[Json | None]
    # Goes up with every change to the records or settings.
    revision: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[datetime] = mapped_column(default=now)


class GroupMember(Base):
    __tablename__ = "group_members"

    estate_id: Mapped[int] = mapped_column(
        ForeignKey("estates.id", ondelete="CASCADE"), primary_key=True
    )
    group_id: Mapped[int] = mapped_column(ForeignKey("estates.id", ondelete="CASCADE"), index=True)
    agreed: Mapped[float | None]
    # Its incomplete cull, as the group last saw it. A whole one is not shown to the group.
    so_far: Mapped[Json | None]
    # A GeoJSON geometry, in WGS84.
    boundary: Mapped[Json | None] = mapped_column(deferred=True)
    # Whether its owner has agreed that the group may see its estimate and its cull.
    shows_its_herd: Mapped[bool | None]


class _Tally:
    estate_id: Mapped[int] = mapped_column(
        ForeignKey("estates.id", ondelete="CASCADE"), primary_key=True, sort_order=-2
    )
    year: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    stags: Mapped[int | None]
    hinds: Mapped[int | None]
    calves: Mapped[int | None]
    total: Mapped[int | None]
    # Every field that has no column, so that a new one needs no migration.
    more: Mapped[Json | None]

    @classmethod
    def holding(cls, estate_id: int, fields: Json) -> Self:
        own = {name: value for name, value in fields.items() if hasattr(cls, name)}
        more = {name: value for name, value in fields.items() if name not in own}
        return cls(estate_id=estate_id, more=more or None, **own)  # type: ignore[call-arg]

    @property
    def fields(self) -> Json:
        names = self.__table__.columns.keys()  # type: ignore[attr-defined]
        own = {name: getattr(self, name) for name in names if name not in ("estate_id", "more")}
        return own | (self.more or {})


class CountRow(_Tally, Base):
    __tablename__ = "counts"

    unclassified: Mapped[int]
    timing: Mapped[str]
    cv: Mapped[float | None]


class CullRow(_Tally, Base):
    __tablename__ = "culls"

    milk_hinds: Mapped[int | None]
    yeld_hinds: Mapped[int | None]
    ages: Mapped[Json]


class Numbered(Base):
    __abstract__ = True
    __table_args__ = _NEVER_REUSE_IDS

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-2)
    created_at: Mapped[datetime] = mapped_column(default=now)


class OfEstate(Numbered):
    __abstract__ = True

    estate_id: Mapped[int] = mapped_column(
        ForeignKey("estates.id", ondelete="CASCADE"), index=True, sort_order=-1
    )


class ObservationRow(OfEstate):
    __tablename__ = "observations"

    fields: Mapped[Json]


class Edit(OfEstate):
    """One change to an estate's records: `entries` has each record before and after."""

    __tablename__ = "edits"

    who: Mapped[str]
    how: Mapped[str]
    entries: Mapped[list[Json]] = mapped_column(JSON)


class LogRow(OfEstate):
    """A removed entry is kept, so that it can be put back and is not logged again by a retry."""

    __abstract__ = True

    date: Mapped[date] = mapped_column(Date)
    season: Mapped[int]
    place: Mapped[str | None]
    who: Mapped[str | None]
    key: Mapped[str | None]
    removed: Mapped[bool] = mapped_column(default=False)


def _log_indexes(table: str) -> tuple[Any, ...]:
    return (
        Index(f"ix_{table}_season", "estate_id", "season"),
        Index(f"ix_{table}_date", "estate_id", "date", "id"),
        Index(f"ix_{table}_key", "estate_id", "key", unique=True),
        _NEVER_REUSE_IDS,
    )


class CarcassRow(LogRow):
    __tablename__ = "carcasses"
    __table_args__ = _log_indexes(__tablename__)  # type: ignore[assignment]

    animal: Mapped[str]
    cause: Mapped[str]
    sex: Mapped[str | None]
    age: Mapped[int | None]
    milk: Mapped[bool | None]
    pregnant: Mapped[bool | None]
    weight_kg: Mapped[float | None]
    weighed: Mapped[str | None]
    land: Mapped[str | None]
    tag: Mapped[str | None]
    # The change in the history that brought it in from a file, or that last undid that.
    edit_id: Mapped[int | None]


class OutingRow(LogRow):
    __tablename__ = "outings"
    __table_args__ = _log_indexes(__tablename__)  # type: ignore[assignment]

    hours: Mapped[float]
    stags: Mapped[int]
    hinds: Mapped[int]
    calves: Mapped[int]
    unclassified: Mapped[int]
    total: Mapped[int | None]


class TransectSurvey(OfEstate):
    __tablename__ = "transect_surveys"

    name: Mapped[str]
    year: Mapped[int]
    timing: Mapped[str]
    analysis: Mapped[Json]
    survey: Mapped[Json] = mapped_column(deferred=True)


class Upload(Base):
    """A file that is being previewed. It is dropped once imported, or after a day."""

    __tablename__ = "uploads"

    key: Mapped[str] = mapped_column(primary_key=True, default=lambda: uuid4().hex)
    name: Mapped[str]
    content: Mapped[bytes] = mapped_column(deferred=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    # Nobody's, while there are no accounts.
    user_id: Mapped[int | None] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), index=True
    )
    # A file of a region's blocks is for no one estate.
    estate_id: Mapped[int | None] = mapped_column(
        ForeignKey("estates.id", ondelete="CASCADE"), index=True
    )


class Job(Numbered):
    """Work that is done in the background. `inputs` holds all that is needed to repeat it."""

    __abstract__ = True

    # Names the work to the queue. An id will not do: a restored database hands out old ones again.
    key: Mapped[str] = mapped_column(default=lambda: uuid4().hex, index=True)
    status: Mapped[Status] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    attempts: Mapped[int] = mapped_column(default=0)
    error: Mapped[str | None]
    inputs: Mapped[Json] = mapped_column(deferred=True)
    result: Mapped[Json | None] = mapped_column(deferred=True)
    # The user whose turn it takes in the queue, if there are accounts.
    asked_by: Mapped[int | None]
    # Which attempt has it in hand, and when that lapses unless a heartbeat renews it.
    holder: Mapped[str | None]
    held_until: Mapped[datetime | None]

    @property
    def cancelled(self) -> bool:
        return self.error == CANCELLED


class CalibrationRow(Job, OfEstate):
    __tablename__ = "calibrations"

    # The estate's revision and the engine's version. If either has moved on, this is stale.
    revision: Mapped[int]
    version: Mapped[int]
    automatic: Mapped[bool]
    ensemble: Mapped[bytes | None] = mapped_column(deferred=True)


class Study(Job, OfEstate):
    """A question that takes seconds to answer, kept for as long as its calibration is current."""

    __tablename__ = "studies"

    calibration_id: Mapped[int] = mapped_column(
        ForeignKey("calibrations.id", ondelete="CASCADE"), index=True
    )
    kind: Mapped[str]
    fingerprint: Mapped[str]


class RegionalFit(Job):
    """It belongs to no one estate, but to whoever asked for it."""

    __tablename__ = "regional_fits"

    # Empty where the blocks came from a file.
    estate_ids: Mapped[list[int]] = mapped_column(JSON)
    fingerprint: Mapped[str]


class Scenario(OfEstate):
    __tablename__ = "scenarios"

    plan: Mapped[Json]
    # What the plan was found for, if it was found.
    goal: Mapped[Json | None]


class JointPlanRow(OfEstate):
    __tablename__ = "joint_plans"

    asked: Mapped[Json]
    # What each member follows, by its id. Only the adopted plan has them.
    parts: Mapped[Json | None] = mapped_column(deferred=True)


class Adoption(Base):
    """The plan that an estate has agreed to follow, and what was expected of it then."""

    __tablename__ = "adoptions"

    estate_id: Mapped[int] = mapped_column(
        ForeignKey("estates.id", ondelete="CASCADE"), primary_key=True
    )
    scenario_id: Mapped[int] = mapped_column(ForeignKey("scenarios.id", ondelete="CASCADE"))
    expected: Mapped[Json]
    created_at: Mapped[datetime] = mapped_column(default=now)
