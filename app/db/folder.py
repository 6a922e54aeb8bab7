"""The data folder and SQLite's files in it, which only their owner may read."""

import logging
import sqlite3
import stat
from contextlib import closing, suppress
from pathlib import Path

from app.settings import JOBS_FILE, RECORDS_FILE

_ENDINGS = ("", "-wal", "-shm", "-journal")
_OURS = {name + ending for name in (RECORDS_FILE, JOBS_FILE) for ending in _ENDINGS}
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)

log = logging.getLogger(__name__)


def prepare(folder: Path) -> None:
    """A folder that holds anything else is shared, so only our own files in it are closed."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    create(folder / RECORDS_FILE)
    names = {path.name for path in folder.iterdir()}
    for name in names & _OURS:
        _close_to_others(folder / name)
    if names <= _OURS and not folder.stat().st_mode & stat.S_ISVTX:
        _close_to_others(folder)


def create(database: Path) -> None:
    """An empty file, if there is none. SQLite gives its log and its index the same permissions."""
    # One that exists must not be opened: closing it would drop this process's locks on it.
    with suppress(FileExistsError):
        database.touch(mode=0o600, exist_ok=False)


def is_damaged(database: Path) -> bool:
    """Reads all of it. A database that is only locked, or on a full disk, is not damaged."""
    try:
        with closing(sqlite3.connect(database)) as connection:
            return bool(connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",))
    except UnicodeDecodeError:  # SQLite's complaint quoted the damage.
        return True
    except sqlite3.DatabaseError as error:
        return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE


def start_afresh(database: Path) -> None:
    for ending in reversed(_ENDINGS):
        Path(f"{database}{ending}").unlink(missing_ok=True)
    create(database)


def _close_to_others(path: Path) -> None:
    try:
        if (mode := stat.S_IMODE(path.stat().st_mode)) & 0o077:
            path.chmod(mode & ~0o077)
    except FileNotFoundError:  # Another process has just closed the database, and so its log.
        pass
    except OSError as error:
        log.warning("Other users of this computer may read %s: %s", path, error.strerror)
