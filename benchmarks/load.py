"""Fifty people at once, on 1,000 estates, with logs and a group: `python -m benchmarks.load`.

It starts its own servers, and its own Postgres, on this machine alone, and fails on any error.
"""

import argparse
import os
import random
import subprocess
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import httpx2
import numpy as np
from sqlalchemy import func, insert, select

from app.db.engine import engine_for, migrate
from app.db.people import Membership
from app.db.tables import CalibrationRow, CarcassRow, CountRow, CullRow, Study
from app.services import (
    accounts,
    advising,
    calibrations,
    clock,
    credentials,
    demo,
    estates,
    joint_plans,
    log,
    records,
)
from app.services.store import store_opener
from app.settings import Settings
from benchmarks.herds import carcasses, dense_open_herd
from benchmarks.report import Scorecard
from tests.command import HINDSIGHT, Server
from tests.postgres import Postgres

USERS, ESTATES_EACH, YEARS = 50, 20, 30
RECORDS = dense_open_herd(0, YEARS, clock.this_season() - YEARS + 1)[0]
LOG = carcasses(2000, [cull.year for cull in RECORDS.culls])
LAST_YEAR = RECORDS.counts[-1].year
# What people do, and how often. Each reads one estate and logs deer on it, enters counts for the
# others, and sits in the same group.
MIX = {
    "List of estates": 10,
    "Overview": 15,
    "Records page": 10,
    "Records by API": 10,
    "Log page": 10,
    "Logging a deer": 10,
    "Joint plan": 10,
    "Projection": 15,
    "Saving a count": 10,
}


def copy(db, job, **changes):
    names = set(job.__table__.columns.keys()) - {"id", "key"}
    db.add(twin := type(job)(**{name: getattr(job, name) for name in names} | changes))
    db.flush()
    return twin


def fill(db):
    """All have the same records, so those that are read get copies of one fit and its advice."""
    people, first = [], None
    for number in range(USERS):
        person = accounts.Person(email=f"{number}@deer.example", name=f"User {number}")
        db.user = accounts.add(db, person, None)
        settings = estates.EstateSettings(name="Glen", area_km2=12)
        own = [estates.add(db, settings) for _ in range(ESTATES_EACH)]
        if first is None:
            records.merge(db, first := own[0], RECORDS, "Benchmark")
            advising.outlook(db, first)
            fitted = calibrations.finished(db, first)
        for table in (CountRow, CullRow):
            rows = (
                db.execute(select(table.__table__).filter_by(estate_id=first.id)).mappings().all()
            )
            copies = [{**row, "estate_id": e.id} for e in own if e is not first for row in rows]
            db.execute(insert(table.__table__), copies)
        if own[0] is not first:
            fit = copy(db, fitted, estate_id=own[0].id, revision=own[0].revision)
            copy(
                db,
                db.scalar(select(Study).filter_by(estate_id=first.id)),
                estate_id=own[0].id,
                calibration_id=fit.id,
            )
        db.execute(
            insert(CarcassRow), [log.columns_of(each) | {"estate_id": own[0].id} for each in LOG]
        )
        if number == 0:
            group = demo.create(db)
            joint_plans.adopt(db, group, joint_plans.adopted(db, group))
        else:
            db.add(Membership(estate_id=group.id, user_id=db.user.id, role="viewer"))
        cookie = credentials.start_session(db, db.user)
        people.append((cookie, [estate.id for estate in own], group.id))
    return people


