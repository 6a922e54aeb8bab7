"""Whatever a release stored opens whole. The expected replies are that release's own."""

import json
from contextlib import ExitStack
from zipfile import ZipFile

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import text

from app.db.engine import engine_for
from app.main import create_app
from app.services import backups
from app.settings import Settings
from pinning.promises import lost
from simcore.base.version import ENGINE_VERSION
from tests.cast import browser

GLEN = "/api/v1/estates/1"


@pytest.fixture
def opened(release, tmp_path, queue, known_routes, monkeypatch):
    """Opens the release's database or its backup, and gives the owner's browser from back then."""
    monkeypatch.setattr("simcore.calibration.filter.PARTICLES", 1000)
    monkeypatch.setattr("simcore.calibration.DEFAULT_SIMULATIONS", 100)

    def open_(fixture):
        settings, backup = Settings(data=tmp_path / "data"), release.folder / "backup.zip"
        if fixture == "database":
            settings.data.mkdir()
            (settings.data / "hindsight.sqlite").write_bytes(release.unpacked("hindsight.sqlite"))
            if settings.database_url:  # A SQLite file reaches Postgres by way of a new backup.
                old = engine_for(Settings(data=settings.data, database_url=""))
                backups.back_up(old, backup := tmp_path / "moving.zip")
                old.dispose()
        if fixture == "backup" or settings.database_url:
            backups.restore(engine := engine_for(settings), backup)
            engine.dispose()
        app = create_app(settings, queue)
        known_routes[:] = app.router.routes[:] = known_routes or app.router.routes
        owner = stack.enter_context(TestClient(app, base_url="http://localhost"))
        owner.cookies.set("hindsight", release.replies["secrets"]["session"])
        return owner

    with ExitStack() as stack:
        yield open_


def get(client, path):
    return client.get(path).raise_for_status().json()


def without(keys, value):
    if isinstance(value, dict):
        return {key: without(keys, each) for key, each in value.items() if key not in keys}
    return [without(keys, each) for each in value] if isinstance(value, list) else value


def losses(release, client):
    """A newer engine makes results stale, and a newer estate file has a higher version."""
    for path, was in release.replies["stored"].items():
        was = without({"stale", "version"} if path.endswith(".json") else {"stale"}, was)
        yield from lost(was, without_open_seasons(client.get(path).json(), was), path)


def without_open_seasons(now, was):
    """A member's report of its progress has become an incomplete cull."""
    if "complete" in json.dumps(was):
        return now
    if isinstance(now, list):
        return [e for e in now if not (isinstance(e, dict) and e.get("complete") is False)]
    if not isinstance(now, dict):
        return now
    if now.get("years") and isinstance(now["years"], list):
        blank = dict.fromkeys(("cull_stags", "cull_hinds", "cull_calves"))
        now["years"] = [y | blank if y.get("cull_complete") is False else y for y in now["years"]]
    kept = {key: without_open_seasons(each, was) for key, each in now.items()}
    return kept | ({"total": len(kept["items"])} if kept.get("items") != now.get("items") else {})


def spring_herd(projection):
    return {group: deer["mean"] for group, deer in projection["years"][0]["herd"].items()}


@pytest.mark.parametrize("fixture", ["database", "backup"])
def test_everything_stored_is_still_there(release, opened, fixture):
    owner, secrets = opened(fixture), release.replies["secrets"]
    assert list(losses(release, owner)) == []
    assert list(lost(release.replies["share"]["shot"], get(owner, f"{GLEN}/share")["shot"])) == []
    advice = get(owner, f"{GLEN}/advice")
    assert (advice["scenario_id"], advice["so_far"]) == (3, release.replies["share"]["shot"])

    if release.replies["engine_version"] == ENGINE_VERSION:
        herd = spring_herd(get(owner, f"{GLEN}/scenarios/1/projection"))
        assert herd == pytest.approx(spring_herd(release.replies["projection"]))
        listing = f"{GLEN}/calibrations"
        assert list(lost(release.replies["stored"][listing], get(owner, listing))) == []

    for token, status in (("token", 201), ("read_only_token", 403)):
        script = browser(owner.app)
        script.headers["authorization"] = f"Bearer {secrets[token]}"
        assert script.post(f"{GLEN}/scenarios", json={"years": 1}).status_code == status
    guest = browser(owner.app)
    guest.post("/sign-in", data={key: secrets[key] for key in ("email", "password")})
    assert [each["id"] for each in get(guest, "/api/v1/estates")["items"]] == [1]
    guest.post(f"/join/{secrets['invitation']}")
    assert {each["role"] for each in get(guest, f"{GLEN}/people")["items"]} == {"owner", "editor"}
    new = owner.post("/api/v1/estates", json={"name": "New", "area_km2": 9}).json()["id"]
    joined = owner.put(f"/api/v1/estates/{new}/group", json={"code": secrets["group_code"]})
    assert joined.raise_for_status().json()["name"] == "Strath Group"


def test_every_page_opens(release, opened):
    owner, upload = opened("database"), release.replies["secrets"]["upload"]
    pages = [path for path in release.replies["pages"] if upload not in path]
    assert [path for path in pages if owner.get(path).is_error] == []


def test_a_file_that_was_being_previewed_is_still_there(release, opened):
    with ZipFile(release.folder / "backup.zip") as backup:  # Later backups leave such files out.
        kept = any("uploads" in name and backup.read(name).strip() for name in backup.namelist())
    owner = opened("backup" if kept else "database")
    preview = owner.get(f"/estates/2/imports/{release.replies['secrets']['upload']}")
    assert "2019" in preview.raise_for_status().text


def test_a_newer_engine_keeps_the_records_and_works_the_results_out_again(
    release, opened, monkeypatch
):
    monkeypatch.setattr("app.services.calibrations.ENGINE_VERSION", ENGINE_VERSION + 1)
    owner = opened("backup")
    assert list(losses(release, owner)) == []
    assert get(owner, f"{GLEN}/calibrations")["items"][0]["stale"]
    herd = spring_herd(get(owner, f"{GLEN}/scenarios/1/projection"))
    assert herd["total"] == pytest.approx(spring_herd(release.replies["projection"])["total"], 0.25)
    assert not get(owner, f"{GLEN}/calibrations")["items"][0]["stale"]


def test_a_lost_value_is_noticed(release, opened):
    owner = opened("database")
    with owner.app.state.open_store() as db:
        db.execute(text("UPDATE counts SET cv = NULL"))
        db.commit()
    assert f"{GLEN}/counts.items[1].cv was 0.12, and is None" in losses(release, owner)


def test_the_estate_file_opens_whole(release, client):
    content = (release.folder / "estate.json").read_bytes()
    client.post("/api/v1/estate-files", files={"file": ("glen.json", content)}).raise_for_status()
    was = json.loads(content)
    del was["version"]
    assert list(lost(was, get(client, f"{GLEN}/estate.json"))) == []
    for part in ("/records", "/scenarios", "/habitat", "/prices", "/count-prices"):
        assert list(lost(release.replies["stored"][GLEN + part], get(client, GLEN + part))) == []
    assert get(client, f"{GLEN}/advice")["scenario_id"] == 3
    for page in ("/records", "/history", "/settings"):
        client.get(f"/estates/1{page}").raise_for_status()
