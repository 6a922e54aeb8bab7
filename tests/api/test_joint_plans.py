import io
from functools import partial

import pytest
from pypdf import PdfReader

from tests import boundaries
from tests.cast import person
from tests.forms import words
from tests.given import CSV

NAMES = ("Ardbeg", "Benmore", "Corrie")
GROUP, PAGE = "/api/v1/estates/4", "/estates/4"
THINNED = {"goals": {"1": {"kind": "density_target", "deer_per_km2": 3, "by": 2026}}}


@pytest.fixture
def group(client):
    for at, name in enumerate(NAMES, 1):
        client.post("/api/v1/estates", json={"name": name, "area_km2": 40})
        client.post(f"/api/v1/estates/{at}/imports", files={"file": ("a.csv", CSV)})
    client.post("/groups", data={"name": "Strath"} | {f"members.{at}": "on" for at in (1, 2, 3)})
    return client


def planned(client, goals=THINNED):
    return client.post(f"{GROUP}/joint-plans", json=goals).raise_for_status().json()


def test_members_add_up_and_a_thinned_one_draws_on_its_neighbours(group):
    plan, steady = planned(group), planned(group, {})
    added = sum(member["estimate"]["total"]["mean"] for member in plan["members"])
    assert plan["projection"]["years"][0]["herd"]["total"]["mean"] == pytest.approx(added, rel=0.02)
    as_one = group.post(f"{GROUP}/projections", json={"years": 1}).json()["years"][0]
    assert as_one["herd"]["total"]["mean"] == pytest.approx(added, rel=0.02)
    assert "a year from its two neighbours" in plan["members"][0]["conflict"]
    assert plan["members"][1]["seasons"][6]["stags"] < steady["members"][1]["seasons"][6]["stags"]


def test_fenced_members_get_the_answers_that_they_would_get_alone(group):
    assert group.get(f"{GROUP}/marches").json() == {"pairs": [[1, 2], [1, 3], [2, 3]]}
    group.put(f"{GROUP}/marches", json={"pairs": []})
    thinned, steady, _ = (plan := planned(group))["members"]
    alone = group.post("/api/v1/estates/1/find", json=THINNED["goals"]["1"]).json()
    assert (thinned["seasons"], plan["flows"]) == (alone["seasons"], [])
    assert steady["seasons"][0] == group.get("/api/v1/estates/2/advice").json()["cull"]


@pytest.mark.slow
def test_crossing_neither_makes_nor_loses_deer(group):
    group.patch("/api/v1/estates/1", json={"area_km2": 120})
    crossing = planned(group, {})
    group.put(f"{GROUP}/marches", json={"pairs": []})
    moved, own = (
        [
            [member["balance"][kind]["moved"] for member in plan["members"]]
            for kind in ("stags", "hinds")
        ]
        for plan in (crossing, planned(group, {}))
    )
    assert moved[0][0] > own[0][0] + 1
    assert [sum(each) for each in moved] == pytest.approx([sum(each) for each in own], abs=1)
    assert {(flow["source"], flow["to"]) for flow in crossing["flows"]} >= {(2, 1), (3, 1)}


@pytest.mark.slow
def test_a_new_member_with_one_count_shortens_nobody(group):
    group.put(f"{GROUP}/marches", json={"pairs": []})
    before = planned(group, {})["members"]
    group.post("/api/v1/estates", json={"name": "New", "area_km2": 10})
    group.post(f"{GROUP}/members", json={"estate_id": 5})
    assert planned(group, {})["warnings"][0]["code"] == "left_out"
    group.post(
        "/api/v1/estates/5/counts", json={"year": 2020, "stags": 9, "hinds": 30, "calves": 9}
    )
    *others, new = planned(group, {})["members"]
    assert (others, new["seasons"][0]["year"]) == (before, 2021)


