"""The foreign keys by which other people's tables refer to Hindsight's."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, text
from sqlalchemy.exc import IntegrityError

from app.db.engine import is_sqlite
from simcore.errors import InputError

# Postgres quotes each name itself. A partition's key goes and comes with that of its parent.
_POSTGRES_KEYS = text("""
    WITH ours AS (SELECT to_regclass(quote_ident(name)) FROM unnest(CAST(:ours AS text[])) AS name)
    SELECT CAST(CAST(conrelid AS regclass) AS text), quote_ident(conname),
        pg_get_constraintdef(oid), quote_literal(obj_description(oid, 'pg_constraint'))
    FROM pg_constraint
    WHERE contype = 'f' AND conparentid = 0
        AND confrelid IN (SELECT * FROM ours) AND conrelid NOT IN (SELECT * FROM ours)
""")
_SQLITE_KEYS = text("""
    SELECT DISTINCT child.name, lower(link."table")
    FROM sqlite_master AS child, pragma_foreign_key_list(child.name) AS link
    WHERE child.type = 'table'
""")
_SQLITE_ORPHANS = text("SELECT lower(parent) FROM pragma_foreign_key_check(:table)")


@contextmanager
def suspended(connection: Connection, ours: Collection[str]) -> Iterator[None]:
    """Let the rows of `ours` be replaced with no cascade into other tables, inside `rebuilding`.

    It refuses at the end if another table would be left referring to a row that has gone.
    """
    if is_sqlite(connection):  # Its keys are off already, and it may have had orphans all along.
        keys = connection.execute(_SQLITE_KEYS).all()
        theirs = {child for child, parent in keys if parent in ours and child not in ours}
        before = {table: orphans(connection, table, ours) for table in theirs}
        yield
        for table in sorted(theirs):
            if orphans(connection, table, ours) > before[table]:
                raise _needed_by(table)
        return
    keys = connection.execute(_POSTGRES_KEYS, {"ours": list(ours)}).all()
    for table, name, _, _ in keys:
        _run(connection, f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    yield
    for table, name, definition, comment in keys:
        try:
            _run(connection, f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
        except IntegrityError:
            raise _needed_by(table) from None
        if comment:
            _run(connection, f"COMMENT ON CONSTRAINT {name} ON {table} IS {comment}")


def orphans(connection: Connection, table: str, parents: Collection[str]) -> int:
    """How often `table` refers to a missing row of `parents`. Only SQLite lets that happen."""
    if not is_sqlite(connection):
        return 0
    missing = connection.scalars(_SQLITE_ORPHANS, {"table": table})
    return sum(parent in parents for parent in missing)


def _run(connection: Connection, statement: str) -> None:
    """A percent sign in a name is not a placeholder."""
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def _needed_by(table: str) -> InputError:
    return InputError(
        f"The table {table}, which is not Hindsight's, refers to rows that the backup does not "
        "hold, so nothing was changed. Remove those references, or restore somewhere else"
    )
