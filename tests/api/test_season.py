"""The season in progress. In these tests it is 20 December 2021, unless they say otherwise."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

from tests.cast import person
from tests.forms import complaint, fields, soup, words

KINDS = ("stags", "hinds", "calves")


@pytest.fixture(autouse=True)
def set_date(monkeypatch):
    def set_(*day):
        monkeypatch.setattr("app.services.clock.now", lambda: datetime(*day, 12, tzinfo=UTC))

    set_(2021, 12, 20)
    return set_


@pytest.fixture
def log(client, estate):
    def log_(animal="hind", times=1, date="2021-11-20", to=estate, **more):
        body = {"date": date, "animal": animal, **more}
        return [client.post(f"{to}/carcasses", json=body) for _ in range(times)][-1]

    return log_


def cull(client, estate, year=2021):
    found = client.get(f"{estate}/culls/{year}").json()
    return (*(found.get(kind) for kind in KINDS), found.get("complete"))


def observations(client, estate):
    items = client.get(f"{estate}/observations").json()["items"]
    return [{k: v for k, v in each.items() if v is not None and k != "id"} for each in items]


def test_each_deer_adds_one_until_the_season_is_closed(client, estate, log):
    first = log("stag", age=7).json()["id"]
    log(times=2)
    assert cull(client, estate) == (1, 2, 0, False)
    client.put(f"{estate}/carcasses/{first}", json={"date": "2021-11-20", "animal": "calf"})
    assert cull(client, estate) == (0, 2, 1, False)
    client.put(
        f"{estate}/culls/2021", json={"stags": 9, "hinds": 5, "calves": 1, "complete": False}
    )
    client.delete(f"{estate}/carcasses/{first}")
    log()
    assert cull(client, estate) == (9, 6, 0, False)
    client.put(f"{estate}/culls/2021", json={"stags": 9, "hinds": 30, "calves": 1})
    log()
    assert cull(client, estate) == (9, 30, 1, True)
    assert "The log has 0 stags, 4 hinds" in words(client.get("/estates/1/log"))


def test_what_is_left_falls_while_the_advice_and_the_fit_stay(client, estate, log, queue):
    before = client.get(f"{estate}/advice").json()
    log("stag", 9)
    log("hind", 12, age=4, milk=True)
    log("calf", cause="found_dead")
    log("calf", cause="road")
    client.post(f"{estate}/outings", json={"date": "2021-11-20", "hours": 3})
    after = client.get(f"{estate}/advice").json()
    assert after["cull"] == before["cull"] == before["remaining"]
    assert [after["so_far"][kind] for kind in KINDS] == [9, 12, 0]
    assert [before["cull"][k] - after["remaining"][k] for k in KINDS] == [9, 12, 0]
    assert client.get(f"{estate}/calibrations").json()["total"] == 1
    left = after["remaining"]["hinds"]  # 58 days are left, counting both ends.
    headline = f"{left} more hinds by 15 February, about {round(7 * left / 58)} a week"
    assert words(client.get("/estates/1"), "h1") == headline


def test_what_has_been_shot_stays_shot(client, estate):
    client.get(f"{estate}/advice")
    client.put(f"{estate}/culls/2021", json={"stags": 3, "hinds": 90, "complete": False})
    plan = {"years": 2, "cull": [{"of": "hinds", "number": 10}, {"of": "stags", "number": 10}]}
    first, second, _ = client.post(f"{estate}/projections", json=plan).json()["years"]
    assert (first["year"], first["cull"]["hinds"]["p5"], second["cull"]["hinds"]["p50"]) == (
        2021,
        90,
        10,
    )
    assert first["cull"]["stags"]["p50"] == 10
    goal = {"kind": "hind_target", "hinds": 230, "by": 2024, "years": 4}
    assert client.post(f"{estate}/find", json=goal).json()["seasons"][0]["hinds"] == 90
    advice = client.get(f"{estate}/advice").json()
    assert (advice["cull"]["hinds"], advice["remaining"]["hinds"]) == (90, 0)


def test_a_slow_season_is_told_what_it_does_to_the_herd(client, log, page):
    log(times=6, date="2020-11-01")
    log(times=6, date="2021-02-01")
    log(times=2)
    said = words(client.get(page))
    assert "in earlier seasons you had shot about 6 hinds. This season it is 2" in said
    assert "At this pace the cull will end about" in said


def test_after_march_one_tap_closes_the_season(client, estate, log, page, set_date):
    log(times=3)
    assert "close the season" not in words(client.get(page))
    set_date(2022, 4, 1)
    assert client.get(f"{estate}/advice").json()["cull"]["year"] == 2021
    client.post(soup(client.get(page)).select_one("form.notice")["action"])
    assert client.get(f"{estate}/advice").json()["cull"]["year"] == 2022


def test_a_logged_season_gives_the_same_estimate_as_a_typed_one(client, estate, log):
    typed = client.post(
        "/api/v1/estate-files", files={"file": client.get(f"{estate}/estate.json").content}
    )
    typed = f"/api/v1/estates/{typed.json()['id']}"
    log("stag", 2, age=1)
    log("hind", 3, age=5, milk=True, pregnant=True)
    log("hind", 2, milk=False, pregnant=False)
    totals = {"stags": 2, "hinds": 5, "calves": 0}
    client.put(f"{estate}/culls/2021", json=totals)
    details = {"milk_hinds": 3, "yeld_hinds": 2, "pregnant_hinds": 3, "barren_hinds": 2}
    client.put(
        f"{typed}/culls/2021", json=totals | details | {"ages": {"stags": {1: 2}, "hinds": {5: 3}}}
    )
    assert client.get(f"{estate}/estimates.csv").text == client.get(f"{typed}/estimates.csv").text


def test_the_dead_and_the_outings_become_observations_and_are_never_counted_twice(
    client, estate, log
):
    client.post(f"{estate}/observations", json={"kind": "losses", "year": 2020, "total": 2})
    log(cause="road", date="2021-01-05", times=2)
    gone = log("calf", cause="found_dead", date="2021-05-10", times=3).json()["id"]
    client.delete(f"{estate}/carcasses/{gone}")
    for seen in ({"hinds": 7, "stags": 1}, {}):
        client.post(f"{estate}/outings", json={"date": "2021-10-01", "hours": 2.5} | seen)
    assert observations(client, estate) == [
        {"kind": "losses", "year": 2020, "total": 2},
        {"kind": "deaths", "year": 2020, "stags": 0, "hinds": 0, "calves": 2},
        {"kind": "index", "year": 2021, "stags": 1, "hinds": 7, "calves": 0, "effort": 5}
        | {"series": "Logged outings", "timing": "autumn", "complete": False},
    ]
    assert client.get(f"{estate}/advice").json()["cull"]["year"] == 2021


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"date": "2021-12-21"}, "date"),
        ({"date": "31/11/2021"}, "date"),
        ({"age": 31}, "age"),
        ({"age": 0}, "age"),
        ({"weight_kg": 900}, "weight_kg"),
        ({"weight_kg": -1}, "weight_kg"),
        ({"animal": "stag", "milk": True}, "milk"),
        ({"sex": "male"}, "sex"),
    ],
)
def test_an_impossible_deer_is_refused_beside_its_field(client, estate, log, change, field):
    assert [each["field"] for each in log(**change).json()["errors"]] == [field]
    typed = {"date": "2021-11-20"} | {k: "yes" if v is True else v for k, v in change.items()}
    typed["animal"] = f"1 {change.get('animal', 'hind')}"
    assert complaint(client.post("/estates/1/log/carcasses", data=typed), field)
    assert client.get(f"{estate}/carcasses").json()["total"] == 0


def test_two_people_at_once_lose_nothing_and_a_retry_adds_nothing(client, estate):
    def send(at):
        body = {"date": "2021-11-20", "animal": "hind"}
        return client.post(
            f"{estate}/carcasses", json=body, headers={"Idempotency-Key": f"k{at % 12}"}
        )

    with ThreadPoolExecutor(4) as pool:
        ids = {reply.raise_for_status().json()["id"] for reply in pool.map(send, range(24))}
    assert (len(ids), cull(client, estate)) == (12, (0, 12, 0, False))
    client.delete(f"{estate}/carcasses/{send(0).json()['id']}")
    send(0)
    assert client.get(f"{estate}/carcasses?limit=5&offset=10").json()["total"] == 11


def test_an_entry_is_corrected_removed_and_put_back_on_the_page(client, estate, log):
    address = f"/estates/1/log/carcasses/{log(milk=False).json()['id']}"
    client.post(address, data=fields(client.get(address)) | {"weight_kg": "48,5"})
    assert "Hind, yeld, 48.5 kg" in words(client.get("/estates/1/log"))
    removed = client.post(address, data={"action": "remove"})
    assert client.get(f"{estate}/culls/2021").status_code == 404
    client.post(soup(removed).select_one("form.notice")["action"], data={"action": "put back"})
    assert cull(client, estate) == (0, 1, 0, False)


BOOK = "Tag,Date,Sex,Age,Pregnant,Kg\nT100,20/11/2021,Hind,5,Y,50\nT101,20/11/2021,Hind,3,N,45\n"


def test_a_larder_book_keeps_its_rows_and_adds_nothing_twice(client, estate, log):
    log()
    log("stag")
    first = client.post(f"{estate}/imports", files={"file": BOOK}).json()["id"]
    for book in (BOOK, client.get(f"{estate}/carcasses.csv").text):
        client.post(f"{estate}/imports", files={"file": book}).raise_for_status()
        assert client.get(f"{estate}/carcasses").json()["total"] == 3
        assert cull(client, estate) == (1, 2, 0, False)
    later = client.post(f"{estate}/imports", files={"file": BOOK + "T102,21/11/2021,Calf,0,,20"})
    assert cull(client, estate) == (1, 2, 1, False)
    client.post(f"{estate}/history/{later.json()['id']}/undo").raise_for_status()
    assert (first < later.json()["id"], client.get(f"{estate}/carcasses").json()["total"]) == (
        True,
        3,
    )


def test_a_cull_for_this_season_is_asked_about_on_the_pages_alone(client, estate, page):
    grid = fields(client.get(f"{page}/records"), "form.records") | {"row.2.cull_hinds": "7"}
    assert "the whole season's?" in words(client.post(f"{page}/records", data=grid))
    sheet = {"file": ("a.csv", "Year,Hinds shot\n2021,7")}
    assert "the whole season's?" in words(client.post(f"{page}/imports", files=sheet))
    client.post(f"{page}/records", data=grid | {"whole": "no"})
    assert cull(client, estate) == (None, 7, None, False)
    client.post(f"{estate}/imports", files=sheet)
    assert cull(client, estate) == (None, 7, None, True)


def test_weights_are_used_once_it_is_known_how_they_were_taken(client, estate, log, queue):
    log(times=10, date="2020-11-20", age=6, weight_kg=30)

    def used():
        queue.drain()
        return client.get(f"{estate}/calibrations").json()["total"]

    before = used()
    assert "10 weights are left out" in words(client.get("/estates/1/larder"))
    client.post("/estates/1/larder", data={"weighed": "dressed"})
    said = words(client.get("/estates/1/larder"))
    assert ("39.0" in said, "The model uses these weights" in said, used()) == (
        True,
        True,
        before + 1,
    )


def test_the_return_is_by_species_land_and_season(client, estate, log):
    roe = client.post(f"{estate}/species", json={"model": "general", "preset": "roe"}).json()
    for herd in (estate, f"/api/v1/estates/{roe['id']}"):
        log(date="2021-03-01", land="woodland", to=herd)
    log("stag", cause="found_dead", date="2021-01-01")
    rows = client.get(f"{estate}/returns/2020").json()["items"]
    assert [{name: n for name, n in row.items() if n} for row in rows] == [
        {"species": "Red deer", "land": "Woodland", "females_out_of_season": 1, "shot": 1},
        {"species": "Red deer", "land": "Land not given", "found_dead": 1},
        {"species": "Red deer", "land": "Typed as totals", "males_undated": 20}
        | {"females_undated": 39, "calves": 15, "shot": 74},
        {"species": "Roe", "land": "Woodland", "females_in_season": 1, "shot": 1},
    ]
    page = client.get("/estates/1/return?year=2020")
    assert "not the official form" in words(page)
    client.post("/estates/1/return", data=fields(page) | {"hinds.closes.month": "03"})
    assert "Red deer,Woodland,0,0,1,0" in client.get(f"{estate}/returns/2020.csv").text


def test_species_on_one_ground_share_its_name_people_and_log(client, estate):
    owner = person(client.app, "owner", {1: "owner"})
    owner.post("/estates/1/species", data={"species": "Roe"})
    link = owner.post(f"{estate}/invitations", json={"role": "editor"}).json()
    guest = person(client.app, "guest")
    guest.post("/join/" + next(v for v in link.values() if "/join/" in str(v)).rpartition("/")[2])
    owner.patch(estate, json={"name": "The Wood"})
    assert [each["name"] for each in guest.get("/api/v1/estates").json()["items"]] == [
        "The Wood"
    ] * 2
    guest.post("/estates/1/log/carcasses", data={"date": "2021-11-20", "animal": "2 hind"})
    guest.post("/estates/1/log/outings", data={"date": "2021-11-20", "hours": "2", "2.hinds": "3"})
    assert "Doe" in words(owner.get("/estates/1/log"), ".entries a")
    seen = [owner.get(f"/api/v1/estates/{n}/outings").json()["items"][0]["hinds"] for n in (1, 2)]
    owner.delete(f"/api/v1/estates/2/people/{guest.user_id}")
    assert (seen, guest.get("/api/v1/estates").json()["total"]) == ([0, 3], 0)


def test_a_members_report_is_its_incomplete_cull_and_never_replaces_a_whole_one(client, estate):
    client.post(f"{estate}/groups", json={"name": "Strath"})
    for year in (2020, 2021):
        client.put(f"{estate}/share/so-far", json={"year": year, "hinds": 4}).raise_for_status()
    assert (cull(client, estate, 2020), cull(client, estate)) == (
        (20, 40, 15, True),
        (0, 4, 0, False),
    )


def test_the_log_travels_in_the_estate_file(client, estate, log):
    log(tag="=1+1", weight_kg=48.5, pregnant=False)
    client.post(f"{estate}/outings", json={"date": "2021-10-01", "hours": 2})
    client.put(f"{estate}/stalking", json={"weighed": "larder"})
    file = client.get(f"{estate}/estate.json")
    copy = client.post("/api/v1/estate-files", files={"file": file.content}).json()["id"]
    assert client.get(f"/api/v1/estates/{copy}/estate.json").json() == json.loads(file.text)
    assert "'=1+1" in client.get(f"/api/v1/estates/{copy}/carcasses.csv").text
    assert cull(client, f"/api/v1/estates/{copy}") == (0, 1, 0, False)


def test_a_return_that_is_more_than_the_closed_cull_says_so(client, empty):
    for _ in range(3):
        client.post(f"{empty}/carcasses", json={"date": "2020-11-01", "animal": "hind"})
    for hinds, warned in ((1, True), (5, False)):
        client.put(f"{empty}/culls/2020", json={"stags": 4, "hinds": hinds, "calves": 0})
        assert ("come to more" in client.get("/estates/1/return?year=2020").text) == warned


def test_a_tag_that_is_logged_twice_is_pointed_out(client, empty):
    for warned in (False, True):
        client.post(
            f"{empty}/carcasses", json={"date": "2020-11-01", "animal": "hind", "tag": "A1"}
        )
        assert ("Tag A1 is on more than one" in client.get("/estates/1/log").text) == warned
