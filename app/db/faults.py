"""Why a database refused, in words that tell its keeper what to mend."""

import errno
import sqlite3

NO_ROOM = "The disk that holds Hindsight's records is full"
UNREACHABLE = "Hindsight cannot reach its database"
_READ_ONLY = "Hindsight is not allowed to write to its database"
DAMAGED = "Hindsight's database is damaged, and must be restored from a backup"
# SQLite reports a quota, or a limit on the size of files, as it does any failed write.
_UNWRITABLE = "The disk that holds Hindsight's records is full, or is failing"

_SQLITE = {
    sqlite3.SQLITE_FULL: NO_ROOM,
    sqlite3.SQLITE_IOERR_WRITE: _UNWRITABLE,
    sqlite3.SQLITE_IOERR_SHMSIZE: _UNWRITABLE,
    sqlite3.SQLITE_IOERR: "The disk that holds Hindsight's records is failing",
    sqlite3.SQLITE_BUSY: "Hindsight's database is busy",
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
}
_POSTGRES = {"53100": NO_ROOM, "25006": _READ_ONLY, "XX001": DAMAGED, "XX002": DAMAGED}


def cause_of(error: BaseException) -> str | None:
    """None if the error does not say that the storage is at fault."""
    error = getattr(error, "orig", None) or error
    if code := getattr(error, "sqlite_errorcode", None):
        return _SQLITE.get(code) or _SQLITE.get(code & 0xFF)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "The disk that holds Hindsight's working files is full"
    return _POSTGRES.get(getattr(error, "sqlstate", ""))


def is_no_room(message: str | None) -> bool:
    """Whether a cause, or the error of a job, is a full disk."""
    return bool(message and message.startswith(NO_ROOM))
