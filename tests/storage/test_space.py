"""Keeping what is in use, limiting the rest, and giving the space back."""

import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select, update

from app.db.engine import engine_for, migrate
from app.db.tables import CalibrationRow, Upload, now
from app.main import create_app
from app.settings import Settings
from tests.command import eventually

MB = 2**20


@pytest.fixture
def settings(tmp_path):
    if (settings := Settings(data=tmp_path / "data")).database_url:
        pytest.skip("Postgres looks after its own files")
    return settings


def size(folder):
    return sum(file.stat().st_size for file in folder.iterdir())


def holding(client):
    with client.app.state.open_store() as db:
        query = select(CalibrationRow.id).where(CalibrationRow.ensemble.is_not(None))
        return sorted(db.scalars(query))


def ask(client, estate, seed):
    return client.post(f"{estate}/calibrations", json={"seed": seed, "simulations": 50})


def test_only_simulations_in_use_are_kept_and_others_come_back_when_wanted(client, estate, queue):
    for seed in (2, 3, 4):
        ask(client, estate, seed)
    queue.drain()
    assert holding(client) == [1, 4]
    client.delete(f"{estate}/calibrations/4")
    assert client.post(f"{estate}/projections", json={"years": 1}).json()["seed"] == 3


def test_requested_calibrations_are_limited_but_never_the_one_in_use(client, estate, queue):
    ask(client, estate, 7)
    queue.drain()
    for seed in range(25):
        client.post(f"{estate}/calibrations/{ask(client, estate, seed).json()['id']}/cancel")
    queue.drain()
    assert client.get(f"{estate}/calibrations").json()["total"] == 20 + 2
    assert client.post(f"{estate}/projections", json={"years": 1}).json()["seed"] == 7


def test_an_estate_cannot_queue_without_end(client, estate):
    assert [ask(client, estate, seed).status_code for seed in range(40)] == [202] * 39 + [429]


def test_deleting_an_estate_shrinks_the_database_and_its_log(settings, client, estate, page):
    with client.app.state.open_store() as db:
        db.execute(update(CalibrationRow).values(ensemble=bytes(12 * MB)))
        db.commit()
    assert size(settings.data) > 12 * MB
    client.delete(estate).raise_for_status()
    assert size(settings.data) < MB


def test_a_database_that_could_not_shrink_does_so_at_the_next_start(settings):
    settings.data.mkdir()
    with closing(sqlite3.connect(settings.records_url.database)) as old:
        old.executescript(f"CREATE TABLE gone AS SELECT zeroblob({12 * MB}); DROP TABLE gone")
    migrate(engine := engine_for(settings))
    assert size(settings.data) < MB
    engine.dispose()


def test_a_worker_expires_uploads_though_nobody_uploads(client, page, tmp_path):
    with client.app.state.open_store() as db:
        db.add(Upload(name="old.csv", content=b"", created_at=now() - timedelta(days=2)))
        db.commit()

    def gone():
        with client.app.state.open_store() as db:
            return db.scalar(select(Upload.key)) is None

    with TestClient(create_app(Settings(data=tmp_path / "data"))):
        eventually(gone, seconds=30)
