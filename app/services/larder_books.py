"""Keeping the rows of an imported larder book, none of them twice."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import insert, select

from app.db.tables import CarcassRow, Estate, now
from app.files.reading import BookRow
from app.services import clock, log, log_totals
from app.services.inputs import model_of
from app.services.store import Store
from simcore import Records
from simcore.errors import Notice
from simcore.models.species import SPECIES
from simcore.records.log import FIRST_YEAR, OLDEST, Sort, season_of, winter_of, with_deer


class Merged(NamedTuple):
    """`records` are the book's, with the logged deer that it lacks. `new` are those for the log."""

    records: Records
    new: list[BookRow]
    warnings: list[Notice]


def merged(db: Store, estate: Estate, records: Records, rows: Sequence[BookRow]) -> Merged:
    """Two rows are one deer if they share a tag, or a day and a class with nothing against it."""
    today = clock.today()
    possible = [row for row in rows if row.date.year >= FIRST_YEAR and row.date <= today]
    heaviest = SPECIES[model_of(estate).species or "red deer"].heaviest_kg
    likely = [_with_what_is_likely(row, heaviest) for row in possible]
    blanked = sum(one is not other for one, other in zip(likely, possible, strict=True))
    seasons = {_season(row) for row in possible}
    columns = (getattr(CarcassRow, name) for name in BookRow._fields)
    query = select(*columns).where(
        log_totals.kept(CarcassRow, estate), CarcassRow.season.in_(seasons)
    )
    unmatched, new = [BookRow(*row) for row in db.execute(query)], likely
    for key in (_identical, _by_tag, _by_day):
        new, unmatched = _pair_off(new, unmatched, key)

    besides: dict[int, Counter[Sort]] = defaultdict(Counter)
    for row in (each for each in unmatched if each.cause == "shot"):
        besides[_season(row)][Sort(row.animal, row.age, row.milk, row.pregnant)] += 1
    culls = tuple(with_deer(c, besides[c.year]) if c.year in besides else c for c in records.culls)
    notes = {
        "rows_not_kept": (
            len(rows) - len(possible),
            "rows have impossible dates, and are not put in the log",
        ),
        "details_not_kept": (blanked, "rows have an impossible age or weight, which is left blank"),
        "logged_besides": (
            sum(sum(each.values()) for each in besides.values()),
            "deer in the log are not in this book, and stay in their seasons' culls",
        ),
    }
    warnings = [
        Notice(code=code, message=f"{n:,} {text}") for code, (n, text) in notes.items() if n
    ]
    return Merged(records.model_copy(update={"culls": culls}), new, warnings)


def _with_what_is_likely(row: BookRow, heaviest_kg: float) -> BookRow:
    if (row.age or 0) > OLDEST:
        row = row._replace(age=None)
    return row if 0.5 <= (row.weight_kg or 1) <= heaviest_kg else row._replace(weight_kg=None)


def _season(row: BookRow) -> int:
    return (winter_of if row.cause == "found_dead" else season_of)(row.date)


def _identical(row: BookRow) -> Any:
    return row.date, row.animal, row.cause, row.tag, row.place


def _by_tag(row: BookRow) -> Any:
    """A short tag may be only a row's number in its own book."""
    return (_season(row), row.tag, row.animal) if len(row.tag or "") > 3 else object()


def _by_day(row: BookRow) -> Any:
    return row.date, row.animal, row.cause


def _pair_off(
    new: list[BookRow], old: list[BookRow], key: Any
) -> tuple[list[BookRow], list[BookRow]]:
    waiting = defaultdict(list)
    for row in old:
        waiting[key(row)].append(row)
    unpaired = []
    for row in new:
        rivals = waiting.get(key(row), [])
        # Only the last few are tried, so that a day of thousands of deer is still quick.
        tried = range(-1, -min(len(rivals), 50) - 1, -1)
        if at := next((at for at in tried if key is not _by_day or _could_be(row, rivals[at])), 0):
            del rivals[at]
        else:
            unpaired.append(row)
    return unpaired, [row for rows in waiting.values() for row in rows]


def _could_be(one: BookRow, other: BookRow) -> bool:
    pairs = ((one.tag, other.tag), (one.place, other.place))
    return all(not (a and b) or a.casefold() == b.casefold() for a, b in pairs)


def keep(db: Store, estate: Estate, rows: Sequence[BookRow], edit_id: int | None) -> None:
    """Within the caller's change."""
    if not rows:
        return
    log.check_room(db, estate, CarcassRow, len(rows))
    same = {"estate_id": estate.id, "edit_id": edit_id, "created_at": now(), "removed": False}
    columns = [row._asdict() | same | {"season": _season(row)} for row in rows]
    db.execute(insert(CarcassRow).execution_options(render_nulls=True), columns)
