"""Adding, changing and removing records. Every change goes into the history."""

from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import delete, select, update

from app.db.tables import CountRow, CullRow, Edit, Estate, ObservationRow
from app.services import log_totals, privacy, versions
from app.services.changes import changing, touch
from app.services.errors import Conflict, NotFound
from app.services.inputs import records_of
from app.services.store import Store
from simcore import Count, Cull, Records
from simcore.observations import OBSERVATION
from simcore.observations.base import Observation, Tally
from simcore.records.log import none_yet, with_details_of
from simcore.records.merging import merged

Kind = type[Count] | type[Cull]
Noun = Literal["count", "cull", "observation"]
Record = Count | Cull | Observation
# A count or a cull is known by its year, and an observation by its id: under 0 until it is stored.
Key = tuple[int, Noun]
Tallies = dict[Key, Record]

READERS: dict[Noun, Callable[[Any], Record]] = {
    "count": Count.model_validate,
    "cull": Cull.model_validate,
    "observation": OBSERVATION.validate_python,
}
_TABLES: dict[Noun, type[CountRow] | type[CullRow]] = {"count": CountRow, "cull": CullRow}


class Entry(BaseModel):
    """One record, before and after. Null is one that was not there."""

    year: int
    what: Noun
    before: dict[str, Any] | None
    after: dict[str, Any] | None
    # An observation's id. The history does without it, so that it means the same in any database.
    row: int = Field(0, exclude=True)


class Changes(BaseModel):
    """How many records were affected."""

    id: int | None = Field(description="Its place in the history. Null if nothing changed")
    added: int
    changed: int
    removed: int
    entries: list[Entry] = Field([], exclude=True)


def get(db: Store, estate: Estate, kind: Kind, year: int) -> Record:
    return _existing(keyed(records_of(db, estate)), kind, year)


def add(db: Store, estate: Estate, tally: Count | Cull) -> None:
    def edit(stored: Tallies) -> Tallies:
        if _key(tally) in stored:
            raise Conflict(f"{tally.year} already has a {_noun(type(tally))}", "year")
        return stored | {_key(tally): tally}

    rewrite(db, estate, edit, "Added")


def put(db: Store, estate: Estate, tally: Count | Cull, etag: str | None = None) -> Changes:
    def edit(stored: Tallies) -> Tallies:
        versions.check(etag, stored.get(_key(tally)), f"The {tally.year} {_noun(type(tally))}")
        logged = log_totals.culls(db, estate, [tally.year]) if isinstance(tally, Cull) else {}
        if isinstance(tally, Cull) and logged:
            return stored | {_key(tally): with_details_of(tally, logged[tally.year])}
        return stored | {_key(tally): tally}

    return rewrite(db, estate, edit, "Edited")


def remove(db: Store, estate: Estate, kind: Kind, year: int, etag: str | None = None) -> None:
    def edit(stored: Tallies) -> Tallies:
        doomed = _existing(stored, kind, year)
        versions.check(etag, doomed, f"The {year} {_noun(kind)}")
        return {key: tally for key, tally in stored.items() if tally is not doomed}

    rewrite(db, estate, edit, "Deleted")


def merge(db: Store, estate: Estate, records: Records, how: str) -> Changes:
    return rewrite(db, estate, lambda stored: with_records(stored, records), how)


class Clash(Conflict):
    """Each entry has someone else's change as `before`, and the user's as `after`."""

    def __init__(self, entries: list[Entry]) -> None:
        super().__init__("Someone else changed the same records while you were editing them")
        self.entries = entries


def revise(db: Store, estate: Estate, shown: Records, typed: Records) -> Changes:
    """Make the changes from `shown` to `typed`, and keep any that others have made meanwhile."""
    base, mine = keyed(shown.model_copy(update={"observations": ()})), keyed(typed)
    touched = {key for key in base | mine if base.get(key) != mine.get(key)}

    def edit(stored: Tallies) -> Tallies:
        new = {key: stored[key] for key in stored.keys() - touched}
        new |= {key: mine[key] for key in mine.keys() & touched}
        overwritten = differences(stored, new)
        if clashes := [e for e in overwritten if e.before != _dumped(base.get((e.year, e.what)))]:
            raise Clash(clashes)
        return new

    return rewrite(db, estate, edit, "Typed in")


def with_records(stored: Tallies, records: Records) -> Tallies:
    """Whatever `records` gives is taken, and whatever it leaves blank is kept."""
    yearly = {key: new for key, new in keyed(records).items() if key[1] != "observation"}
    result = stored | {key: merged(stored.get(key), new) for key, new in yearly.items()}
    # Observations take the place of all that are stored in their slots, so none is added twice.
    slots = {each.slot for each in records.observations}
    old = {key: o for key, o in observations_in(stored).items() if o.slot in slots}
    for key in old:
        del result[key]
    for at, new in enumerate(records.observations, 1):
        rivals = [key for key, each in old.items() if each.slot == new.slot]
        awaited = [key for key in rivals if old[key] in records.observations]
        same = [key for key in rivals if old[key] == new]
        key = next(
            iter(same or [key for key in rivals if key not in awaited]), (-at, "observation")
        )
        old.pop(key, None)
        result[key] = new
    return result


