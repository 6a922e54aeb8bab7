"""Whatever can be made again is made again, with no error for the user."""

import sqlite3
from contextlib import closing

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import text

from app.jobs import Queue
from app.main import create_app
from app.services import projections
from app.settings import Settings
from tests.command import eventually

GOAL = {"kind": "hind_target", "hinds": 150, "by": 2026, "years": 6}


def spoil(client, table, column, damage):
    with client.app.state.open_store() as db:
        if damage == "{" and db.get_bind().dialect.name != "sqlite":
            pytest.skip("Postgres holds only sound JSON")
        if callable(damage):
            damage = damage(db.scalar(text(f"SELECT {column} FROM {table}")))
        db.execute(text(f"UPDATE {table} SET {column} = :damage"), {"damage": damage})
        db.commit()
    projections._run.cache_clear()


@pytest.mark.parametrize(
    "damage",
    [
        None,
        b"garbage",
        lambda packed: packed[: len(packed) // 2],
        lambda packed: packed[:1000] + b"\xff" * 50 + packed[1050:],
        lambda packed: packed.replace(b", 500)", b", 100)"),
    ],
)
def test_a_damaged_ensemble_gives_the_same_projection(client, estate, page, damage):
    before = client.post(f"{estate}/projections", json={"years": 2}).json()
    spoil(client, "calibrations", "ensemble", damage)
    assert client.post(f"{estate}/projections", json={"years": 2}).json() == before


@pytest.mark.parametrize("damage", [None, "{", '{"years": 3}'])
def test_a_damaged_result_is_fitted_again(client, estate, page, damage):
    before = client.get(f"{estate}/calibrations/1").json()["result"]["years"]
    spoil(client, "calibrations", "result", damage)
    assert client.get(f"{page}/herd").status_code == 200
    assert client.get(f"{estate}/calibrations/1").json()["result"]["years"] == before


def test_a_damaged_study_is_worked_out_again(client, estate, page):
    before = client.post(f"{estate}/find", json=GOAL).raise_for_status().json()
    spoil(client, "studies", "result", "[]")
    assert client.post(f"{estate}/find", json=GOAL).json() == before


def without_a_table(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("DROP TABLE workflow_status")


@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file.write_bytes(b"garbage" * 1000),
        lambda file: file.write_bytes(file.read_bytes()[:6000]),
        lambda file: file.write_bytes(file.read_bytes()[:8192].ljust(file.stat().st_size, b"\xff")),
        without_a_table,
    ],
    ids=["garbage", "truncated", "inside", "without a table"],
)
@pytest.mark.slow
def test_a_damaged_queue_is_made_again_and_loses_no_job(client, estate, tmp_path, damage):
    settings = Settings(data=tmp_path / "data")
    if settings.database_url:
        pytest.skip("the queue is a file only on SQLite")
    (first := Queue()).start(settings.model_copy(update={"jobs": False}), None)
    first.stop()
    damage(file := settings.data / "jobs.sqlite")
    with TestClient(create_app(settings)):
        eventually(lambda: client.get(f"{estate}/calibrations/1").json()["status"] == "done")
    assert not file.stat().st_mode & 0o077
