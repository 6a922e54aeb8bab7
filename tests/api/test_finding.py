import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.forms import words

GOAL = {"kind": "hind_target", "hinds": 160, "by": 2026, "years": 8}


@pytest.fixture
def planned(client, estate):
    """This season's cull, under a found plan that has been adopted."""
    saved = client.post(f"{estate}/goals", json=GOAL).json()
    client.put(f"{estate}/adoption", json={"scenario_id": saved["id"]}).raise_for_status()
    cull = client.get(f"{estate}/advice").json()["cull"]
    assert cull == client.post(f"{estate}/find", json=GOAL).json()["seasons"][0]
    return cull


def test_a_found_plan_runs_as_it_stands(client, estate):
    found = client.post(f"{estate}/find", json=GOAL).json()
    assert client.post(f"{estate}/projections", json=found["plan"]).json() == found["projection"]


def test_with_no_plan_the_advice_holds_the_herd_steady(client, estate):
    advice = client.get(f"{estate}/advice").json()
    rules = [{"of": kind, "number": advice["cull"][kind]} for kind in ("stags", "hinds", "calves")]
    first, *_, last = client.post(f"{estate}/projections", json={"years": 3, "cull": rules}).json()[
        "years"
    ]
    assert advice["course"] == "steady"
    for kind in ("stags", "hinds"):
        assert last["herd"][kind]["p50"] == pytest.approx(first["herd"][kind]["p50"], rel=0.04)


@pytest.mark.parametrize(
    ("share", "course"), [(1, "on_course"), (0.3, "too_many"), (1.7, "too_few")]
)
def test_a_new_cull_shows_whether_the_herd_is_on_course(client, estate, planned, share, course):
    shot = planned | {"hinds": round(share * planned["hinds"])}
    client.put(f"{estate}/culls/2021", json=shot)
    advice = client.get(f"{estate}/advice").json()
    assert (advice["course"], advice["cull"]["year"]) == (course, 2022)
    if course != "on_course":
        # What was missed, and its growth, is spread over the four seasons that are left.
        # Some of it is offset by incomers.
        owed = (planned["hinds"] - shot["hinds"]) / 4
        assert 0.6 < (advice["revised"]["hinds"] - planned["hinds"]) / owed < 1.8


def test_a_plan_with_no_goal_is_steered_by_what_it_expected(client, estate):
    plan = {"years": 10, "cull": [{"of": "yeld_hinds", "number": 40}]}
    saved = client.post(f"{estate}/scenarios", json=plan).json()["id"]
    client.put(f"{estate}/adoption", json={"scenario_id": saved})
    client.put(f"{estate}/culls/2021", json={"stags": 0, "hinds": 110, "calves": 0})
    assert "fewer hinds" in client.get(f"{estate}/advice").json()["message"]


def test_advice_falls_back_when_the_plan_is_dropped_or_has_run_out(client, estate, planned):
    client.post(f"{estate}/counts", json={"year": 2029, "total": 400})
    assert "no longer applies" in client.get(f"{estate}/advice").json()["message"]
    client.delete(f"{estate}/adoption")
    assert "no longer applies" not in client.get(f"{estate}/advice").json()["message"]


def test_a_bad_goal_names_its_field(client, estate):
    reply = client.post(f"{estate}/find", json=GOAL | {"by": 2020})
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, "by")


def test_a_found_plan_still_holds_the_herd_to_its_end_when_the_records_move_on(client, estate):
    saved = client.post(f"{estate}/goals", json=GOAL).json()["id"]
    client.put(f"{estate}/culls/2021", json={"stags": 20, "hinds": 50, "calves": 20})
    years = client.get(f"{estate}/scenarios/{saved}/projection").json()["years"]
    assert years[-2]["cull"]["hinds"]["p50"] > 0


@pytest.mark.parametrize(
    "edit",
    [
        {"events": [{"kind": "imports", "hinds": 40}]},
        {"parameters": {"hind_least_mortality": -1}},
    ],
)
def test_editing_an_adopted_plan_does_not_put_the_herd_off_course(client, estate, edit):
    client.post(f"{estate}/calibrations", json={"simulations": 200})
    plan = {"years": 5, "cull": [{"of": "hinds", "number": 30}]}
    saved = client.post(f"{estate}/scenarios", json=plan).json()["id"]
    client.put(f"{estate}/adoption", json={"scenario_id": saved})
    client.patch(f"{estate}/scenarios/{saved}", json=edit).raise_for_status()
    assert client.get(f"{estate}/advice").json()["course"] == "on_course"


