"""One of everything that Hindsight stores, put there as a user would. All of it is made up."""

import json
from typing import Any

from fastapi.testclient import TestClient

from app import jobs
from app.db.tables import Job

PASSWORD = "heather and bracken"
OWNER, VIEWER = "owner@deer.example", "viewer@deer.example"
GLEN, BEN, WOOD, GROUP = (f"/api/v1/estates/{number}" for number in (1, 2, 3, 4))
HEADINGS = "year,count_stags,count_hinds,count_calves,cull_stags,cull_hinds,cull_calves\n"
RECORDS = HEADINGS + "2019,120,240,90,22,38,14\n2020,118,236,88,20,40,15\n2021,125,244,92,,,\n"
SIGHTINGS = "Region.Label,Area,Sample.Label,Effort,distance,size\n" + "".join(
    f"North,40,{at % 6},5,{at * at // 5 + 3},{at % 4 + 1}\n" for at in range(42)
)
GOAL = {"kind": "hind_target", "hinds": 200, "by": 2024, "years": 4}
PLAN = {
    "name": "Hold the hinds",
    "years": 4,
    "cull": [
        {"of": "stags", "ages": "mature", "rate": 0.3},
        {"of": "hinds", "down_to": 220, "at_most": 60},
        {"of": "calves", "number": 12, "years": [2021, 2023], "only_if_more_than": 20},
    ],
    "events": [
        {"kind": "severe_winter", "year": 2022, "calf_mortality": 0.6, "adult_mortality": 0.2},
        {"kind": "outbreaks", "chance": 0.05},
        {"kind": "fertility", "factor": 0.9},
        {"kind": "imports", "stags": 1, "hinds": 2},
    ],
}


class HeldQueue(jobs.Queue):
    """Runs jobs only when told to, so that every id is known."""

    def __init__(self) -> None:
        self.waiting: list[tuple[str, int]] = []

    def start(self, settings: Any, open_store: Any) -> None:
        self.open_store = open_store

    def enqueue(self, job: Job) -> None:
        self.waiting.append((job.__tablename__, job.id))

    def stop(self) -> None:
        pass

    def drain(self) -> None:
        while self.waiting:
            with self.open_store() as db:
                jobs.run(db, *self.waiting.pop(0))


def send(client: TestClient, method: str, path: str, body: Any = None, **content: Any) -> Any:
    """A JSON reply's content, or where a form leads."""
    reply = client.request(method, path, json=body, follow_redirects=False, **content)
    if reply.is_error:
        raise RuntimeError(f"{method} {path} gave {reply.status_code}: {reply.text}")
    return reply.headers["location"] if reply.is_redirect else reply.content and reply.json()


def furnish(client: TestClient, queue: HeldQueue) -> dict[str, str]:
    """Leaves the owner signed in, and returns the secrets that open what was made."""
    _join(client, send(client, "POST", "/accounts"), OWNER)
    _add_estates(client)
    _add_log(client)
    _add_group(client)
    queue.drain()
    _add_plans(client)
    send(client, "POST", f"{WOOD}/calibrations", {"seed": 7, "simulations": 100})
    send(client, "POST", "/api/v1/regional-fits", {"estates": [1, 2]})
    queue.drain()
    upload = send(client, "POST", "/estates/2/imports/pasted", data={"pasted": RECORDS})
    return _add_people(client) | {"upload": upload.rpartition("/")[2]}


def _join(client: TestClient, link: str, email: str) -> None:
    person = {"email": email, "name": email.partition("@")[0].title(), "password": PASSWORD}
    send(client, "POST", link, data=person)


