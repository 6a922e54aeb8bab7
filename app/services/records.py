"""Adding, changing and removing counts and culls. Every change goes into the history."""

from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import delete

from app.db.tables import CountRow, CullRow, Edit, Estate
from app.services import versions
from app.services.changes import changing, touch
from app.services.errors import Conflict, NotFound
from app.services.inputs import records_of
from app.services.store import Store
from simcore import Count, Cull, Records
from simcore.observations.base import Tally
from simcore.records.merging import merged

Kind = type[Count] | type[Cull]
Noun = Literal["count", "cull"]
Tallies = dict[tuple[int, Noun], Tally]

KINDS: dict[Noun, Kind] = {"count": Count, "cull": Cull}
_TABLES: dict[Noun, type[CountRow] | type[CullRow]] = {"count": CountRow, "cull": CullRow}


class Entry(BaseModel):
    """One count or cull, before and after. Null is one that was not there."""

    year: int
    what: Noun
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class Changes(BaseModel):
    """How many counts and culls were affected."""

    id: int | None = Field(description="Its place in the history. Null if nothing changed")
    added: int
    changed: int
    removed: int


def get(db: Store, estate: Estate, kind: Kind, year: int) -> Tally:
    return _existing(keyed(records_of(db, estate)), kind, year)


def add(db: Store, estate: Estate, tally: Tally) -> None:
    def edit(stored: Tallies) -> Tallies:
        if _key(tally) in stored:
            raise Conflict(f"{tally.year} already has a {_noun(type(tally))}", "year")
        return stored | {_key(tally): tally}

    rewrite(db, estate, edit, "Added")


def put(db: Store, estate: Estate, tally: Tally, etag: str | None = None) -> Changes:
    def edit(stored: Tallies) -> Tallies:
        versions.check(etag, stored.get(_key(tally)), f"The {tally.year} {_noun(type(tally))}")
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
    base, mine = keyed(shown), keyed(typed)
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
    return stored | {key: merged(stored.get(key), new) for key, new in keyed(records).items()}


def rewrite(
    db: Store,
    estate: Estate,
    edit: Callable[[Tallies], Tallies],
    how: str,
) -> Changes:
    if estate.sharing:
        raise Conflict("A group's records are its members'. Change them on the member's own estate")
    with changing(db, estate):
        old = keyed(records_of(db, estate))
        entries = differences(old, edit(old))
        change = write(db, estate, entries, how)
    added = sum(entry.before is None for entry in entries)
    removed = sum(entry.after is None for entry in entries)
    changed = len(entries) - added - removed
    return Changes(id=change.id if change else None, added=added, changed=changed, removed=removed)


def write(db: Store, estate: Estate, entries: list[Entry], how: str) -> Edit | None:
    """Make the changes within the caller's transaction."""
    if not entries:
        return None
    for entry in entries:
        if entry.before:
            db.execute(delete(_TABLES[entry.what]).filter_by(estate_id=estate.id, year=entry.year))
    db.add_all(_TABLES[e.what](estate_id=estate.id, **e.after) for e in entries if e.after)
    dumped = [entry.model_dump() for entry in entries]
    db.add(change := Edit(estate_id=estate.id, who=db.actor, how=how, entries=dumped))
    touch(db, estate)
    return change


def differences(old: Tallies, new: Tallies) -> list[Entry]:
    """Refuses a `new` that is not valid as a whole."""
    Records(
        counts=tuple(tally for tally in new.values() if isinstance(tally, Count)),
        culls=tuple(tally for tally in new.values() if isinstance(tally, Cull)),
    )
    return [
        Entry(year=key[0], what=key[1], before=_dumped(old.get(key)), after=_dumped(new.get(key)))
        for key in sorted(old | new)
        if old.get(key) != new.get(key)
    ]


def keyed(records: Records) -> Tallies:
    return {_key(tally): tally for tally in (*records.counts, *records.culls)}


def _dumped(tally: Tally | None) -> dict[str, Any] | None:
    return tally.model_dump(mode="json") if tally else None


def _existing(stored: Tallies, kind: Kind, year: int) -> Tally:
    if (year, _noun(kind)) not in stored:
        raise NotFound(f"There is no {_noun(kind)} for {year}")
    return stored[year, _noun(kind)]


def _key(tally: Tally) -> tuple[int, Noun]:
    return tally.year, _noun(type(tally))


def _noun(kind: type[Tally]) -> Noun:
    return "count" if kind is Count else "cull"
