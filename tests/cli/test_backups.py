import os
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import Engine, event

from app.db import dump, engine
from app.services import calibrations
from app.settings import ASSETS


def contents(folder):
    """Every row and table, as SQLite itself gives them."""
    with closing(sqlite3.connect(Path(folder) / "hindsight.sqlite")) as database:
        return sorted(database.iterdump())


def names(client):
    return [each["name"] for each in client.get("/api/v1/estates").json()["items"]]


def rewritten(member, old, new):
    with zipfile.ZipFile("all.zip") as source, zipfile.ZipFile("bad.zip", "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, text.replace(old, new, 1) if name == member else text)


def test_a_restored_database_is_the_same_row_for_row(hindsight, client, page):
    client.post(f"/api/v1{page}/scenarios", json={"name": "Dà 'fhiadh'", "years": 2})
    client.put(f"/api/v1{page}/adoption", json={"scenario_id": 1})
    client.post("/api/v1/estates", json={"name": "Gone", "area_km2": 1})
    client.delete("/api/v1/estates/2")
    assert "1 estate to" in hindsight("backup all.zip --data data").out
    assert hindsight("restore all.zip --data new/place").status == 0
    assert contents("new/place") == contents("data")


def test_a_server_carries_on_with_restored_data_and_redoes_unfinished_work(
    hindsight, client, estate, queue
):
    client.get(f"{estate}/calibrations/1").raise_for_status()
    hindsight("backup all.zip --data data")
    client.patch(estate, json={"name": "Renamed"})
    refused = hindsight("restore all.zip --data data")
    assert (refused.status, "--replace" in refused.err, names(client)) == (2, True, ["Renamed"])
    queue.waiting.clear()
    assert hindsight("restore all.zip --data data --replace").status == 0
    assert names(client) == ["Glen Test"]
    client.get("/estates/1")
    queue.drain()
    assert "in spring 2021" in client.get("/estates/1").text


def test_a_job_that_runs_through_a_restore_cannot_answer_for_another(
    hindsight, client, estate, queue, monkeypatch
):
    queue.drain()
    hindsight("backup all.zip --data data")
    client.post(f"{estate}/counts", json={"year": 2030, "total": 900})
    calibrate = calibrations.calibrate

    def interrupted(*inputs):
        monkeypatch.setattr(calibrations, "calibrate", calibrate)
        assert hindsight("restore all.zip --data data --replace").status == 0
        client.post(f"{estate}/counts", json={"year": 2022, "total": 460})
        return calibrate(*inputs)

    monkeypatch.setattr(calibrations, "calibrate", interrupted)
    queue.drain()
    assert client.get(f"{estate}/estimates.csv").text.split()[-1].startswith("2022,")


def test_a_backup_is_of_one_moment(hindsight, client, estate, monkeypatch):
    before, as_text = contents("data"), dump._as_text

    def deleting_meanwhile(value):
        client.delete(estate)
        return as_text(value)

    monkeypatch.setattr(dump, "_as_text", deleting_meanwhile)
    hindsight("backup all.zip --data data")
    hindsight("restore all.zip --data new")
    assert names(client) == []
    assert set(before) - set(contents("new")) == {r for r in before if "'queued'" in r}


def test_a_failed_backup_keeps_the_last_one(hindsight, estate, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    hindsight("backup all.zip --data data")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    monkeypatch.setattr(dump, "_as_text", full)
    assert "No space" in hindsight("backup all.zip --data data").err
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_backup_to_a_full_disk_says_so(hindsight, estate, monkeypatch):
    def on_a_full_disk(handle, mode):
        os.close(handle)
        return Path("/dev/full").open(mode)

    hindsight("backup all.zip --data data")
    before = sorted(Path().iterdir()), Path("all.zip").read_bytes()
    monkeypatch.setattr(os, "fdopen", on_a_full_disk)
    result = hindsight("backup all.zip --data data")
    assert (result.status, "all.zip: No space left" in result.err) == (2, True)
    assert (sorted(Path().iterdir()), Path("all.zip").read_bytes()) == before


def test_a_restore_to_a_full_disk_says_so_and_loses_nothing(hindsight, estate):
    def no_growth(connection):
        if connection.engine.url.database:
            connection.connection.execute("PRAGMA max_page_count = 1")

    hindsight("backup all.zip --data data")
    rewritten("estates.jsonl", "Glen Test", "long" * 10**6)
    before = contents("data")
    event.listen(Engine, "engine_connect", no_growth)
    try:
        result = hindsight("restore bad.zip --data data --replace")
    finally:
        event.remove(Engine, "engine_connect", no_growth)
    assert "records is full, so nothing was changed" in result.err
    assert ("damaged" in result.err, result.status, contents("data")) == (False, 2, before)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_its_owner_can_read_a_backup(hindsight, estate):
    Path("all.zip").touch(0o644)
    hindsight("backup all.zip --data data")
    assert Path("all.zip").stat().st_mode & 0o777 == 0o600


def test_uploads_stay_out_of_a_backup(hindsight, client, estate):
    client.post("/estates/1/imports/pasted", data={"pasted": "Year,Hinds counted\n2022,250"})
    hindsight("backup all.zip --data data")
    hindsight("restore all.zip --data new")
    held = [sum('INTO "uploads"' in row for row in contents(at)) for at in ("data", "new")]
    assert held == [1, 0]


def test_a_restore_says_what_it_left_out(hindsight, estate):
    hindsight("backup all.zip --data data")
    rewritten(dump.MANIFEST, '"culls": 2', '"culls": 2, "invoices": 0')
    assert "not Hindsight's: invoices" in hindsight("restore bad.zip --data new").out


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("DROP TABLE culls", "table culls is missing"),
        ("ALTER TABLE counts DROP COLUMN cv", "table counts is missing"),
        ("DELETE FROM estates", "others that are missing"),
    ],
)
def test_what_could_not_be_restored_is_not_backed_up(hindsight, page, damage, cause):
    hindsight("backup all.zip --data data")
    before = contents("data")
    with closing(sqlite3.connect("data/hindsight.sqlite")) as database:
        database.executescript(damage)
    result = hindsight("backup all.zip --data data")
    assert (result.status, cause in result.err) == (2, True)
    assert hindsight("restore all.zip --data data --replace").status == 0
    assert contents("data") == before


