"""Everything that is stored, to and from one file, whether or not it is being served."""

import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from alembic import command
from sqlalchemy import Connection, Engine, Table, delete, select
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError, StatementError

from app.db import counters, dump, faults, foreign_keys, revisions
from app.db.dump import Manifest
from app.db.engine import alembic_config, is_sqlite, rebuilding, snapshot
from app.db.tables import Base, Job
from app.services.work import UNFINISHED
from simcore import InputError

# What zipfile and json raise over bytes that are not what they should be.
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError)


class Restored(Manifest):
    # The backup's tables and columns that are not Hindsight's.
    left_out: list[str]


def back_up(engine: Engine, file: Path) -> Manifest:
    """`file` is replaced only by a whole backup, and only if it is an earlier one."""
    if file.exists() and not (file.is_file() and (not file.stat().st_size or _is_backup(file))):
        raise InputError(f"{file} is there already, and is not a backup. Choose another name")
    with (
        _naming_the_cause(),
        snapshot(engine) as connection,
        _replacing(file) as stream,
        ZipFile(stream, "w", ZIP_DEFLATED) as archive,
    ):
        return dump.write(connection, archive)


@contextmanager
def _replacing(file: Path) -> Iterator[BinaryIO]:
    """A new file, which only its owner can read. It takes the name once it is all on the disk."""
    handle, partial = tempfile.mkstemp(dir=file.parent, prefix=".hindsight-", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(handle)
        Path(partial).replace(file)
    finally:
        Path(partial).unlink(missing_ok=True)


def manifest_of(file: Path) -> Manifest:
    if not _is_backup(file):
        raise InputError(f"{file} is not a Hindsight backup, or has been cut short")
    try:
        with ZipFile(file) as archive:
            given = json.loads(archive.read(dump.MANIFEST))
        if given["version"] <= dump.VERSION:
            return Manifest.model_validate(given)
    except _DAMAGE:
        raise _damaged(file, "its list of contents cannot be read") from None
    raise _newer(file)


def restore(engine: Engine, file: Path, *, replace: bool = False) -> Restored:
    """Replace the rows of Hindsight's tables, in one transaction.

    The tables themselves stay, and so do the views, grants and keys that others have put on them.
    """
    manifest = manifest_of(file)
    with _naming_the_cause(), rebuilding(engine) as connection:
        known = revisions.known(connection)
        if manifest.revision not in known:
            raise _newer(file)
        tables = dump.tables_in(connection)
        _claim(connection, tables, replace)
        given_out = counters.read(connection, tables)
        with foreign_keys.suspended(connection, tables):
            _clear(connection, tables)
            command.upgrade(alembic_config(connection), "head")
            if manifest.revision == known[0]:
                left_out = _load(connection, file, manifest)
            else:
                left_out = _load_older(connection, file, manifest)
            _drop_unfinished_jobs(connection)
        # No id is used again: a job that is running now would store its result under its old one.
        counters.move_past(connection, dump.tables_in(connection), given_out)
    return Restored(**dict(manifest), left_out=left_out)


def _claim(connection: Connection, tables: dict[str, Table], replace: bool) -> None:
    if tables and not is_sqlite(connection):  # SQLite's transaction has locked everything.
        names = map(connection.dialect.identifier_preparer.format_table, tables.values())
        connection.exec_driver_sql(f"LOCK TABLE {', '.join(names)}")
    if not replace and any(connection.scalar(select(select(t).exists())) for t in tables.values()):
        raise InputError(
            "There is data here already. Add --replace to lose it in favour of the backup, "
            "or choose another folder",
            "data",
        )


def _clear(connection: Connection, tables: dict[str, Table]) -> None:
    """Empty the tables. If any is damaged, drop them all, for the migrations to make again."""
    if not dump.incomplete(connection, tables):
        for table in tables.values():
            connection.execute(delete(table))
        return
    names = [*map(connection.dialect.identifier_preparer.quote, tables), revisions.VERSION_TABLE]
    # Postgres drops tables that refer to each other only together, and SQLite only one at a time.
    for some in names if is_sqlite(connection) else [", ".join(names)]:
        connection.exec_driver_sql(f"DROP TABLE {some}")


def _load_older(connection: Connection, file: Path, manifest: Manifest) -> list[str]:
    """Load it at its own revision somewhere else, migrate it there, and copy it in."""
    with revisions.scratch(manifest.revision) as scratch:
        with _naming_the_cause("The disk that holds temporary files is full, or is failing"):
            left_out = _load(scratch, file, manifest)
            command.upgrade(alembic_config(scratch), "head")
            # SQLite forgets a table's last id when a migration copies the table.
            counters.move_past(scratch, dump.tables_in(scratch), manifest.last_ids)
        dump.copy(scratch, connection)
    return left_out


def _load(connection: Connection, file: Path, manifest: Manifest) -> list[str]:
    try:
        with ZipFile(file) as archive:
            return dump.load(connection, archive, manifest)
    except StatementError as error:
        if isinstance(error, DBAPIError) and not isinstance(error, IntegrityError | DataError):
            raise
        raise _damaged(file, error.orig) from None
    except _DAMAGE as error:
        raise _damaged(file, error) from None


def _drop_unfinished_jobs(connection: Connection) -> None:
    """No queue knows of them. Whatever is missing is started afresh when it is next wanted."""
    jobs = {m.local_table for m in Base.registry.mappers if issubclass(m.class_, Job)}
    for table in reversed(Base.metadata.sorted_tables):
        for link in table.foreign_keys:  # SQLite does not cascade while it is being rebuilt.
            if (parent := link.column.table) in jobs:
                unfinished = select(link.column).where(parent.c.status.in_(UNFINISHED))
                connection.execute(delete(table).where(link.parent.in_(unfinished)))
        if table in jobs:
            connection.execute(delete(table).where(table.c.status.in_(UNFINISHED)))


@contextmanager
def _naming_the_cause(instead: str | None = None) -> Iterator[None]:
    """Refuse in plain words if the storage fails. Damage is left to the caller, who has advice."""
    try:
        yield
    except DBAPIError as error:
        if (cause := faults.cause_of(error)) in (None, faults.DAMAGED):
            raise
        raise InputError(f"{instead or cause}, so nothing was changed ({error.orig})") from None


def _is_backup(file: Path) -> bool:
    try:
        with ZipFile(file) as archive:
            return dump.MANIFEST in archive.namelist()
    except _DAMAGE:
        return False


def _damaged(file: Path, cause: object) -> InputError:
    return InputError(f"{file} is damaged, so nothing was changed: {cause}")


def _newer(file: Path) -> InputError:
    return InputError(f"{file} was made by a newer Hindsight, so upgrade this one")
