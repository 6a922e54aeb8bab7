import gc
import os
import shutil

import pytest
from argon2 import PasswordHasher
from fastapi.testclient import TestClient
from hypothesis import settings

from app import jobs
from app.db.engine import engine_for, migrate
from app.main import create_app
from app.services import accounts
from app.settings import Settings
from simcore import Options, Setup, build, caithness, calibrate
from tests.given import CSV
from tests.postgres import Postgres

# No deadline, because the first example may have to compile a kernel.
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")
# No test may reach the database of whoever runs it.
os.environ.pop("HINDSIGHT_DATABASE_URL", None)


def pytest_collection_finish():
    """What has been imported lasts for good, so searching it for garbage is wasted time."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="start a Postgres, and test on that")


@pytest.fixture(scope="session")
def postgres(request):
    if not request.config.getoption("--postgres"):
        pytest.skip("needs Postgres: run `make test-postgres`")
    with Postgres() as server:
        yield server


@pytest.fixture(autouse=True)
def database(request, monkeypatch):
    """With --postgres, whatever a test opens or starts is given a new database there."""
    if request.config.getoption("--postgres"):
        url = request.getfixturevalue("postgres").new_database()
        monkeypatch.setenv("HINDSIGHT_DATABASE_URL", url)


class HeldQueue(jobs.Queue):
    """Holds jobs until a test lets them run. The real queue has its own tests."""

    def __init__(self):
        self.waiting = []

    def start(self, settings, open_store):
        self.open_store = open_store

    def enqueue(self, job):
        self.waiting.append((job.__tablename__, job.id))

    def stop(self):
        pass

    def drain(self):
        while self.waiting:
            with self.open_store() as db:
                jobs.run(db, *self.waiting.pop(0))


@pytest.fixture
def queue():
    return HeldQueue()


@pytest.fixture(scope="session")
def known_routes():
    return []


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """A folder with a new SQLite database, which is far quicker to copy than to make."""
    settings = Settings(data=tmp_path_factory.mktemp("migrated") / "data", database_url="")
    migrate(engine := engine_for(settings))
    engine.dispose()
    return settings.data


@pytest.fixture
def client(tmp_path, queue, known_routes, migrated, monkeypatch):
    """The application, with fewer simulations than usual. The engine's own tests use them all."""
    monkeypatch.setattr("simcore.calibration.filter.PARTICLES", 3000)
    monkeypatch.setattr("simcore.calibration.DEFAULT_SIMULATIONS", 500)
    if "HINDSIGHT_DATABASE_URL" not in os.environ and not (tmp_path / "data").exists():
        shutil.copytree(migrated, tmp_path / "data")
    app = create_app(Settings(data=tmp_path / "data"), queue)
    # FastAPI takes a third of a second to prepare its routes, which hold no state of their own.
    known_routes[:] = app.router.routes[:] = known_routes or app.router.routes
    with TestClient(app, base_url="http://localhost:8000", client=("127.0.0.1", 50000)) as client:
        yield client


@pytest.fixture
def empty(client):
    """The API address of an estate of 40 km² with no records."""
    made = client.post("/api/v1/estates", json={"name": "Glen Test", "area_km2": 40})
    return f"/api/v1/estates/{made.json()['id']}"


@pytest.fixture
def estate(client, empty):
    """The same, with three counts and two culls."""
    client.post(f"{empty}/imports", files={"file": ("glen.csv", CSV)}).raise_for_status()
    return empty


@pytest.fixture
def page(estate, queue):
    """The address of that estate's pages, once it has been calibrated."""
    queue.drain()
    return estate.removeprefix("/api/v1")


@pytest.fixture(scope="session")
def hill():
    return build(Setup(area_km2=caithness.AREA_KM2))


@pytest.fixture(scope="session")
def published_fit(hill):
    return calibrate(hill, caithness.RECORDS, Options(method="hilldeer"))


@pytest.fixture(autouse=True)
def cheap_passwords(monkeypatch):
    monkeypatch.setattr(accounts, "HASHER", PasswordHasher(1, 8, 1))
