"""What was changed in an estate's records, when and by whom, and undoing it."""

from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import select, update

from app.db.tables import CarcassRow, Edit, Estate
from app.services import records
from app.services.errors import Conflict
from app.services.records import READERS, Entry, Tallies
from app.services.store import Store


class PastChange(BaseModel):
    id: int
    created_at: datetime
    who: str
    how: str
    entries: list[Entry]


def listed(db: Store, estate: Estate, limit: int, offset: int) -> tuple[list[PastChange], int]:
    query = select(Edit).filter_by(estate_id=estate.id).order_by(Edit.id.desc())
    rows, total = db.page(query, limit, offset)
    return [PastChange.model_validate(row, from_attributes=True) for row in rows], total


def undo(db: Store, estate: Estate, change_id: int) -> records.Changes:
    """Undoing is a change like any other, so it too can be undone."""
    change = PastChange.model_validate(
        db.find(Edit, estate, change_id, "change"), from_attributes=True
    )

    def edit(stored: Tallies) -> Tallies:
        restored = dict(stored)
        for at, entry in enumerate(change.entries, 1):
            read, key = READERS[entry.what], (entry.year, entry.what)
            after = read(entry.after) if entry.after else None
            if entry.what == "observation":  # Any that is the same will do.
                same = (
                    k
                    for k, o in restored.items()
                    if k[1] == entry.what and o == after and o is stored.get(k)
                )
                key = next(same, (-at, entry.what))
            if restored.pop(key, None) != after:
                raise Conflict(
                    f"The {entry.year} {entry.what} has been changed since, so nothing was undone. "
                    "Undo the later change first"
                )
            if entry.before:
                restored[key] = read(entry.before)
        return restored

    def with_its_rows(undoing: Edit | None) -> None:
        """An imported larder book's rows leave the log, or come back."""
        rows = update(CarcassRow).filter_by(estate_id=estate.id, edit_id=change_id)
        db.execute(rows.values(removed=~CarcassRow.removed, edit_id=undoing and undoing.id))

    when = f"{change.created_at:%d %B %Y, %H:%M}".lstrip("0")
    return records.rewrite(db, estate, edit, f"Undid the change of {when}", with_its_rows)