@pytest.mark.slow
def test_a_groups_target_is_shared_among_members_with_no_goal(group):
    plan = planned(group, {"goal": {"kind": "hind_target", "hinds": 450, "by": 2026}})
    assert plan["projection"]["years"][5]["herd"]["hinds"]["p50"] == pytest.approx(450, rel=0.12)


def test_an_adopted_plan_is_each_members_advice_and_the_papers(group, queue):
    action = {"who": "The secretary", "what": "Book the helicopter", "by": "January"}
    draft = THINNED | {"name": "Woodland first", "actions": [action]}
    saved = group.post(f"{GROUP}/saved-joint-plans", json=draft).json()["id"]
    group.put(f"{GROUP}/joint-adoption", json={"plan_id": saved}).raise_for_status()
    cull, advice = (
        planned(group)["members"][0]["seasons"][0],
        group.get("/api/v1/estates/1/advice").json(),
    )
    assert (advice["cull"], advice["revised"], "Woodland first" in advice["message"]) == (
        cull,
        None,
        True,
    )
    assert group.get(f"{GROUP}/shares").json()["items"][0]["cull"] == cull
    queue.drain()
    assert f"shoot {cull['hinds']} hinds" in words(group.get("/estates/1"), "h1")
    assert (
        words(group.get(PAGE), "h1").split("shoot")[1]
        == words(group.get(f"{PAGE}/group/plan"), "h1").split("shoots")[1]
    )
    paper = group.get(f"{GROUP}/saved-joint-plans/{saved}/paper.pdf").content
    first, second, *_ = (page.extract_text() for page in PdfReader(io.BytesIO(paper)).pages)
    assert (all(name in first for name in NAMES), "Book the helicopter" in first + second) == (
        True,
        True,
    )
    group.delete(f"{GROUP}/members/3")
    assert "Woodland first" not in group.get("/api/v1/estates/1/advice").json()["message"]


def test_a_member_is_shown_only_once_its_owner_agrees(group):
    owner = person(group.app, "owner", dict.fromkeys((1, 2, 3, 4), "owner"))
    guest = person(group.app, "guest", {4: "viewer"})
    assert all(member["estimate"] for member in planned(owner)["members"])
    owner.put("/api/v1/estates/2/group/showing", json={"shows_its_herd": True})
    hidden, shown, _ = (plan := planned(guest))["members"]
    assert ({k for k, v in hidden.items() if v is not None}, plan["flows"]) == ({"id", "name"}, [])
    assert shown["seasons"]


def test_no_share_asks_for_deer_that_a_member_cannot_have(group):
    for year in (2019, 2020, 2021):
        group.put(f"/api/v1/estates/1/counts/{year}", json={"stags": 19, "hinds": 30, "calves": 10})
        group.delete(f"/api/v1/estates/1/culls/{year}")
    group.patch("/api/v1/estates/1", json={"area_km2": 400})
    shares = [share["cull"]["stags"] for share in group.get(f"{GROUP}/shares").json()["items"]]
    assert (shares[0] <= 12, sum(shares)) == (
        True,
        group.get(f"{GROUP}/advice").json()["cull"]["stags"],
    )


@pytest.mark.parametrize(
    "written",
    [
        boundaries.geojson,
        partial(boundaries.geojson, degrees=False),
        boundaries.kml,
        boundaries.zipped_shapefile,
    ],
)
def test_boundaries_give_the_areas_and_the_marches(group, written):
    file = written(["ARDBEG", "Benmore Estate", "Corrie", "Elsewhere"])
    mapped = group.post(f"{GROUP}/boundaries", files={"file": ("map", file)}).json()
    assert (mapped["marches"]["pairs"], "Elsewhere" in mapped["notes"][0]) == (
        [[1, 2], [2, 3]],
        True,
    )
    assert group.get(GROUP).json()["area_km2"] == pytest.approx(3 * 36, rel=0.005)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (b"PK\x03\x04 cut short", "damaged"),
        (b'<!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>', "damaged"),
        (b'{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}', "polygon"),
        (boundaries.geojson(["Nobody"]), "Nobody"),
        (boundaries.geojson(["Ardbeg"] * 501, degrees=False), "500 areas"),
    ],
    ids=range(5),
)
def test_a_bad_boundary_file_is_refused_with_its_cause(group, file, cause):
    reply = group.post(f"{GROUP}/boundaries", files={"file": ("map", file)})
    assert (reply.status_code, cause in reply.text) == (422, True)


