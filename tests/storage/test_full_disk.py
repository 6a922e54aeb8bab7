"""Replies, jobs and the health check when the database has no room."""

import sqlite3
from collections import namedtuple
from contextlib import contextmanager

import pytest
from sqlalchemy import event
from sqlalchemy.exc import OperationalError

from app.services import calibrations, changes

COUNT = {"year": 2022, "hinds": 250}


@pytest.fixture
def engine(client):
    with client.app.state.open_store() as db:
        return db.get_bind()


@contextmanager
def listening(engine, name, listener):
    event.listen(engine, name, listener)
    try:
        yield
    finally:
        event.remove(engine, name, listener)


@contextmanager
def unable_to_grow(engine):
    if engine.dialect.name != "sqlite":
        pytest.skip("only SQLite has a limit on its size")
    with listening(engine, "checkout", lambda raw, *_: raw.execute("PRAGMA max_page_count = 1")):
        yield
    engine.dispose()


def disk_full():
    cause = sqlite3.OperationalError("database or disk is full")
    cause.sqlite_errorcode = sqlite3.SQLITE_FULL
    return OperationalError("", None, cause)


def refusing(engine, *openings):
    def refuse(connection, cursor, statement, *_):
        if statement.startswith(openings):
            raise disk_full()

    return listening(engine, "before_cursor_execute", refuse)


def raising(error):
    def fail(*_):
        raise error

    return fail


def newest(client, estate):
    return client.get(f"{estate}/calibrations").json()["items"][0]


def test_a_count_that_was_stored_is_not_refused_for_its_calibration(client, estate, page, engine):
    with refusing(engine, "INSERT INTO calibrations"):
        assert client.post(f"{estate}/counts", json=COUNT).status_code == 201
    projection = client.post(f"{estate}/projections", json={"years": 1}).json()
    assert projection["years"][0]["year"] == 2022


def test_nor_for_a_queue_that_has_no_room(client, estate, page, monkeypatch):
    monkeypatch.setitem(client.app.state.open_store.kw, "enqueue", raising(disk_full()))
    assert client.post(f"{estate}/counts", json=COUNT).status_code == 201
    assert "is full" in newest(client, estate)["error"]
    assert client.post(f"{estate}/projections", json={"years": 1}).status_code == 200


def test_a_count_that_was_not_stored_says_so_and_why(client, estate, engine):
    with refusing(engine, "INSERT INTO counts"):
        reply = client.post(f"{estate}/counts", json=COUNT)
    assert reply.status_code == 503
    assert "is full. Nothing was saved" in reply.json()["detail"]
    assert client.get(f"{estate}/counts/2022").status_code == 404


def test_a_fault_after_the_write_says_that_it_was_saved(client, estate, monkeypatch):
    monkeypatch.setattr(changes.calibrations, "refresh", raising(disk_full()))
    assert "change was saved" in client.post(f"{estate}/counts", json=COUNT).json()["detail"]
    assert client.get(f"{estate}/counts/2022").status_code == 200


def test_a_commit_that_was_never_answered_is_not_called_lost(client, estate, engine):
    with listening(engine, "commit", raising(OperationalError("", None, OSError("gone")))):
        reply = client.post(f"{estate}/counts", json=COUNT)
    assert "may have been saved" in reply.json()["detail"]


def test_a_result_that_does_not_fit_fails_its_job_and_the_health_check(
    client, estate, queue, engine
):
    with unable_to_grow(engine):
        queue.drain()
        job = newest(client, estate)
        assert (job["status"], "is full" in job["error"]) == ("failed", True)
        health = client.get("/healthz")
        assert (health.status_code, "is full" in health.text) == (503, True)
    assert client.get("/healthz").status_code == 200
    assert client.post(f"{estate}/projections", json={"years": 1}).status_code == 200


def test_a_job_with_no_room_even_for_its_error_still_shows_it(
    client, estate, queue, engine, monkeypatch
):
    calibrate, full = calibrations.calibrate, refusing(engine, "UPDATE", "INSERT", "DELETE")

    def filling(*inputs):
        full.__enter__()
        return calibrate(*inputs)

    monkeypatch.setattr(calibrations, "calibrate", filling)
    queue.drain()
    job = newest(client, estate)
    assert (job["status"], "is full" in job["error"]) == ("failed", True)
    assert "is full" in client.get(estate.removeprefix("/api/v1")).text


def test_the_health_check_notices_before_any_write_fails(client, engine, monkeypatch):
    if engine.dialect.name != "sqlite":
        pytest.skip("the disk of a Postgres server cannot be seen")
    monkeypatch.setattr("shutil.disk_usage", lambda _: namedtuple("Usage", "free")(4096))
    assert client.get("/healthz").status_code == 503
