"""Opening the database, and bringing it up to date."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, create_engine, event, func, select

from app.db import folder, space
from app.settings import ASSETS, Settings
from simcore.errors import InputError

# So that a server which has gone silent is given up in seconds. The URL can overrule them.
_POSTGRES_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "30000", "keepalives_idle": "30"}


def engine_for(settings: Settings) -> Engine:
    # A request keeps its connection while it waits for a thread, so a capped pool could deadlock.
    # Parameters are hidden from errors, since errors are logged.
    options = {"pool_size": 15, "max_overflow": -1, "hide_parameters": True}
    url = settings.records_url
    if settings.database_url:
        engine = create_engine(
            url.update_query_dict(_POSTGRES_DEFAULTS | dict(url.query)),
            pool_pre_ping=True,
            json_serializer=_strict_json,
            **options,
        )
        return space.watch(engine)
    if sqlite3.sqlite_version_info < (3, 35):  # The first with RETURNING.
        raise InputError(
            f"Hindsight needs SQLite 3.35 or later, and this Python has {sqlite3.sqlite_version}. "
            "Use a newer Python, or Postgres"
        )
    try:
        folder.prepare(settings.data)
    except OSError as error:
        message = f"Cannot keep records in {settings.data}: {error.strerror}"
        raise InputError(message, "data") from None
    engine = create_engine(url, **options)
    event.listen(engine, "connect", _configure_sqlite)
    return space.watch(engine)


def _strict_json(value: Any) -> str:
    """Postgres refuses a bare NaN or Infinity. Pydantic reads them back from text."""
    try:
        return json.dumps(value, allow_nan=False)
    except ValueError:
        return json.dumps(json.loads(json.dumps(value), parse_constant=str))


def take_lock(connection: Connection, name: str) -> None:
    """Keep out whoever else asks for this name, in any process, until the transaction ends."""
    if not is_sqlite(connection):
        connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.encode()))))
    elif not connection.connection.driver_connection.in_transaction:  # type: ignore[union-attr]
        # The driver begins a transaction only to write, and SQLite has one writer at a time.
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def is_sqlite(database: Engine | Connection) -> bool:
    return database.dialect.name == "sqlite"


def _configure_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.execute("PRAGMA busy_timeout = 30000")
    if connection.execute("PRAGMA page_count").fetchall() == [(0,)]:
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    # Some builds write zeros over every freed page, so that a delete needs as much room as it
    # frees. Those pages are cut from the file instead.
    for pragma in ("foreign_keys = ON", "journal_mode = WAL", "secure_delete = FAST"):
        connection.execute(f"PRAGMA {pragma}")


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(ASSETS / "migrations").replace("%", "%%"))
    return config


@contextmanager
def rebuilding(engine: Engine) -> Iterator[Connection]:
    """One transaction in which tables may be made, altered and dropped: all of it or none."""
    with engine.connect() as connection:
        try:
            if is_sqlite(connection):
                # SQLite alters a table by copying and dropping it, which would cascade.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            take_lock(connection, "tables")
            yield connection
            connection.commit()
        finally:
            connection.invalidate()
    space.give_back(engine)


@contextmanager
def snapshot(engine: Engine) -> Iterator[Connection]:
    """Every read sees the same moment, and no writer is kept waiting."""
    with engine.connect() as connection:
        if is_sqlite(connection):
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def migrate(engine: Engine) -> None:
    """Run any new migrations, all of them or none."""
    with rebuilding(engine) as connection:
        try:
            command.upgrade(alembic_config(connection), "head")
        except CommandError as error:
            raise InputError(
                f"The data was written by a newer Hindsight, so upgrade this one ({error})"
            ) from error
    space.make_shrinkable(engine)
