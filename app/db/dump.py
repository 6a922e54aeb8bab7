"""Hindsight's tables as JSON lines in a zip, for any database to load.

Tables are read from the database and not from `tables`, so that this works at any revision.
"""

import base64
import json
import re
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any, Literal
from uuid import UUID
from zipfile import ZipFile

from pydantic import BaseModel
from sqlalchemy import JSON, Connection, MetaData, Table, inspect, select, types
from sqlalchemy.schema import AddConstraint, DropConstraint

from app.db import counters, foreign_keys, revisions
from app.db.engine import is_sqlite
from app.db.tables import Json, Upload, now
from simcore.base.plain_text import plain_text
from simcore.errors import InputError

MANIFEST = "hindsight-backup.json"
VERSION = 1
# A calibration's row can run to megabytes.
_ROWS_AT_ONCE = 20
# These are backed up with no rows.
_TEMPORARY = {Upload.__tablename__}
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


class Manifest(BaseModel):
    version: Literal[1] = 1
    revision: str
    created_at: datetime
    rows: dict[str, int]
    last_ids: dict[str, int]


def tables_in(connection: Connection) -> dict[str, Table]:
    """Those of Hindsight's that are there, without any column that someone else has added."""
    layout, found = revisions.layout(connection), MetaData()
    tables = {
        name: Table(
            name, found, autoload_with=connection, include_columns=layout[name], resolve_fks=False
        )
        for name in sorted(layout.keys() & inspect(connection).get_table_names())
    }
    for table in tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type.none_as_null = True
    return tables


def incomplete(connection: Connection, tables: dict[str, Table]) -> list[str]:
    """The tables of the database's revision that are missing, or have lost a column."""
    return [
        name
        for name, columns in revisions.layout(connection).items()
        if name not in tables or columns != set(tables[name].columns.keys())
    ]


def write(connection: Connection, archive: ZipFile) -> Manifest:
    """Whatever `load` would refuse is refused here, while the database can still be mended."""
    if (revision := revisions.current(connection)) is None:
        raise InputError("There is nothing to back up", "data")
    tables = tables_in(connection)
    if fault := _fault(connection, tables):
        raise InputError(f"A backup could not be restored, so none was made: {fault}")
    rows = dict.fromkeys(tables, 0)
    for name, table in tables.items():
        with archive.open(f"{name}.jsonl", "w", force_zip64=True) as lines:
            for row in () if name in _TEMPORARY else _stored(connection, table):
                lines.write(json.dumps(row, default=_as_text).encode() + b"\n")
                rows[name] += 1
    last_ids = {name: n for name, n in counters.read(connection, tables).items() if name in tables}
    manifest = Manifest(revision=revision, created_at=now(), rows=rows, last_ids=last_ids)
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
    return manifest


def load(connection: Connection, archive: ZipFile, manifest: Manifest) -> list[str]:
    """Fill tables that are at the manifest's revision. A mismatch is a `ValueError`.

    It returns the tables and columns that it left out, as not Hindsight's.
    """
    tables = tables_in(connection)
    if not tables.keys() <= manifest.rows.keys():
        raise ValueError("its tables are not those of its revision")
    left_out = manifest.rows.keys() - tables.keys()

    def archived(table: Table) -> Iterator[Json]:
        columns, found = set(table.columns.keys()), 0
        readers = {
            column.name: reader
            for column in table.columns
            for kind, reader in _FROM_TEXT.items()
            if isinstance(column.type, kind)
        }
        with archive.open(f"{table.name}.jsonl") as lines:
            for row in map(json.loads, lines):
                if not columns <= set(row):
                    raise ValueError(f"the columns of {table.name} are not those of its revision")
                left_out.update(f"{table.name}.{column}" for column in set(row) - columns)
                row |= {c: read(row[c]) for c, read in readers.items() if row[c] is not None}
                yield {column: _storable(row[column]) for column in columns}
                found += 1
        if found != manifest.rows[table.name]:
            raise ValueError(f"the rows of {table.name} are not all there")

    _fill(connection, tables, archived)
    if fault := _fault(connection, tables):
        raise ValueError(fault)
    counters.move_past(connection, tables, manifest.last_ids)
    return sorted(left_out)


def copy(source: Connection, target: Connection) -> None:
    """Fill the target's tables from those of a database at the same revision."""
    originals, tables = tables_in(source), tables_in(target)
    _fill(target, tables, lambda table: _stored(source, originals[table.name]))
    counters.move_past(target, tables, counters.read(source, originals))


def _fault(connection: Connection, tables: dict[str, Table]) -> str | None:
    if broken := incomplete(connection, tables):
        return f"all or part of the table {broken[0]} is missing"
    for name in tables:
        if foreign_keys.orphans(connection, name, tables):
            return f"some rows of {name} belong to others that are missing"
    return None


def _stored(connection: Connection, table: Table) -> Iterator[Json]:
    query = select(table).order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_ONCE)
    for row in connection.execute(query):
        yield {c: _in_utc(v) if isinstance(v, datetime) else v for c, v in row._asdict().items()}


def _fill(
    connection: Connection, tables: dict[str, Table], rows_of: Callable[[Table], Iterator[Json]]
) -> None:
    # With the links off, no order of tables or rows is wrong. SQLite's are off already.
    links = [
        link
        for table in tables.values()
        for link in table.foreign_key_constraints
        if link.elements[0].target_fullname.rpartition(".")[0] in tables
    ]
    links = [] if is_sqlite(connection) else links
    for link in links:
        connection.execute(DropConstraint(link))
    for table in tables.values():
        connection.execute(table.delete())  # A migration may have put rows in.
        rows = rows_of(table)
        while some := list(islice(rows, _ROWS_AT_ONCE)):
            connection.execute(table.insert(), some)
    for link in links:
        connection.execute(AddConstraint(link))


def _storable(value: Any) -> Any:
    """SQLite keeps NULs, and its JSON lone surrogates, which Postgres refuses."""
    match value:
        case str() if _UNSTORABLE.search(value):
            return plain_text(value)
        case list():
            return [_storable(each) for each in value]
        case dict():
            return {_storable(key): _storable(each) for key, each in value.items()}
    return value


def _in_utc(time: datetime) -> datetime:
    """SQLite's times have lost their zone, which was UTC."""
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


def _as_text(value: object) -> str:
    match value:
        case bytes():
            return base64.b64encode(value).decode()
        case datetime():
            return value.isoformat()
        case date() | Decimal():
            return str(value)
        case UUID():
            return value.hex
    raise TypeError(f"A backup has no form for {type(value).__name__}")


_FROM_TEXT: dict[type[Any], Callable[[Any], Any]] = {
    types.LargeBinary: base64.b64decode,
    types.DateTime: datetime.fromisoformat,
    types.Date: date.fromisoformat,
    types.Uuid: UUID,
}
