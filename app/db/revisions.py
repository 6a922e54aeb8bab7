"""Which tables and columns are Hindsight's, in a database that others may share.

They are whatever the migrations make of an empty database, so no list has to be kept.
"""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

from alembic import command
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, StaticPool, create_engine, inspect

from app.db.engine import alembic_config
from simcore.errors import InputError

VERSION_TABLE = "alembic_version"

Layout = Mapping[str, frozenset[str]]
_layouts: dict[str, Layout] = {}


def current(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def known(connection: Connection) -> list[str]:
    """The newest comes first."""
    scripts = ScriptDirectory.from_config(alembic_config(connection))
    return [script.revision for script in scripts.walk_revisions()]


def layout(connection: Connection) -> Layout:
    """Each table's columns, as they should be at the database's revision."""
    if (revision := current(connection)) is None:
        return {}
    if revision not in known(connection):
        raise InputError(
            "The data was written by a newer Hindsight, so this one cannot tell which tables are "
            "its own. Upgrade it, or choose another folder or database"
        )
    if revision not in _layouts:
        with scratch(revision) as empty:
            found = inspect(empty).get_multi_columns()
        _layouts[revision] = {
            table: frozenset(column["name"] for column in columns)
            for (_, table), columns in found.items()
            if table != VERSION_TABLE
        }
    return _layouts[revision]


@contextmanager
def scratch(revision: str) -> Iterator[Connection]:
    """A new database at this revision, with its foreign keys off, as migrations need them.

    SQLite keeps it in memory until it grows, and then in a private file that cannot outlive it.
    """
    with closing(sqlite3.connect("")) as unnamed:
        engine = create_engine(
            "sqlite://", creator=lambda: unnamed, poolclass=StaticPool, hide_parameters=True
        )
        with engine.connect() as connection:
            command.upgrade(alembic_config(connection), revision)
            yield connection
