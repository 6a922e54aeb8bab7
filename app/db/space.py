"""Room on the disk: noticing that there is none, and giving back what is no longer used.

Postgres gives back its own, by autovacuum.
"""

import logging
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from weakref import WeakSet

from sqlalchemy import Engine, event
from sqlalchemy.engine import ExceptionContext

from app.db.faults import cause_of, is_no_room

# More than SQLite's cache, so that a trial write of this size reaches the disk.
_LEAST_BYTES = 4 * 2**20
# The largest calibration, once in the log and once in the database.
_AMPLE_BYTES = 80 * 2**20
# SQLite uses its log again from the start once it holds 4 MB, so a longer one is waste.
_LONGEST_LOG_BYTES = 5 * 2**20
_PAGES_AT_ONCE = 256
_INCREMENTAL = 2
_TRIAL_BYTES = {
    "sqlite": f"zeroblob({_LEAST_BYTES})",
    "postgresql": f"repeat('x', 1024) FROM generate_series(1, {_LEAST_BYTES // 1024})",
}

_refused: WeakSet[Engine] = WeakSet()

log = logging.getLogger(__name__)


def watch(engine: Engine) -> Engine:
    """Remember any write that is refused for lack of room."""

    @event.listens_for(engine, "handle_error")
    def note(context: ExceptionContext) -> None:
        if is_no_room(cause_of(context.original_exception)):
            _refused.add(engine)

    return engine


def has_room(engine: Engine) -> bool:
    """After a refusal, this tries a write, and raises whatever the database says to that."""
    refused = engine in _refused
    if (file := _file_of(engine)) and shutil.disk_usage(file.parent).free < (
        _AMPLE_BYTES if refused else _LEAST_BYTES
    ):
        return False
    if refused:  # Free space says nothing of a quota, or of another machine's disk.
        with engine.connect() as connection:  # It is rolled back.
            if file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            filling = _TRIAL_BYTES[engine.dialect.name]
            connection.exec_driver_sql(f"CREATE TABLE hindsight_trial AS SELECT {filling}")
        _refused.discard(engine)
    return True


def make_shrinkable(engine: Engine) -> None:
    """Rewrite, once, a SQLite file that was made without the map that lets it shrink."""
    if not (file := _file_of(engine)):
        return
    try:
        with closing(sqlite3.connect(file, timeout=30)) as connection:
            if _pragma(connection, "auto_vacuum") != _INCREMENTAL:
                connection.executescript(f"PRAGMA auto_vacuum = {_INCREMENTAL}; VACUUM")
    except sqlite3.OperationalError as error:
        log.warning("The database cannot shrink until a later start has rewritten it: %s", error)
    give_back(engine)


def give_back(engine: Engine) -> None:
    """Shorten the database and its log. What others are using is left for the next time."""
    if not (file := _file_of(engine)):
        return
    try:
        with closing(sqlite3.connect(f"{file.as_uri()}?mode=rw", 0.1, uri=True)) as connection:
            shrinks = _pragma(connection, "auto_vacuum") == _INCREMENTAL
            free = _pragma(connection, "freelist_count") if shrinks else 0
            # In steps, so that other writers get a turn, and a nearly full disk has room for each.
            for _ in range(0, free, _PAGES_AT_ONCE):
                if free >= _PAGES_AT_ONCE and _pragma(connection, "wal_checkpoint(RESTART)"):
                    return
                connection.executescript(f"PRAGMA incremental_vacuum({_PAGES_AT_ONCE})")
            if free >= _PAGES_AT_ONCE or Path(f"{file}-wal").stat().st_size > _LONGEST_LOG_BYTES:
                _pragma(connection, "wal_checkpoint(TRUNCATE)")
    except (sqlite3.DatabaseError, OSError) as error:
        log.debug("Space could not be given back yet: %s", error)


def _file_of(engine: Engine) -> Path | None:
    return Path(engine.url.database or "") if engine.dialect.name == "sqlite" else None


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchall()[0][0])
