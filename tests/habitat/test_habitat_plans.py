import pytest

from tests.exports.test_printed_plan import printed
from tests.forms import fields, soup, words
from tests.habitat.grounds import GLEN

PLAN = {"years": 12, "cull": [{"of": "all", "rate": 0.15}]}
CHANGE = {"kind": "grazing", "year": 2024, "sheep": 3000, "feed_share": 0.25}
SHEEP = PLAN | {"name": "More sheep", "events": [CHANGE]}


@pytest.fixture
def hill(client, estate):
    client.put(f"{estate}/habitat", json=GLEN).raise_for_status()
    return estate


def test_a_plan_runs_with_the_habitat_only_if_it_asks_and_there_is_one(client, estate):
    refused = client.post(f"{estate}/projections", json=PLAN | {"habitat": True})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "habitat")
    client.put(f"{estate}/habitat", json=GLEN)
    assert client.post(f"{estate}/projections", json=PLAN).json()["heather"] is None
    found = client.post(f"{estate}/projections", json=PLAN | {"habitat": True}).json()
    assert found["years"][0]["habitat"]["heather_ha"]["p50"] == 2200


def test_the_editor_shows_the_hill_and_keeps_a_change_of_sheep(client, hill, page):
    plan = SHEEP | {"habitat": True, "events": [CHANGE, CHANGE | {"sheep": list(range(12))}]}
    saved = client.post(f"{hill}/scenarios", json=plan).json()
    editor = client.get(address := f"{page}/plans/{saved['id']}")
    assert "Heather goes from 2,200 ha" in words(editor)
    client.post(address, data=fields(editor, "#plan") | {"action": "save"}).raise_for_status()
    assert client.get(f"{hill}/scenarios/{saved['id']}").json() == saved
    assert "heather_ha" in client.get(f"{address}/projection.csv").text
    assert client.delete(f"{hill}/habitat").status_code == 409


def test_compared_plans_show_heather_and_follow_a_change_of_habitat(client, hill, page, queue):
    def heather():
        found = client.post(f"{hill}/comparisons", json={"plans": [PLAN, SHEEP]}).json()
        ends = (each["projection"]["years"][-1]["habitat"] for each in found["outcomes"])
        return [end["heather_ha"]["p50"] for end in ends]

    held, grazed = heather()
    assert grazed < 2200 < held
    client.put(f"{hill}/habitat", json=GLEN | {"rabbits": 50_000})
    assert heather()[0] < 2200

    for plan in (PLAN, SHEEP):
        client.post(f"{hill}/scenarios", json=plan)
    client.get(f"{page}/compare")
    queue.drain()
    reply = client.get(f"{page}/compare")
    assert "Heather, hectares (indicative)" in [c.text for c in soup(reply).select("figcaption")]
    assert "“Plan 1” leaves the most heather" in words(reply, ".lead")
    assert "Dry heath, ha" in words(reply, "table.outcomes")


def test_an_adopted_plan_with_a_change_of_sheep_still_gives_advice(client, hill):
    saved = client.post(f"{hill}/scenarios", json=SHEEP).json()
    client.put(f"{hill}/adoption", json={"scenario_id": saved["id"]}).raise_for_status()
    assert "on course" in client.get(f"{hill}/advice").text


def test_the_printed_plan_has_a_page_on_the_habitat(client, hill):
    text = printed(client, hill, client.post(f"{hill}/scenarios", json=PLAN))
    for said in ("The heather is holding", "Heather goes from 2,200 ha", "Dry heath 1,200 "):
        assert said in text


def test_an_estate_of_roe_is_asked_only_for_its_woodland(client, empty):
    client.patch(empty, json={"model": "general", "preset": "roe"})
    asked = words(client.get(empty.removeprefix("/api/v1") + "/habitat"))
    assert ("Woodland" in asked, "Dry heath" in asked) == (True, False)
    assert "red deer" in client.put(f"{empty}/habitat", json=GLEN).text