def _add_estates(client: TestClient) -> None:
    larder = {"yeld_hinds": list(range(40, 53)), "milk_hinds": list(range(38, 50))}
    for settings in (
        {"name": "Gleann Dà 'fhiadh'", "area_km2": 40.5, "seen": 0.9, "larder_kg": larder},
        {"name": "Ben Test", "area_km2": 35},
        {"name": "The Wood", "model": "general", "preset": "roe"},
    ):
        send(client, "POST", "/api/v1/estates", settings)
    send(client, "POST", f"{BEN}/imports", files={"file": ("ben.csv", RECORDS)})
    send(client, "POST", f"{WOOD}/counts", {"year": 2020, "total": 140, "timing": "summer"})
    send(client, "POST", f"{WOOD}/culls", {"year": 2020, "total": 35})

    send(client, "POST", f"{GLEN}/imports", files={"file": ("glen.csv", RECORDS)})
    count = {"stags": 119, "hinds": 231, "calves": 85, "unclassified": 9, "cv": 0.12}
    send(client, "PUT", f"{GLEN}/counts/2020", count)
    ages = {"stags": {"3": 4, "8": 6}, "hinds": {"2": 5}}
    cull = {"stags": 22, "hinds": 38, "calves": 14, "milk_hinds": 16, "yeld_hinds": 22}
    send(client, "PUT", f"{GLEN}/culls/2019", cull | {"ages": ages})
    untidy = {"file": ("larder.csv", "Year,Stags shot,Ladies\n2018,5,6\n")}
    columns = send(client, "POST", f"{GLEN}/import-previews", files=untidy)["columns"]
    habit = json.dumps({"columns": {columns[-1]["key"]: "cull_hinds"}})
    send(client, "POST", f"{GLEN}/imports", files=untidy, data={"choices": habit})
    send(client, "DELETE", f"{GLEN}/culls/2018")

    send(client, "PUT", f"{GLEN}/prices", {"venison_per_kg": 3.1, "stag_kg": 88})
    send(client, "PUT", f"{GLEN}/count-prices", {"helicopter_hour": 1200})
    send(client, "PUT", f"{GLEN}/habitat", {"vegetation_ha": {"dry_heath": 2500}, "sheep": 300})
    survey = {"year": 2021, "key": "half-normal", "truncate": 320}
    sightings = {"file": ("May.csv", SIGHTINGS)}
    send(client, "POST", f"{GLEN}/transect-surveys", files=sightings, data=survey)


def _add_log(client: TestClient) -> None:
    """An older release has none of this."""
    if not client.get(f"{GLEN}/carcasses").is_success:
        return
    hind = {"animal": "hind", "age": 5, "milk": True, "weight_kg": 48.5, "tag": "T1"}
    send(client, "POST", f"{GLEN}/carcasses", hind | {"date": "2020-11-20"})
    send(client, "POST", f"{GLEN}/outings", {"date": "2020-11-20", "hours": 4, "hinds": 9})
    send(client, "PUT", f"{GLEN}/stalking", {"weighed": "larder"})
    send(client, "POST", f"{GLEN}/observations", {"kind": "deaths", "year": 2019, "total": 6})


def _add_group(client: TestClient) -> None:
    send(client, "POST", f"{GLEN}/groups", {"name": "Strath Group"})
    send(client, "POST", f"{GROUP}/members", {"estate_id": 2})
    send(client, "PUT", f"{GROUP}/sharing", {"by": "agreed", "agreed": {"1": 3, "2": 2}})
    if client.get(f"{GROUP}/marches").is_success:
        send(client, "PUT", f"{GROUP}/marches", {"pairs": [[1, 2]]})
        send(client, "POST", f"{GROUP}/saved-joint-plans", {"name": "Hold steady"})
    send(client, "PUT", f"{GLEN}/share/so-far", {"year": 2021, "stags": 7, "hinds": 11})


def _add_plans(client: TestClient) -> None:
    send(client, "POST", f"{GLEN}/scenarios", PLAN)
    sequel = {"name": "And then", "years": 2, "start": {"from": "scenario", "id": 1}}
    send(client, "POST", f"{GLEN}/scenarios", sequel | {"habitat": True})
    found = send(client, "POST", f"{GLEN}/goals", GOAL)
    send(client, "PUT", f"{GLEN}/adoption", {"scenario_id": found["id"]})
    send(client, "POST", f"{GLEN}/find", GOAL)
    send(client, "POST", f"{GLEN}/comparisons", {"plans": [PLAN]})
    trial = {"plan": {"name": "Left alone", "years": 3}}
    send(client, "POST", "/api/v1/models/logistic/scenarios", trial)


def _add_people(client: TestClient) -> dict[str, str]:
    used, unused = (
        send(client, "POST", f"{GLEN}/invitations", {"role": role})["link"]
        for role in ("viewer", "editor")
    )
    guest = TestClient(client.app, base_url=str(client.base_url))
    guest.post("/sign-in", data={"email": OWNER, "password": "not the password"})
    _join(guest, used, VIEWER)
    token, read_only = (
        send(client, "POST", "/api/v1/tokens", {"name": name, "read_only": only})["secret"]
        for name, only in (("Script", False), ("Dashboard", True))
    )
    return {
        "session": client.cookies["hindsight"],
        "token": token,
        "read_only_token": read_only,
        "invitation": unused.rpartition("/")[2],
        "group_code": send(client, "POST", f"{GROUP}/member-codes")["code"],
        "email": VIEWER,
        "password": PASSWORD,
    }
