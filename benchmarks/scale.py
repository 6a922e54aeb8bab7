"""Ten times the work should take at most ten times the time and memory.

Run as `python -m benchmarks.scale`. The limit is 13, to allow for the noise in timing.
"""

import tempfile
from datetime import date

from fastapi.testclient import TestClient

from app.db.tables import Estate
from app.main import create_app
from app.services import log
from app.settings import Settings
from benchmarks.herds import carcasses, dense_open_herd
from benchmarks.report import Scorecard, fastest, most_allocated
from simcore import HindTarget, Options, Plan, Setup, build, caithness, calibrate, made_up, project
from simcore.decisions.joint import Member, plan_jointly
from tests.published import MO1


def tenfold(card, what, work_for):
    """`work_for` takes 1 or 10, and gives the work."""
    usual, large = ((fastest(w := work_for(n), 3), most_allocated(w)) for n in (1, 10))
    for measure, small, big in zip(("time", "memory"), usual, large, strict=True):
        card.add(f"{what}: {measure}", big / small, high=13, form=".1f")


def projecting(start, years):
    return lambda: project(Plan(**MO1 | {"years": years}), start)


def fitting(years, particles):
    model, records = build(Setup(area_km2=12)), dense_open_herd(0, years + 1)[0]
    return lambda: calibrate(model, records, Options(simulations=particles))


def browsing(client, estates):
    while client.get("/api/v1/estates?limit=1").json()["total"] < estates:
        client.post("/api/v1/estates", json={"name": "Glen", "area_km2": 30})
    return lambda: [client.get(path) for path in ("/", "/api/v1/estates?limit=1000", "/groups/new")]


def logging(client, size):
    """Adding a deer to a log of this size, and opening the log."""
    made = client.post("/api/v1/estates", json={"name": "Glen", "area_km2": 30}).json()["id"]
    with client.app.state.open_store() as db:
        log.add_all(db, db.get(Estate, made), carcasses(size, [2020]))

    def work():
        shot = {"date": "2020-12-01", "animal": "hind"}
        client.post(f"/api/v1/estates/{made}/carcasses", json=shot).raise_for_status()
        client.get(f"/estates/{made}/log").raise_for_status()

    return work


def planning(size):
    """A ring of members that are all alike, every second one with a target."""
    model = build(Setup(area_km2=40))
    records = made_up.kept(450, 0.48, date(2025, 4, 1), ("foot",), 0).records
    fit, goal = calibrate(model, records, Options(simulations=1000)), HindTarget(hinds=140, by=2030)
    members = [
        Member(at, str(at), records, fit.calibration, fit.ensemble, goal if at % 2 else None)
        for at in range(size)
    ]
    return lambda: plan_jointly(members, [(at, (at + 1) % size) for at in range(size)], model)


def main():
    card = Scorecard()
    start = calibrate(build(Setup(area_km2=caithness.AREA_KM2)), caithness.RECORDS).ensemble
    tenfold(card, "Projecting 200 years, against 20", lambda n: projecting(start, 20 * n))
    tenfold(
        card,
        "Projecting 20,000 futures, against 2,000",
        lambda n: projecting(start.sized(2000 * n), 30),
    )
    tenfold(card, "Fitting 100 years, against 10", lambda n: fitting(10 * n, 10_000))
    tenfold(card, "Fitting 100,000 simulations, against 10,000", lambda n: fitting(10, 10_000 * n))
    tenfold(card, "Planning for 20 members, against 2", lambda n: planning(2 * n))
    with tempfile.TemporaryDirectory() as data:
        app = create_app(Settings(data=data))
        client = TestClient(app, base_url="http://localhost", client=("127.0.0.1", 50000))
        tenfold(card, "Listing 1,000 estates, against 100", lambda n: browsing(client, 100 * n))
        tenfold(card, "A log of 20,000 deer, against 2,000", lambda n: logging(client, 2000 * n))
    card.close()


if __name__ == "__main__":
    main()
