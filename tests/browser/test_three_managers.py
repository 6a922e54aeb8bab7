"""What a stalker, a woodland manager and a programmer come to do, on a phone and by keyboard."""

import re

import pytest
from playwright.sync_api import expect

from app.services.clock import this_season, today
from tests.browser.keys import Keys, serious_faults

pytestmark = pytest.mark.slow
NOW = this_season()


@pytest.fixture
def keys(tab):
    tab.set_viewport_size({"width": 390, "height": 800})
    return Keys(tab)


def paste(keys, *lines):
    keys.choose_file("Your own spreadsheet", "deer.csv", "\n".join(lines))
    keys.press("button", "Preview the file")
    keys.press("button", "Import")


def test_a_head_stalker_learns_how_many_more_and_whether_30_stags_go_with_8_to_the_km2(tab, keys):
    keys.press("link", "Add your own")
    keys.type("Name", "Glen Test")
    keys.type("Area", "80")
    keys.press("button", "Add it")
    counts = {0: "Helicopter,300,370,140", 1: "Foot,225,280,95"}
    rows = (f"{y},{counts[(NOW - y) % 3 > 0]},45,52,22" for y in range(NOW - 6, NOW))
    paste(
        keys,
        "Year,Count method,Stags counted,Hinds counted,Calves counted,"
        "Stags shot,Hinds shot,Calves shot",
        *rows,
        f"{NOW},{counts[0]},,,",
    )
    keys.press("link", "Log")
    tab.get_by_label("Hind", exact=True).check()
    keys.press("button", "Log it")
    expect(tab.locator("#logged .entries li")).to_have_count(1)
    keys.press("link", "Overview")
    expect(tab.locator(".bars .hinds")).to_contain_text(re.compile(r"1 of \d\d shot"))
    assert serious_faults(tab) == []
    tab.locator("[data-tip]").first.click()
    expect(tab.locator("#tip")).to_contain_text(f"{NOW - 6}")
    keys.press("link", "Find the cull for a target")
    keys.press("link", "A density")
    keys.type("Deer to the km²", "8")
    keys.type("Stags to shoot each year", "30")
    keys.press("button", "Find the cull")
    expect(tab.locator("h1")).to_have_text(f"8 deer to the km² by {NOW + 5}, with 30 stags a year")
    assert serious_faults(tab) == []


def test_a_woodland_manager_with_no_count_learns_the_trend_and_the_does_to_take(tab, keys, server):
    keys.press("link", "Add your own")
    keys.type("Name", "The Wood")
    keys.type("Which deer", "Roe")
    tab.get_by_label("Deer seen on outings").check()
    keys.press("button", "Add it")
    years = range(NOW - 8, NOW)
    book = (
        f"15/11/{y},{sex},{1 + n % 4}" for y in years for sex in ("Buck", "Doe") for n in range(15)
    )
    paste(keys, "Date,Sex,Age", *book)
    keys.press("link", "Records")
    paste(
        keys,
        "Year,Hours,Deer seen",
        *(f"{y},100,{round(80 * 1.1**at)}" for at, y in enumerate(years)),
    )
    keys.press("link", "See what they say")
    expect(tab.locator("h1")).to_have_text(re.compile(r"shoot about \d+ does"))
    expect(tab.locator(".herd h2")).to_contain_text("rising")
    server.http.post("/api/v1/estates/1/species", json={"model": "general", "preset": "fallow"})
    tab.reload()
    keys.press("link", "Fallow")
    expect(tab.locator("h1")).to_have_text("Start with a count")


def test_a_programmer_logs_a_carcass_and_fetches_the_advice_from_the_api_docs(tab, server):
    server.http.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40})
    server.http.post(
        "/api/v1/estates/1/counts", json={"year": NOW, "stags": 90, "hinds": 200, "calves": 70}
    )
    tab.goto("/docs")
    for method, path, says in (("post", "carcasses", '"id": 1'), ("get", "advice", '"remaining"')):
        call = tab.locator(
            f".opblock-{method}:has([data-path='/api/v1/estates/{{estate_id}}/{path}'])"
        )
        keys = Keys(tab, within=call)
        call.get_by_role("button", name=method.upper()).first.click()
        keys.type(re.compile("^estate_id$"), "1")
        if method == "post":
            call.locator("textarea").fill(f'{{"date": "{today()}", "animal": "hind"}}')
        keys.press("button", "Execute")
        expect(call.locator(".live-responses-table tbody")).to_contain_text(says)
