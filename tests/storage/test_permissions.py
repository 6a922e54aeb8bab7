"""Only the owner can read the records."""

import os

import pytest

from app.db.engine import engine_for, migrate
from app.settings import Settings

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")

FILES = ("hindsight.sqlite", "hindsight.sqlite-wal", "hindsight.sqlite-shm")


@pytest.fixture(autouse=True)
def _lax_sqlite(database, monkeypatch):
    monkeypatch.delenv("HINDSIGHT_DATABASE_URL", raising=False)
    before = os.umask(0o022)
    yield
    os.umask(before)


def modes_while_open(folder):
    migrate(engine := engine_for(Settings(data=folder)))
    with engine.connect() as connection:
        connection.exec_driver_sql("SELECT * FROM estates")
        modes = {path.name: path.stat().st_mode & 0o777 for path in (folder, *folder.iterdir())}
    engine.dispose()
    return modes


def test_a_new_folder_is_private(tmp_path):
    assert modes_while_open(tmp_path / "data") == {"data": 0o700} | dict.fromkeys(FILES, 0o600)


@pytest.mark.parametrize(
    ("others", "expected"),
    [((), {"data": 0o700}), (("notes.txt",), {"data": 0o755, "notes.txt": 0o644})],
)
def test_an_existing_folder_is_closed_unless_it_is_shared(tmp_path, others, expected):
    (folder := tmp_path / "data").mkdir()
    for name in (*FILES, "jobs.sqlite", *others):
        (folder / name).touch()
    assert modes_while_open(folder) == expected | dict.fromkeys((*FILES, "jobs.sqlite"), 0o600)