def test_a_march_or_goal_for_a_stranger_is_refused(group):
    assert group.put(f"{GROUP}/marches", json={"pairs": [[1, 9]]}).status_code == 422
    stranger = {"goals": {"9": THINNED["goals"]["1"]}}
    assert group.post(f"{GROUP}/joint-plans", json=stranger).status_code == 422


@pytest.fixture
def following(group):
    saved = group.post(f"{GROUP}/saved-joint-plans", json={}).json()["id"]
    group.put(f"{GROUP}/joint-adoption", json={"plan_id": saved}).raise_for_status()
    return group


def hinds_due(client):
    shares = client.get(f"{GROUP}/shares").json()["items"]
    return [(share["cull"]["year"], share["cull"]["hinds"]) for share in shares]


def test_members_whose_records_lag_stay_in_the_groups_cull(following):
    following.put("/api/v1/estates/1/culls/2021", json={"stags": 28, "hinds": 36, "calves": 15})
    years, hinds = zip(*hinds_due(following), strict=True)
    assert (years, min(hinds) > 20) == ((2022, 2022, 2022), True)
    assert following.get(f"{GROUP}/advice").json()["cull"]["hinds"] == sum(hinds)


@pytest.mark.slow
def test_the_groups_progress_does_not_wait_for_every_member(following):
    following.put("/api/v1/estates/1/culls/2021", json={"hinds": 4, "complete": False})
    following.put("/api/v1/estates/2/culls/2021", json={"total": 10, "complete": False})
    so_far = following.get(f"{GROUP}/advice").json()["so_far"]
    assert (so_far["stags"] + so_far["hinds"] + so_far["calves"], so_far["hinds"] > 4) == (14, True)


def test_the_group_sees_the_latest_seasons_tally_from_the_moment_of_joining(group):
    group.post("/api/v1/estates", json={"name": "New", "area_km2": 10})
    group.post("/api/v1/estates/5/counts", json={"year": 2021, "stags": 30, "hinds": 60})
    for _ in range(2):
        group.post("/api/v1/estates/5/carcasses", json={"date": "2021-11-01", "animal": "hind"})
    group.post(f"{GROUP}/members", json={"estate_id": 5}).raise_for_status()
    group.post("/api/v1/estates/5/carcasses", json={"date": "2021-02-01", "animal": "hind"})
    guest = person(group.app, "guest", {4: "viewer"})
    assert sum(each["shot"]["hinds"] for each in guest.get(f"{GROUP}/shares").json()["items"]) == 2


@pytest.mark.slow
def test_a_groups_density_is_of_the_ground_that_is_planned_for(group):
    group.post("/api/v1/estates", json={"name": "Unrecorded", "area_km2": 120})
    group.post(f"{GROUP}/members", json={"estate_id": 5})
    plan = planned(group, {"goal": {"kind": "density_target", "deer_per_km2": 8, "by": 2026}})
    assert plan["projection"]["years"][5]["herd"]["total"]["p50"] == pytest.approx(960, rel=0.15)


@pytest.mark.slow
def test_everyone_is_given_the_same_cull_for_the_group(following, queue):
    owner = person(following.app, "owner", dict.fromkeys((1, 2, 3, 4), "owner"))
    guest = person(following.app, "guest", {4: "viewer"})
    hinds = owner.get(f"{GROUP}/advice").json()["cull"]["hinds"]
    queue.drain()
    for who in (owner, guest):
        assert f"shoots {hinds} hinds" in words(who.get(f"{PAGE}/group/plans/1"), "h1")