def stored_in(db: Store, estate: Estate) -> Tallies:
    yearly = records_of(db, estate).model_copy(update={"observations": ()})
    rows = db.scalars(
        select(ObservationRow).filter_by(estate_id=estate.id).order_by(ObservationRow.id)
    )
    return keyed(yearly) | {
        (row.id, "observation"): READERS["observation"](row.fields) for row in rows
    }


def observations_in(stored: Tallies) -> dict[Key, Observation]:
    return {
        key: each
        for key, each in stored.items()
        if key[1] == "observation" and isinstance(each, Observation)
    }


def rewrite(
    db: Store,
    estate: Estate,
    edit: Callable[[Tallies], Tallies],
    how: str,
    also: Callable[[Edit | None], None] = lambda change: None,
) -> Changes:
    """`also` does whatever else belongs in the same transaction."""
    if estate.sharing:
        raise Conflict("A group's records are its members'. Change them on the member's own estate")
    with changing(db, estate):
        old = stored_in(db, estate)
        entries = differences(old, edit(old))
        change = write(db, estate, entries, how)
        db.flush()
        also(change)
        if log_totals.learn_weights(db, estate):
            touch(db, estate)
    added = sum(entry.before is None for entry in entries)
    removed = sum(entry.after is None for entry in entries)
    changed = len(entries) - added - removed
    return Changes(
        id=change.id if change else None,
        added=added,
        changed=changed,
        removed=removed,
        entries=entries,
    )


def write(db: Store, estate: Estate, entries: list[Entry], how: str) -> Edit | None:
    """Make the changes within the caller's transaction."""
    if not entries:
        return None
    store(db, estate, entries)
    dumped = [entry.model_dump() for entry in entries]
    db.add(change := Edit(estate_id=estate.id, who=db.actor, how=how, entries=dumped))
    touch(db, estate)
    return change


def store(db: Store, estate: Estate, entries: list[Entry]) -> None:
    """The rows alone, with no history. A new observation's entry is given its id."""
    for entry in entries:
        if entry.what != "observation":
            if entry.before:
                db.execute(
                    delete(_TABLES[entry.what]).filter_by(estate_id=estate.id, year=entry.year)
                )
            if entry.after:
                db.add(_TABLES[entry.what].holding(estate.id, entry.after))
            if entry.what == "cull":
                _tell_the_group(db, estate, entry)
        elif not entry.before:
            db.add(row := ObservationRow(estate_id=estate.id, fields=entry.after))
            db.flush()
            entry.row = row.id
        elif entry.after:
            db.execute(update(ObservationRow).filter_by(id=entry.row).values(fields=entry.after))
        else:
            db.execute(delete(ObservationRow).filter_by(id=entry.row))
    db.records_read.clear()


def _tell_the_group(db: Store, estate: Estate, entry: Entry) -> None:
    """It follows each member's progress, and is not shown a whole season's cull."""
    if not (entry.after or entry.before or {})["complete"]:
        privacy.report(db, estate, Cull(**entry.after) if entry.after else none_yet(entry.year))


def differences(old: Tallies, new: Tallies) -> list[Entry]:
    """Refuses a `new` that is not valid as a whole."""
    Records.model_validate(
        {f"{noun}s": [new[key] for key in new if key[1] == noun] for noun in READERS}
    )
    entries = [
        Entry(
            year=(new.get(key) or old[key]).year,
            what=key[1],
            before=_dumped(old.get(key)),
            after=_dumped(new.get(key)),
            row=key[0],
        )
        for key in old | new
        if old.get(key) != new.get(key)
    ]
    return sorted(entries, key=lambda entry: (entry.year, entry.what))


def keyed(records: Records) -> Tallies:
    found: Tallies = {_key(tally): tally for tally in records.counts}
    found |= {_key(tally): tally for tally in records.culls}
    return found | {(-at, "observation"): each for at, each in enumerate(records.observations, 1)}


def _dumped(record: Record | None) -> dict[str, Any] | None:
    return record.model_dump(mode="json") if record else None


def _existing(stored: Tallies, kind: Kind, year: int) -> Record:
    if (year, _noun(kind)) not in stored:
        raise NotFound(f"There is no {_noun(kind)} for {year}")
    return stored[year, _noun(kind)]


def _key(tally: Count | Cull) -> Key:
    return tally.year, _noun(type(tally))


def _noun(kind: type[Tally]) -> Noun:
    return "count" if issubclass(kind, Count) else "cull"