def test_an_older_backup_goes_through_the_migrations(hindsight, estate, tmp_path, monkeypatch):
    hindsight("backup old.zip --data data")
    shutil.copytree(ASSETS / "migrations", tmp_path / "migrations")
    head = ScriptDirectory(tmp_path / "migrations").get_current_head()
    (tmp_path / "migrations/versions/next.py").write_text(
        f"from alembic import op\nrevision, down_revision = 'next', '{head}'\n"
        "def upgrade():\n"
        "    op.execute('CREATE TABLE signs AS SELECT upper(name) AS words FROM estates')\n"
    )
    with monkeypatch.context() as later:
        later.setattr(engine, "ASSETS", tmp_path)
        assert hindsight("restore old.zip --data new").status == 0
        hindsight("backup new.zip --data new")
        hindsight("restore new.zip --data newer")
    assert "INSERT INTO \"signs\" VALUES('GLEN TEST');" in contents("newer")
    assert "newer Hindsight" in hindsight("restore new.zip --data data --replace").err


def test_a_damaged_backup_changes_nothing(hindsight, estate):
    hindsight("backup all.zip --data data")
    before, whole = contents("data"), Path("all.zip").read_bytes()

    def refusal():
        result = hindsight("restore bad.zip --data data --replace")
        assert (result.status, contents("data")) == (2, before)
        return result.err

    for member, old, new, cause in [
        ("counts.jsonl", '"estate_id": 1', '"estate_id": 5', "others that are missing"),
        ("counts.jsonl", '"year": 2019', '"year": 2020', "UNIQUE"),
        ("counts.jsonl", '"cv"', '"vc"', "columns of counts"),
        ("estates.jsonl", "{", "", "is damaged"),
        (dump.MANIFEST, '"culls": 2', '"culls": 3', "not all there"),
        (dump.MANIFEST, '"version": 1', '"version": 2', "newer Hindsight"),
        (dump.MANIFEST, '"rows"', '"wors"', "list of contents"),
    ]:
        rewritten(member, old, new)
        assert cause in refusal()
    Path("bad.zip").write_bytes(whole[:-40])
    assert "cut short" in refusal()
    at = whole.index(b"counts.jsonl") + 50
    Path("bad.zip").write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
    assert "is damaged" in refusal()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("backup all.zip --data nowhere", "no records in nowhere"),
        ("backup data/hindsight.sqlite --data data", "is not a backup"),
        ("backup no/such.zip --data data", "No such file"),
        ("restore missing.zip --data data", "No such file"),
        ("restore glen.csv --data data", "not a Hindsight backup"),
    ],
)
def test_a_slip_is_refused_with_its_cause(hindsight, client, line, cause):
    result = hindsight(line)
    assert (result.status, cause in result.err) == (2, True)
