"""Logging carcasses and outings, and keeping each season's records in step with them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any, TypeVar, cast

from sqlalchemy import func, select

from app.db.tables import CarcassRow, Estate, LogRow, OutingRow
from app.services import clock, log_totals, records, versions
from app.services.changes import changing, touch
from app.services.errors import Conflict, NotFound
from app.services.inputs import model_of
from app.services.records import Tallies
from app.services.store import Store
from simcore import Cull, InputError
from simcore.models.species import SPECIES
from simcore.observations import Observation
from simcore.observations.base import Tally
from simcore.records.log import RECORD_OF, Carcass, LogEntry, Outing, Sort, none_yet, with_deer

E = TypeVar("E", bound=LogEntry)

MOST_ENTRIES = 200_000
TABLES: dict[type[LogEntry], type[LogRow]] = {Carcass: CarcassRow, Outing: OutingRow}
NOUNS: dict[type[LogEntry], str] = {Carcass: "carcass", Outing: "outing"}


def entry_in(row: LogRow, kind: type[E]) -> E:
    return cast(E, kind.model_construct(**{name: getattr(row, name) for name in kind.model_fields}))


def columns_of(entry: LogEntry) -> dict[str, Any]:
    return dict(entry) | {"season": entry.season}


def listed(
    db: Store,
    estate: Estate,
    kind: type[LogEntry],
    limit: int | None,
    offset: int = 0,
    season: int | None = None,
) -> tuple[list[LogRow], int]:
    """The latest first."""
    table = TABLES[kind]
    query = select(table).where(log_totals.kept(table, estate))
    query = query if season is None else query.filter_by(season=season)
    return db.page(query.order_by(table.date.desc(), table.id.desc()), limit, offset)


def find(db: Store, estate: Estate, kind: type[LogEntry], entry_id: int) -> LogRow:
    if (row := db.find(TABLES[kind], estate, entry_id, NOUNS[kind])).removed:
        raise NotFound(f"This estate has no {NOUNS[kind]} {entry_id}")
    return row


def check(estate: Estate, entry: LogEntry, today: date) -> None:
    if entry.date > today:
        raise InputError("That date is in the future", "date")
    model = model_of(estate)
    heaviest = SPECIES[model.species or "red deer"].heaviest_kg
    if isinstance(entry, Carcass) and (entry.weight_kg or 0) > heaviest:
        raise InputError(
            f"No {model.species} weighs {entry.weight_kg:g} kg. Is it in pounds?", "weight_kg"
        )


def check_room(db: Store, estate: Estate, table: type[LogRow], more: int) -> None:
    if (
        db.scalar(select(func.count()).where(log_totals.kept(table, estate))) or 0
    ) + more > MOST_ENTRIES:
        raise InputError(f"The log would be too long: the limit is {MOST_ENTRIES:,} entries")


def add(
    db: Store, estate: Estate, entry: LogEntry, key: str | None = None, today: date | None = None
) -> LogRow:
    """An entry whose `key` has been seen before is not added again."""
    table = TABLES[type(entry)]
    with changing(db, estate):
        if key and (row := db.scalar(select(table).filter_by(estate_id=estate.id, key=key))):
            return row
        check(estate, entry, today or clock.today())
        check_room(db, estate, table, 1)
        with _in_step(db, estate, [], [entry]):
            db.add(row := table(estate_id=estate.id, key=key, **columns_of(entry)))
    return row


def add_all(db: Store, estate: Estate, entries: Sequence[LogEntry]) -> None:
    """Entries that Hindsight has made, and need no checks."""
    with changing(db, estate), _in_step(db, estate, [], entries):
        db.add_all(TABLES[type(each)](estate_id=estate.id, **columns_of(each)) for each in entries)


def correct(
    db: Store,
    estate: Estate,
    entry_id: int,
    entry: LogEntry,
    etag: str | None = None,
    today: date | None = None,
) -> LogRow:
    kind = type(entry)
    with changing(db, estate):
        old = entry_in(row := find(db, estate, kind, entry_id), kind)
        versions.check(etag, old, "This entry")
        check(estate, entry, max(today or clock.today(), old.date))
        with _in_step(db, estate, [old], [entry]):
            for name, value in columns_of(entry).items():
                setattr(row, name, value)
    return row


def remove(
    db: Store, estate: Estate, kind: type[LogEntry], entry_id: int, etag: str | None = None
) -> None:
    with changing(db, estate):
        old = entry_in(row := find(db, estate, kind, entry_id), kind)
        versions.check(etag, old, "This entry")
        with _in_step(db, estate, [old], []):
            row.removed = True
            if isinstance(row, CarcassRow):  # Undoing its import must not bring it back.
                row.edit_id = None


def put_back(db: Store, estate: Estate, kind: type[LogEntry], entry_id: int) -> None:
    with changing(db, estate):
        if (row := db.find(TABLES[kind], estate, entry_id, NOUNS[kind])).removed:
            with _in_step(db, estate, [], [entry_in(row, kind)]):
                row.removed = False


@contextmanager
def _in_step(
    db: Store, estate: Estate, gone: Sequence[LogEntry], come: Sequence[LogEntry]
) -> Iterator[None]:
    """The body changes the log, and the records then follow. The log is its own history."""
    if estate.sharing:
        raise Conflict("A group's records are its members'. Log it on the member's own estate")
    touched = {(_record_of(entry), entry.season) for entry in (*gone, *come)}
    before = {
        each: log_totals.observation(db, estate, *each) for each in touched if each[0] != "cull"
    }
    yield
    db.flush()
    new = dict(old := records.stored_in(db, estate))
    for record, season in sorted(touched):
        if record == "cull":
            _follow_cull(new, season, _shot(come, season), _shot(gone, season))
        else:
            _follow(new, before[record, season], log_totals.observation(db, estate, record, season))
    entries = records.differences(old, new)
    records.store(db, estate, entries)
    weighed = any(getattr(entry, "weight_kg", None) for entry in (*gone, *come))
    if (weighed and log_totals.learn_weights(db, estate)) or entries:
        touch(db, estate)


def _record_of(entry: LogEntry) -> str:
    return RECORD_OF[entry.cause] if isinstance(entry, Carcass) else "index"


def _shot(entries: Sequence[LogEntry], season: int) -> Counter[Sort]:
    return Counter(
        Sort(each.animal, each.age, each.milk, each.pregnant)
        for each in entries
        if isinstance(each, Carcass) and (each.cause, each.season) == ("shot", season)
    )


def _follow_cull(stored: Tallies, season: int, come: Counter[Sort], gone: Counter[Sort]) -> None:
    """A complete season's figures stand, whatever is logged."""
    cull = stored.get((season, "cull"), none_yet(season))
    assert isinstance(cull, Cull)
    if not cull.complete:
        come.subtract(gone)
        stored[season, "cull"] = cull = with_deer(cull, come)
        if not cull.number:
            del stored[season, "cull"]


def _follow(stored: Tallies, before: Observation | None, after: Observation | None) -> None:
    """A figure that was typed stands until the log has more, so no deer is counted twice."""
    logged = after or before
    slot = [
        k
        for k, each in records.observations_in(stored).items()
        if logged and each.slot == logged.slot
    ]
    key = next(iter(slot), (-len(stored) - 1, "observation"))
    typed = stored.get(key)
    if (
        typed
        and before
        and typed.model_dump(exclude={"complete"}) == before.model_dump(exclude={"complete"})
    ):
        del stored[key]
    elif isinstance(typed, Tally) and not (
        isinstance(after, Tally) and after.number > typed.number
    ):
        return
    if after:
        stored[key] = after