class Visitor:
    def __init__(self, server, cookie, own, group):
        self.http = httpx2.Client(base_url=server.url, timeout=60, trust_env=False)
        self.http.cookies.set("hindsight", cookie)
        self.own, self.group, self.luck = own, group, random.Random(own[0])
        self.saved, self.errors = {}, []

    def request(self, action):
        page, api = f"/estates/{self.own[0]}", f"/api/v1/estates/{self.own[0]}"
        if action == "Projection":
            plan = {"years": 30, "cull": [{"of": "hinds", "rate": self.luck.uniform(0.1, 0.2)}]}
            return self.http.post(f"{api}/projections", json=plan)
        if action == "Saving a count":
            address = f"/api/v1/estates/{self.luck.choice(self.own[1:])}/counts/{LAST_YEAR}"
            count = RECORDS.counts[-1].model_dump(include={"stags", "hinds", "calves"})
            count["hinds"] += self.luck.randint(1, 20)
            self.saved[address] = count["hinds"]
            return self.http.put(address, json=count)
        if action == "Logging a deer":
            shot = {"date": clock.today().isoformat(), "animal": "hind"}
            return self.http.post(f"{api}/carcasses", json=shot)
        pages = {
            "List of estates": "/",
            "Overview": page,
            "Records page": f"{page}/records",
            "Log page": f"{page}/log",
            "Joint plan": f"/estates/{self.group}/group/plans/1",
        }
        return self.http.get(pages.get(action, f"{api}/records"))

    def timed(self, action):
        began = time.perf_counter()
        try:
            self.request(action).raise_for_status()
        except httpx2.HTTPError as error:
            self.errors.append(f"{action}: {error!r}")
        return action, 1000 * (time.perf_counter() - began)

    def browse(self, seconds, pause):
        end, laps = time.monotonic() + seconds, []
        while time.monotonic() + (wait := self.luck.uniform(0, 2 * pause)) < end:
            time.sleep(wait)
            laps.append(self.timed(self.luck.choices(list(MIX), list(MIX.values()))[0]))
        return laps

    def lost_writes(self):
        return sum(self.http.get(at).json()["hinds"] != hinds for at, hinds in self.saved.items())


def measure(card, folder, url, asked):
    migrate(engine := engine_for(Settings(data=folder, database_url=url)))
    open_store = store_opener(engine, lambda job: None)
    with open_store() as db:
        people = fill(db)
        stored = db.scalar(select(func.max(CalibrationRow.id)))
    env = os.environ | {"HINDSIGHT_DATABASE_URL": url, "HINDSIGHT_LOG_LEVEL": "warning"}
    with ExitStack() as stack:
        if url:
            worker = stack.enter_context(subprocess.Popen([HINDSIGHT, "worker"], env=env))
            stack.callback(worker.kill)
        server = stack.enter_context(Server(folder, flags=["--no-jobs"] * bool(url), env=env))
        visitors = [Visitor(server, *person) for person in people]
        alone = {act: np.median([visitors[0].timed(act)[1] for _ in range(7)]) for act in MIX}
        laps = defaultdict(list)
        with ThreadPoolExecutor(USERS) as pool:
            for visit in pool.map(lambda v: v.browse(asked.seconds, asked.pause), visitors):
                for action, milliseconds in visit:
                    laps[action].append(milliseconds)
        with open_store() as db:
            jobs = select(CalibrationRow.status, func.count()).where(CalibrationRow.id > stored)
            begun = dict(db.execute(jobs.group_by(CalibrationRow.status)).all())
        lost = sum(visitor.lost_writes() for visitor in visitors)
    engine.dispose()

    print(f"\n{'Postgres' if url else 'SQLite':<20}   alone  median     95%   worst  (ms)  × alone")
    for action in MIX:
        middle, high, worst = np.percentile(laps[action], [50, 95, 100])
        figures = "".join(f"{each:8.0f}" for each in (alone[action], middle, high, worst))
        print(f"{action:<20}{figures}{middle / alone[action]:15.1f}")
    errors = [error for visitor in visitors for error in visitor.errors]
    card.add("Requests a second", sum(map(len, laps.values())) / asked.seconds, form=".1f")
    card.add("Calibrations finished meanwhile", begun.get("done", 0), low=1, form="d")
    card.add("Errors, and failed jobs", len(errors) + begun.get("failed", 0), high=0, form="d")
    card.add("Saved counts that did not read back", lost, high=0, form="d")
    print(*errors[:5], sep="\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="of load, on each database")
    parser.add_argument("--pause", type=float, default=3, help="mean seconds between clicks")
    asked, card = parser.parse_args(), Scorecard()
    with tempfile.TemporaryDirectory() as folder:
        measure(card, Path(folder), "", asked)
        with Postgres(durable=True) as postgres:
            measure(card, Path(folder), postgres.new_database(), asked)
    card.close()


if __name__ == "__main__":
    main()
