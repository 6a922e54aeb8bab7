from urllib.parse import parse_qsl

from app.pages import goal_form
from app.pages.forms import Form
from simcore import DensityTarget
from tests.forms import complaint, fields, soup, words
from tests.habitat.grounds import GLEN

PERCENTAGES = {
    "unit": "percent",
    "vegetation_ha.dry_heath": "60",
    "vegetation_ha.mat_grass": "40%",
    "sheep": "1,200",
}


def post(client, page, typed):
    return client.post(f"{page}/habitat", data=fields(client.get(f"{page}/habitat")) | typed)


def test_a_habitat_is_kept_grazed_by_the_estimated_herd_and_removed(client, estate):
    assert client.get(f"{estate}/grazing").status_code == 404
    client.put(f"{estate}/habitat", json=GLEN).raise_for_status()
    assert client.get(f"{estate}/habitat").json()["vegetation_ha"] == GLEN["vegetation_ha"]
    found = client.get(f"{estate}/grazing").json()
    assert 200 < found["deer"]["hinds"] < 280
    assert found["holding"]
    assert not client.post(f"{estate}/grazing", json=GLEN | {"sheep": 3000}).json()["holding"]
    assert client.delete(f"{estate}/habitat").status_code == 204
    assert client.get(f"{estate}/habitat").status_code == 404


def test_vegetation_may_cover_less_than_the_estate_but_not_more(client, empty):
    refused = client.put(f"{empty}/habitat", json={"vegetation_ha": {"dry_heath": 5000}})
    assert refused.status_code == 422
    assert "5,000 ha, and the estate has only 4,000" in refused.text
    client.put(f"{empty}/habitat", json={"vegetation_ha": {"dry_heath": 3000}}).raise_for_status()
    found = client.get(f"{empty}/grazing").json()
    assert [notice["code"] for notice in found["warnings"]] == ["habitat_area"]
    assert 0 <= found["carrying"]["deer"] - 40 * found["carrying"]["deer_per_km2"] < 4


def test_a_habitat_changed_by_someone_else_is_not_overwritten(client, empty):
    seen = client.put(f"{empty}/habitat", json=GLEN).headers["etag"]
    client.put(f"{empty}/habitat", json=GLEN | {"sheep": 5})
    assert client.put(f"{empty}/habitat", json=GLEN, headers={"If-Match": seen}).status_code == 409


def test_the_estate_file_carries_the_habitat(client, empty):
    saved = client.put(f"{empty}/habitat", json=GLEN | {"sheep": list(range(12))}).json()
    file = client.get(f"{empty}/estate.json").content
    copy = client.post("/api/v1/estate-files", files={"file": ("glen.json", file)}).json()
    assert client.get(f"/api/v1/estates/{copy['id']}/habitat").json() == saved


def test_the_tab_takes_percentages_and_answers_first(client, estate, page):
    reply = post(client, page, PERCENTAGES | {"sheep": "5000"})
    assert words(reply, "h1") == "The heather is being lost from the dry heath"
    assert words(reply, ".lead").startswith("With 5,000 sheep, this ground")
    assert "Indicative" in words(reply)
    assert len(soup(reply).select("figure svg")) == len(soup(reply).select("figure table")) == 4
    hectares = client.get(f"{estate}/habitat").json()["vegetation_ha"]
    assert (hectares["dry_heath"], hectares["mat_grass"]) == (2400, 1600)


def test_saving_the_form_untouched_changes_nothing(client, estate, page):
    rare = {
        "sheep": list(range(12)),
        "rabbits": 70,
        "deer": {"stags": 0, "hinds": 9, "calves": 3},
        "climate": {"rainfall_mm": [100.5] * 12, "temperature_c": -1},
        "feed": {"share": 0.07, "kg_per_day": 2, "months": [11, 2]},
        "disturbance": 0.29,
        "years": 12,
    }
    saved = client.put(f"{estate}/habitat", json=GLEN | rare).json()
    assert post(client, page, {}).status_code == 200
    assert client.get(f"{estate}/habitat").json() == saved


def test_a_refused_form_keeps_what_was_typed(client, page):
    typed = {"vegetation_ha.dry_heath": "-4", "sheep.3": "lots", "disturbance": "99"}
    reply = post(client, page, typed)
    assert reply.status_code == 422
    assert typed.items() <= fields(reply).items()
    assert "cannot be negative" in complaint(reply, "vegetation_ha.dry_heath")
    assert "not a number" in complaint(reply, "sheep.3")
    assert "95%" in complaint(reply, "disturbance")
    too_much = post(client, page, PERCENTAGES | {"vegetation_ha.wet_heath": "30"})
    assert "These add up to 130%" in words(too_much)


def test_a_trial_is_answered_and_not_saved(client, estate, page):
    reply = client.get(f"{page}/habitat", params=PERCENTAGES | {"try": ""})
    assert "With 1,200 sheep" in words(reply)
    assert client.get(f"{estate}/habitat").status_code == 404


def test_without_a_count_the_tab_gives_only_the_carrying_figure(client, empty):
    client.put(f"{empty}/habitat", json=GLEN)
    reply = client.get(f"{empty.removeprefix('/api/v1')}/habitat")
    assert words(reply, "h1").startswith("Guidance for such ground")
    assert "With no sheep, this ground carries about" in words(reply)


def test_the_carrying_figure_is_handed_to_the_cull_finder(client, estate, page):
    client.put(f"{estate}/habitat", json=GLEN | {"sheep": 900})
    carried = client.get(f"{estate}/grazing").json()["carrying"]
    link = soup(client.get(f"{page}/habitat")).select_one("a.primary")["href"]
    goal = goal_form.read(Form(dict(parse_qsl(link.removeprefix(f"{page}/find?")))))
    assert goal == DensityTarget(deer_per_km2=carried["deer_per_km2"], by=2026)
    assert client.get(link).status_code == 200


def test_a_habitat_is_deleted_from_its_tab(client, estate, page):
    client.put(f"{estate}/habitat", json={"vegetation_ha": {"dry_heath": 900}})
    address = soup(client.get(f"{page}/habitat")).find("a", string="Delete…")["href"]
    assert "cannot be undone" in words(client.get(address))
    assert words(client.post(address), "h1") == "What grows on your ground?"
    assert client.get(f"{estate}/habitat").status_code == 404


def test_the_form_can_be_reached_when_there_is_no_estimate(client, estate):
    client.put(f"{estate}/habitat", json={"vegetation_ha": {"dry_heath": 900}})
    client.post(f"{estate}/calibrations/1/cancel").raise_for_status()
    reply = client.get("/estates/1/habitat")
    assert "no estimate of the herd" in words(reply)
    assert fields(reply)["vegetation_ha.dry_heath"] == "900"
