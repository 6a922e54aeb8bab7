"""Backup and restore in a database that holds other people's things too."""

import json
from zipfile import ZipFile

import pytest
from sqlalchemy import inspect
from sqlalchemy.exc import DatabaseError, IntegrityError

from app.db.engine import engine_for, migrate
from app.services import backups
from app.settings import Settings
from simcore import InputError

THEN = "2025-03-01T09:30:00+00:00"
OLD_TABLES = """adoptions attempts calibrations counts credentials culls edits estates explorations
    group_members links memberships regional_fits scenarios studies transect_surveys uploads users
"""


@pytest.fixture
def engine(tmp_path):
    engine = engine_for(Settings(data=tmp_path / "data"))
    yield engine
    engine.dispose()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "all.zip"


def run(engine, *statements):
    """The rows of the last."""
    with engine.begin() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        return [tuple(row) for row in result] if result.returns_rows else None


def add_estate(engine, name):
    run(
        engine,
        "INSERT INTO estates (name, model, method, seen, revision, created_at) "
        f"VALUES ('{name}', 'general', 'filter', 1, 0, '2025-03-01 09:30:00')",
    )


def old_backup(file, **rows):
    """A backup at revision 0006, which held whatever was in the database."""
    tables = {name: [] for name in OLD_TABLES.split()} | rows
    counts = {name: len(held) for name, held in tables.items()}
    manifest = {"version": 1, "revision": "0006", "created_at": THEN, "rows": counts}
    with ZipFile(file, "w") as archive:
        archive.writestr(
            "hindsight-backup.json", json.dumps(manifest | {"last_ids": {"estates": 7}})
        )
        for name, held in tables.items():
            archive.writestr(f"{name}.jsonl", "".join(json.dumps(row) + "\n" for row in held))


def old_estate(**given):
    blank = "area_km2 preset larder_kg prices count_prices habitat file_habits sharing"
    row = {"id": 1, "name": "Glen", "model": "general", "method": "filter", "seen": 1}
    return dict.fromkeys(blank.split()) | row | {"revision": 0, "created_at": THEN} | given


@pytest.fixture(params=["new backup", "old backup"])
def shared(request, engine, file):
    """One estate, a backup of it, and someone else's table and view that depend on it."""
    migrate(engine)
    add_estate(engine, "Glen")
    run(
        engine,
        'CREATE TABLE "Invoices" (estate INTEGER REFERENCES estates (id) ON DELETE CASCADE)',
        'INSERT INTO "Invoices" VALUES (1)',
        "CREATE VIEW signs AS SELECT name FROM estates",
        "CREATE INDEX by_name ON estates (name)",
    )
    if request.param == "new backup":
        assert "Invoices" not in backups.back_up(engine, file).rows
    else:
        old_backup(file, estates=[old_estate()])


def test_a_restore_keeps_what_others_have_built_on_our_tables(engine, file, shared):
    add_estate(engine, "Later")
    backups.restore(engine, file, replace=True)
    assert run(engine, 'SELECT * FROM signs, "Invoices"') == [("Glen", 1)]
    assert "by_name" in [index["name"] for index in inspect(engine).get_indexes("estates")]
    with pytest.raises(IntegrityError):
        run(engine, 'INSERT INTO "Invoices" VALUES (2)')


def test_a_restore_that_would_orphan_their_rows_is_refused(engine, file, shared):
    add_estate(engine, "Later")
    run(engine, 'INSERT INTO "Invoices" VALUES (2)')
    with pytest.raises(InputError, match=r"Invoices.*not Hindsight's"):
        backups.restore(engine, file, replace=True)
    assert len(run(engine, 'SELECT * FROM signs, "Invoices"')) == 4


def test_their_rows_are_not_data_to_be_replaced(engine, file):
    run(engine, "CREATE TABLE invoices (pounds INTEGER)", "INSERT INTO invoices VALUES (90)")
    old_backup(file, estates=[old_estate()])
    backups.restore(engine, file)
    assert run(engine, "SELECT pounds, name FROM invoices, estates") == [(90, "Glen")]


def test_their_table_with_one_of_our_names_is_not_ours(engine, file):
    run(engine, "CREATE TABLE users (pet TEXT)", "INSERT INTO users VALUES ('dog')")
    old_backup(file)
    with pytest.raises(DatabaseError, match="already exists"):
        backups.restore(engine, file, replace=True)
    assert run(engine, "SELECT * FROM users") == [("dog",)]


def test_a_database_at_an_unknown_revision_is_left_alone(engine, file, shared):
    run(engine, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer Hindsight"):
        backups.restore(engine, file, replace=True)
    with pytest.raises(InputError, match="newer Hindsight"):
        backups.back_up(engine, file)


def test_their_column_in_our_table_stays_out_of_a_backup(engine, file):
    migrate(engine)
    add_estate(engine, "Glen")
    run(engine, "ALTER TABLE estates ADD COLUMN factor TEXT")
    backups.back_up(engine, file)
    assert backups.restore(engine, file, replace=True).left_out == []
    assert run(engine, "SELECT name, factor FROM estates") == [("Glen", None)]


def test_their_schemas_sequences_and_grants_are_kept(postgres, engine, file, shared):
    run(
        engine,
        "CREATE SCHEMA accounts",
        "CREATE TABLE accounts.estates (id serial, ours int CONSTRAINT k REFERENCES estates)",
        "COMMENT ON CONSTRAINT k ON accounts.estates IS 'It''s theirs'",
        "INSERT INTO accounts.estates (ours) VALUES (1)",
        "CREATE MATERIALIZED VIEW accounts.names AS SELECT name FROM estates",
        "CREATE SEQUENCE tickets START 40",
        "GRANT SELECT ON estates TO PUBLIC",
    )
    backups.restore(engine, file, replace=True)
    assert run(
        engine,
        "SELECT ours, name, nextval('tickets'), has_table_privilege('public', 'estates', 'select'),"
        " (SELECT obj_description(oid, 'pg_constraint') FROM pg_constraint WHERE conname = 'k')"
        " FROM accounts.estates, accounts.names",
    ) == [(1, "Glen", 40, True, "It's theirs")]


def test_an_old_backup_with_their_things_and_an_upload_restores(engine, file):
    upload = {"key": "a1", "name": "glen.csv", "content": "WWVhcg==", "created_at": THEN}
    old_backup(file, estates=[old_estate(factor="Jo")], invoices=[{"pounds": 9}], uploads=[upload])
    assert backups.restore(engine, file).left_out == ["estates.factor", "invoices"]
    assert not inspect(engine).has_table("invoices")
    add_estate(engine, "Next")
    assert run(engine, "SELECT id, name FROM estates ORDER BY id") == [(1, "Glen"), (8, "Next")]
    backups.back_up(engine, file)
    with ZipFile(file) as archive:
        assert THEN in archive.read("estates.jsonl").decode().splitlines()[0]


@pytest.mark.parametrize("bad", ["\0", "\ud800"], ids=["NUL", "surrogate"])
def test_an_old_backup_with_text_that_postgres_refuses_restores(engine, file, bad):
    habits = {"words": {f"a{bad}": [f"b{bad}", "🦌"]}}
    old_backup(file, estates=[old_estate(name=f"Gl{bad}en", file_habits=habits)])
    backups.restore(engine, file)
    [(name, stored)] = run(engine, "SELECT name, CAST(file_habits AS text) FROM estates")
    assert (name, json.loads(stored)) == ("Gl\ufffden", {"words": {"a\ufffd": ["b\ufffd", "🦌"]}})
