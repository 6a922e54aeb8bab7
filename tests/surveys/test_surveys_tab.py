"""An estate's transects, costs and trend, through the API and the pages."""

import pytest

from tests.forms import complaint, fields, soup, words
from tests.surveys.made_up import survey_csv

SIGHTINGS = survey_csv(transects=6).replace(",300,", ",30,").replace(",100,", ",10,")


def upload(client, address, text=SIGHTINGS, name="May.csv", **options):
    data = {"year": 2021, "key": "half-normal"} | options
    return client.post(address, files={"file": (name, text)}, data=data)


@pytest.fixture
def survey(client, estate):
    return f"{estate}/transect-surveys/{upload(client, f'{estate}/transect-surveys').json()['id']}"


@pytest.fixture
def tab(estate):
    return f"{estate.removeprefix('/api/v1')}/surveys"


def test_a_survey_becomes_the_years_count_only_when_told_to_replace_it(client, estate, survey):
    found = client.get(survey).json()["estimate"]
    assert client.post(f"{survey}/count").status_code == 409
    assert client.post(f"{survey}/count?replace=true").status_code == 201
    count = client.get(f"{estate}/counts/2021").json()
    assert (count["total"], count["stags"]) == (round(found["abundance"]), None)
    assert count["cv"] == pytest.approx(found["cv"], abs=1e-4)


def test_the_saved_count_is_of_the_whole_herd_whatever_the_share_seen(client, estate, survey):
    client.patch(estate, json={"seen": 0.5})
    number = client.get(survey).json()["estimate"]["abundance"]
    count = client.post(f"{survey}/count?replace=true").json()
    assert (count["total"], count["method"]) == (round(number), "transect")


def test_the_estates_area_stands_in_for_a_missing_one(client, estate):
    bare = "\n".join(row.split(",", 2)[2] for row in SIGHTINGS.splitlines() if "South" not in row)
    found = upload(client, f"{estate}/transect-surveys", bare).json()["estimate"]
    assert found["abundance"] == pytest.approx(40 * found["density"])


def test_an_analysis_that_fails_changes_nothing(client, estate, survey):
    before = client.get(survey).json()
    settings = {"name": "May", "year": 2022, "analysis": {"truncate": 0.1}}
    assert client.put(survey, json=settings).status_code == 422
    assert upload(client, f"{estate}/transect-surveys", truncate=0.1).status_code == 422
    assert client.get(survey).json() == before
    after = client.put(survey, json=settings | {"analysis": {"truncate": 200, "key": "uniform"}})
    assert after.json()["estimate"]["n"] < before["estimate"]["n"]
    client.delete(survey)
    assert client.get(f"{estate}/transect-surveys").json()["total"] == 0


def test_surveys_and_prices_travel_in_the_estate_file(client, estate, survey):
    prices = client.put(f"{estate}/count-prices", json={"helicopter_hour": 1400}).json()
    file = {"file": ("glen.json", client.get(f"{estate}/estate.json").content)}
    copy = f"/api/v1/estates/{client.post('/api/v1/estate-files', files=file).json()['id']}"
    [kept] = client.get(f"{copy}/transect-surveys").json()["items"]
    opened = client.get(f"{copy}/transect-surveys/{kept['id']}").json()
    assert opened == client.get(survey).json() | {"id": kept["id"]}
    assert client.get(f"{copy}/count-prices").json() == prices
    assert client.get(f"{estate}/transect-surveys/{kept['id']}").status_code == 404


def test_costs_are_for_the_estate_unless_blocks_are_given(client, estate):
    own = client.post(f"{estate}/count-costs", json={}).json()
    assert own["transects"]["line_km"] == pytest.approx(714.98 * 8.4 / 11.5, rel=1e-3)
    ross = {"blocks": [{"area_km2": 1258, "deer_per_km2": 9.6}]}
    assert client.post(f"{estate}/count-costs", json=ross).json()["census"]["total"] == 24600


def test_an_empty_estate_is_told_what_it_lacks(client, empty):
    assert client.post(f"{empty}/count-costs", json={}).status_code == 422
    assert "two counts" in client.get(f"{empty}/trend").json()["detail"]
    tab = f"{empty.removeprefix('/api/v1')}/surveys"
    for part, heading in (("trend", "no trend to show yet"), ("costs", "What would a count cost?")):
        reply = client.get(f"{tab}/{part}")
        assert (reply.status_code, heading in words(reply, "h1")) == (200, True)


def test_one_click_saves_an_uploaded_survey_as_the_count(client, estate, tab):
    page = upload(client, f"{tab}/transects", name="<b>May</b>.csv", year=2022)
    assert words(page, "h1").startswith("About")
    assert "North: stags" in words(page)
    assert not soup(page).select("main b")
    button = "form[action$=count]"
    assert "Save as the 2022 count" in words(page, button)
    saved = client.post(f"{page.url}/count", data=fields(page, button))
    assert "This is the 2022 count" in words(saved)
    assert client.get(f"{estate}/counts/2022").json()["cv"] > 0.05


def test_a_count_that_arrived_since_the_page_was_shown_is_not_overwritten(client, estate, tab):
    page = upload(client, f"{tab}/transects", year=2022)
    client.post(f"{estate}/counts", json={"year": 2022, "total": 5})
    refused = client.post(f"{page.url}/count", data=fields(page, "form[action$=count]"))
    assert "changed by someone else" in words(refused)
    assert client.get(f"{estate}/counts/2022").json()["total"] == 5


def test_refused_forms_keep_what_was_typed(client, tab):
    refused = upload(client, f"{tab}/transects", SIGHTINGS + "\nNorth,30,0,99,5,1,,", year=2019)
    assert "two lengths" in complaint(refused, "file")
    assert fields(refused)["year"] == "2019"
    page = upload(client, f"{tab}/transects", one_sided="on")
    typed = fields(page, "details form") | {"truncate": "0,5"}
    refused = client.post(page.url, data=typed)
    assert "Too few sightings" in complaint(refused, "truncate")
    assert fields(refused, "details form") == typed
    assert "from 1 to 100%" in complaint(client.get(f"{tab}/costs?cv=0.1"), "cv")
    assert "not a number" in complaint(client.get(f"{tab}/costs?pilot.cv=x"), "pilot.cv")
    assert "two counts" in complaint(client.get(f"{tab}/trend?since=2021"), "since")


def test_the_costs_page_gives_table_3_10_until_prices_are_changed(client, estate, tab):
    page = client.get(f"{tab}/costs?area_km2=1120&deer_per_km2=8.4")
    assert "Total15,70020,400" in words(page).replace(" ", "")
    assert "prices of the 1990s" in words(page)
    saved = client.post(f"{tab}/costs", data=fields(page) | {"salary_day": "200"})
    assert "Total17,70030,400" in words(saved).replace(" ", "")
    assert "prices of the 1990s" not in words(saved)
    assert client.get(f"{estate}/count-prices").json()["salary_day"] == 200


def test_the_trend_page_says_only_what_the_counts_show(client, estate, tab):
    assert "do not show" in words(client.get(f"{tab}/trend"), "h1")
    client.post(f"{estate}/counts", json={"year": 2029, "total": 270})
    assert "has been shrinking, by about 5% a year" in words(client.get(f"{tab}/trend"), "h1")
    assert client.get(f"{estate}/trend?cv=0.05").json()["chance_growing"] < 0.001
