import io

import pytest
from pypdf import PdfReader

from tests.cast import person
from tests.forms import fields, soup, words
from tests.given import CSV

KINDS = ("stags", "hinds", "calves")


@pytest.fixture
def chair(client, estate):
    return person(client.app, "chair")


@pytest.fixture
def group(chair, estate):
    formed = chair.post(f"{estate}/groups", json={"name": "Strath DMG"})
    return f"/api/v1/estates/{formed.json()['id']}"


@pytest.fixture
def neighbour(chair, group):
    """Owns estate 3, a member of 120 km² with the same records as the chair's."""
    neighbour = person(chair.app, "neighbour")
    neighbour.post("/api/v1/estates", json={"name": "Big Glen", "area_km2": 120})
    neighbour.post(f"{THEIRS}/imports", files={"file": ("a.csv", CSV)})
    neighbour.put(
        f"{THEIRS}/group", json=chair.post(f"{group}/member-codes").json()
    ).raise_for_status()
    return neighbour


THEIRS = "/api/v1/estates/3"


def hinds(client, address):
    return [row["count_hinds"] for row in client.get(f"{address}/records").json()["years"]]


def test_a_group_pools_areas_and_records_and_follows_its_members(chair, group, neighbour, queue):
    assert (chair.get(group).json()["area_km2"], hinds(chair, group)) == (160, [480, 472, 488])
    queue.drain()
    neighbour.put(f"{THEIRS}/counts/2021", json={"hinds": 300})
    assert hinds(chair, group)[-1] == 544
    assert chair.get(f"{group}/calibrations").json()["items"][0]["status"] == "queued"
    assert chair.post(f"{group}/counts", json={"year": 2030, "total": 1}).status_code == 409


@pytest.mark.parametrize("path", ["/group", ""])
def test_a_member_that_leaves_or_is_deleted_takes_its_records_with_it(
    chair, group, neighbour, path
):
    assert neighbour.delete(THEIRS + path).status_code == 204
    assert (chair.get(group).json()["area_km2"], hinds(chair, group)) == (40, [240, 236, 244])


def test_joining_needs_both_owners_and_a_code_works_once(chair, group):
    other = person(chair.app, "other")
    for name in "ab":
        other.post("/api/v1/estates", json={"name": name, "area_km2": 1})
    assert chair.post(f"{group}/members", json={"estate_id": 3}).status_code == 404
    assert other.post(f"{group}/members", json={"estate_id": 3}).status_code == 404
    code = chair.post(f"{group}/member-codes").json()
    assert other.post(f"/join/{code['code']}").status_code == 404
    assert [other.put(f"/api/v1/estates/{n}/group", json=code).status_code for n in (3, 4)] == [
        200,
        422,
    ]


def test_joining_shows_neither_side_the_others_estate(chair, group, neighbour):
    assert (chair.get(THEIRS).status_code, neighbour.get(group).status_code) == (404, 404)
    assert "Glen Test" not in neighbour.get("/estates/3/group").text


def test_a_group_has_one_kind_of_deer(chair, group, neighbour):
    assert neighbour.patch(THEIRS, json={"model": "general", "preset": "roe"}).status_code == 409
    assert neighbour.get(THEIRS).json()["model"] == "hill"


@pytest.mark.parametrize(
    ("sharing", "part"),
    [
        ({"by": "area"}, 0.75),
        ({"by": "count"}, 0.5),
        ({"by": "agreed", "agreed": {1: 90, 3: 10}}, 0.1),
    ],
)
def test_shares_add_up_to_the_groups_cull(chair, group, neighbour, sharing, part):
    chair.put(f"{group}/sharing", json=sharing).raise_for_status()
    cull, shares = (
        chair.get(f"{group}/advice").json()["cull"],
        chair.get(f"{group}/shares").json()["items"],
    )
    assert [sum(share["cull"][kind] for share in shares) for kind in KINDS] == [
        cull[k] for k in KINDS
    ]
    own = neighbour.get(f"{THEIRS}/share").json()
    assert (own, own["cull"]["hinds"]) == (shares[1], pytest.approx(part * cull["hinds"], abs=0.5))


def test_agreed_shares_must_cover_every_member(chair, group, neighbour):
    reply = chair.put(f"{group}/sharing", json={"by": "agreed", "agreed": {1: 100}})
    assert "no agreed share for Big Glen" in reply.json()["detail"]


def test_a_member_reports_progress_without_ending_the_season(chair, group, neighbour, queue):
    page = "/estates/3/group"
    neighbour.post(f"{page}/so-far", data=fields(neighbour.get(page)) | {"hinds": "12"})
    queue.drain()
    assert "12 shot" in words(chair.get("/estates/2/group"))
    share = neighbour.get(f"{THEIRS}/share").json()["cull"]
    assert f"In 2021/22, shoot {share['hinds']} hinds" in words(neighbour.get("/estates/3"), "main")


@pytest.mark.parametrize("cull", [{"total": 70}, {"stags": 10, "total": 70}])
def test_a_cull_recorded_as_a_total_counts_towards_the_share(neighbour, cull):
    neighbour.put(f"{THEIRS}/culls/2021", json=cull)
    shot = neighbour.get(f"{THEIRS}/share").json()["shot"]
    assert sum(shot[kind] for kind in KINDS) == 70
    assert shot["stags"] == cull.get("stags", shot["stags"])


def test_with_no_accounts_a_group_is_formed_from_its_pages(client, page):
    client.post("/demo")
    formed = client.post(f"{page}/group/form", data={"name": "Strath DMG"})
    member = soup(formed).select_one("#member option")["value"]
    added = client.post(f"{formed.url}/members", data={"member": member})
    assert "no count for Glen Test in 1987" in words(added)
    assert words(client.get("/estates/3"), "h1") == "The group has no count yet"


def test_the_groups_printed_plan_has_the_shares(chair, group, neighbour):
    saved = chair.post(
        f"{group}/scenarios", json={"years": 3, "cull": [{"of": "hinds", "number": 80}]}
    )
    pdf = chair.get(f"{group}/scenarios/{saved.json()['id']}/plan.pdf").content
    text = " ".join(
        " ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages
    )
    assert "Big Glen 0 60 0" in text
