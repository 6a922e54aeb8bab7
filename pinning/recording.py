"""Writes one release's fixtures. It runs inside an export of that release, and so on its code."""

import gzip
import json
import os
import re
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from fastapi.testclient import TestClient

import simcore.calibration.filter
from app.db.engine import engine_for
from app.main import create_app
from app.services import backups
from app.settings import Settings
from pinning import python_surface, surface
from pinning.furnishing import BEN, GLEN, GROUP, WOOD, HeldQueue, furnish, send
from simcore import Projection

# What an estate file carries, and then what else is stored for an estate.
IN_ITS_FILE = "/records /counts /culls /prices /count-prices"
BESIDES = "/history /scenarios /transect-surveys /calibrations /studies /people /invitations"
ALSO_STORED = [
    *(f"{GLEN}/{part}" for part in ("habitat", "group", "estate.json")),
    *(f"{GROUP}{part}" for part in ("", "/members", "/sharing", "/records", "/people")),
    *(f"/api/v1/{part}" for part in ("estates", "tokens", "regional-fits", "regional-fits/1")),
    "/api/v1/models/logistic/scenarios",
]
# A century on, so that what would expire is still there whenever the tests are run.
LASTING = {
    "credentials": "expires_at",
    "links": "expires_at",
    "uploads": "created_at",
    "regional_fits": "created_at",
}


def record(folder: Path, data: Path) -> None:
    settings, queue = Settings(data=data), HeldQueue()
    app, file = create_app(settings, queue), data / "hindsight.sqlite"
    with TestClient(app, base_url="http://localhost", client=("127.0.0.1", 50000)) as client:
        secrets = furnish(client, queue)
        with closing(sqlite3.connect(file, isolation_level=None)) as database:
            for table, column in LASTING.items():
                database.execute(f"UPDATE {table} SET {column} = datetime({column}, '+100 years')")
            database.execute("VACUUM INTO ?", [str(copy := data / "copy.sqlite")])
        rows = backups.back_up(engine_for(settings), folder / "backup.zip").rows
        # A backup leaves out the files that are waiting to be imported.
        if empty := [table for table, number in rows.items() if not number and table != "uploads"]:
            sys.exit(f"pinning/furnishing.py puts nothing in: {', '.join(empty)}")
        (folder / "estate.json").write_bytes(client.get(f"{GLEN}/estate.json").content)
        expected = {
            "engine_version": Projection.model_fields["version"].default,
            "secrets": secrets,
            "stored": _stored(client),
            "projection": send(client, "GET", f"{GLEN}/scenarios/1/projection"),
            "share": send(client, "GET", f"{GLEN}/share"),
            "pages": _pages(client, app, secrets),
        }
    imports, modules = python_surface.imports_in_docs(Path.cwd()), python_surface.modules()
    offered = {"imports": imports, "modules": modules, "surface": surface.of(app, imports)}
    (folder / "hindsight.sqlite.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    for name, content in (("replies", expected), ("surface", offered)):
        text = json.dumps(content, indent=1, sort_keys=True)
        (folder / f"{name}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def _stored(client: TestClient) -> dict[str, Any]:
    parts = ["", *IN_ITS_FILE.split(), *BESIDES.split()]
    paths = [estate + part for estate in (GLEN, BEN, WOOD) for part in parts] + ALSO_STORED
    newer = (f"{GLEN}/{part}" for part in ("observations", "carcasses", "outings", "stalking"))
    paths += [path for path in newer if client.get(path).is_success]
    for listing in (f"{estate}/calibrations" for estate in (GLEN, BEN, WOOD)):
        paths += [f"{listing}/{each['id']}" for each in send(client, "GET", listing)["items"]]
    return {path: send(client, "GET", path) for path in paths}


def _pages(client: TestClient, app: FastAPI, secrets: dict[str, str]) -> list[str]:
    """An address for every page and download, each of which opens."""
    parts = {"year": "2019", "suffix": "csv", "model": "logistic", "key": secrets["upload"]}
    parts |= {"secret": secrets["invitation"], "kind": "calibrations", "test": "short_cull"}
    parts |= {"sort": "deaths", "book": "carcasses"}
    found = ["/estates/3", "/estates/4", "/estates/4/group"]
    for method, path in surface.pages(app):
        if method == "GET":
            known = parts | {
                "estate_id": "2" if "{key}" in path else "4" if "/group/" in path else "1"
            }
            found.append(path.format_map(dict.fromkeys(re.findall(r"{(\w+)}", path), "1") | known))
    if refused := [path for path in found if client.get(path).is_error]:
        sys.exit(f"pinning/recording.py cannot open: {', '.join(refused)}")
    return found


if __name__ == "__main__":
    if not Path(simcore.__file__).is_relative_to(Path.cwd()):
        sys.exit(f"This would pin {simcore.__file__}, which is not the release's")
    for name in [name for name in os.environ if name.startswith("HINDSIGHT_")]:
        del os.environ[name]
    # Few simulations keep the fixtures small.
    vars(simcore.calibration.filter)["PARTICLES"] = 1000
    vars(simcore.calibration)["DEFAULT_SIMULATIONS"] = 100
    (made := Path(sys.argv[1])).mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        record(made, Path(scratch))
