"""What a user does with the docs' example of a new observation. `test_docs.py` runs it."""

from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings
from simcore.calibration import filter
from tests.conftest import HeldQueue
from tests.given import CSV


def try_it():
    filter.PARTICLES, queue = 4000, HeldQueue()
    app = create_app(Settings(data="data"), queue)
    with TestClient(app, base_url="http://localhost", client=("127.0.0.1", 50000)) as client:
        api = "/api/v1/estates/1"
        client.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40})
        client.post(f"{api}/imports", files={"file": ("glen.csv", CSV)})
        for year in (2019, 2020, 2021):
            roars = {"kind": "roars", "year": year, "heard": 80}
            client.post(f"{api}/observations", json=roars).raise_for_status()
        queue.drain()
        assert "roars_heard" in client.get(f"{api}/records.csv").text
        assert '"heard":80' in client.get(f"{api}/estate.json").text
        assert "Stags heard" in client.get("/estates/1/records/roars").text
        assert "Roaring: stags" in client.get("/estates/1/herd").text

        latest = client.get(f"{api}/calibrations").json()["items"][0]["id"]
        lessons = client.get(f"{api}/calibrations/{latest}").json()["result"]["lessons"]
        # 80 of about 150 stags in autumn, where the prior said 3 in 10.
        assert 0.42 < next(e for e in lessons if e["name"] == "roaring")["learned"]["p50"] < 0.6