def test_renaming_an_adopted_plan_does_not_put_the_herd_back_on_course(client, estate):
    plan = {"years": 5, "cull": [{"of": "hinds", "number": 30}]}
    saved = client.post(f"{estate}/scenarios", json=plan).json()["id"]
    client.put(f"{estate}/adoption", json={"scenario_id": saved})
    client.put(f"{estate}/culls/2021", json={"stags": 0, "hinds": 110, "calves": 0})
    client.post(f"{estate}/calibrations", json={"simulations": 200})
    client.patch(f"{estate}/scenarios/{saved}", json={"name": "Ours", "habitat": False})
    assert client.get(f"{estate}/advice").json()["course"] == "too_few"


def adopt(client, estate, plan):
    saved = client.post(f"{estate}/scenarios", json=plan).json()["id"]
    client.put(f"{estate}/adoption", json={"scenario_id": saved}).raise_for_status()
    return saved


def test_a_crash_is_not_on_course_for_a_plan_that_shoots_no_hinds(client, estate):
    adopt(client, estate, {"years": 10, "cull": [{"of": "stags", "number": 10}]})
    client.put(f"{estate}/culls/2021", json={"stags": 10, "hinds": 0, "calves": 0})
    for year in (2022, 2023):
        client.post(f"{estate}/counts", json={"year": year, "stags": 50, "hinds": 60, "calves": 10})
    advice = client.get(f"{estate}/advice").json()
    assert (advice["course"], advice["warnings"][0]["code"]) == ("too_few", "crash")
    client.delete(f"{estate}/adoption")
    assert "fallen sharply" in client.get(f"{estate}/advice").json()["message"]


def test_stags_that_were_overshot_put_the_herd_off_course(client, estate, planned):
    client.put(f"{estate}/culls/2021", json=planned | {"stags": planned["stags"] + 80})
    advice = client.get(f"{estate}/advice").json()
    assert (advice["course"], advice["revised"]["stags"] < planned["stags"]) == ("too_few", True)


def test_a_plan_that_starts_from_another_is_followed_from_the_first(client, estate):
    first = {"years": 2, "cull": [{"of": "hinds", "number": 50}]}
    start = {"from": "scenario", "id": client.post(f"{estate}/scenarios", json=first).json()["id"]}
    adopt(client, estate, {"years": 5, "start": start, "cull": [{"of": "hinds", "number": 20}]})
    assert client.get(f"{estate}/advice").json()["cull"]["hinds"] == 50
    for year in (2021, 2022):
        client.put(f"{estate}/culls/{year}", json={"stags": 0, "hinds": 50, "calves": 0})
    assert client.get(f"{estate}/advice").json()["cull"]["hinds"] == 20


def test_every_page_gives_the_finders_cull_and_says_what_changed_it(client, estate, planned, queue):
    client.put(f"{estate}/culls/2021", json=planned)
    client.get(f"{estate}/advice")
    client.put(f"{estate}/culls/2021", json=planned | {"hinds": 5})
    advice, page = client.get(f"{estate}/advice").json(), estate.removeprefix("/api/v1")
    assert advice["revised"] == client.post(f"{estate}/find", json=GOAL).json()["seasons"][0], (
        advice["message"]
    )
    assert "the 2021 cull" in advice["changed"]
    queue.drain()
    said = f"In 2022/23, shoot {advice['revised']['hinds']} hinds"
    plan = f"{page}/plans/{advice['scenario_id']}"
    printed = PdfReader(BytesIO(client.get(f"{plan}/plan.pdf").content)).pages[0].extract_text()
    for text in (words(client.get(page)), words(client.get(plan)), printed):
        assert said in text


def test_the_workbooks_formulas_give_the_projection(client, estate):
    saved = adopt(client, estate, {"years": 3, "cull": [{"of": "hinds", "number": 30}]})
    book = ZipFile(BytesIO(client.get(f"{estate}/scenarios/{saved}/sums.xlsx").content))
    cells = re.findall(
        r'<c r="(\w+)"[^>]*><[fv]>(.*?)</', book.read("xl/worksheets/sheet1.xml").decode()
    )

    def value(cell):
        return eval(re.sub(r"[A-J]\d+", lambda named: f"({value(named[0])})", dict(cells)[cell]))

    last = client.get(f"{estate}/scenarios/{saved}/projection").json()["years"][-1]["herd"]
    assert [value(f"J{row}") for row in (8, 9, 10)] == pytest.approx(
        [last[kind]["mean"] for kind in ("stags", "hinds", "calves")], abs=0.2
    )


def test_a_yield_says_when_it_would_bring_the_herd_down(client, estate):
    for stags, smaller in ((12, True), (60, False)):
        found = client.post(f"{estate}/find", json={"kind": "stag_yield", "stags": stags}).json()
        assert ("comes down from today's" in found["message"]) == smaller
