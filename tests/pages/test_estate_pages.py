import re
from datetime import date

import pytest

from simcore import Cull
from simcore.base.words import Words
from simcore.decisions.finder import SeasonCull
from simcore.text.season import unlike_the_last
from tests.forms import complaint, fields, soup, words


def tabs(client, page):
    return [link["href"] for link in soup(client.get(page)).select(".tabs a")]


def test_every_tab_works_and_a_name_stays_text(client, estate, page):
    name = '"><script>alert(1)</script>{{ 7 * 7 }}'
    client.patch(estate, json={"name": name})
    for address in ["/", *tabs(client, page), f"{page}/delete"]:
        reply = client.get(address)
        assert (reply.status_code, name in words(reply, "body")) == (200, True)
        assert "<script>alert" not in reply.text


@pytest.mark.parametrize("tab", ["", "/herd", "/plans"])
def test_no_page_shows_a_stale_number(client, estate, page, queue, tab):
    assert "2021" in words(client.get(page + tab))
    client.post(f"{estate}/counts", json={"year": 2022, "stags": 120, "hinds": 250, "calves": 90})
    assert words(client.get(page + tab), "h1") == "Learning from your records…"
    queue.drain()
    assert "2022" in words(client.get(page + tab))


def test_an_estate_with_no_count_says_what_to_do(client, empty):
    assert words(client.get(empty.removeprefix("/api/v1")), "h1") == "Start with a count"


def test_a_new_hill_estate_needs_its_area(client):
    reply = client.post("/estates", data={"name": "Glen", "area_km2": ""})
    assert "needs the area" in complaint(reply, "area_km2")
    assert fields(reply)["name"] == "Glen"


def test_own_larder_weights_fill_their_blanks_with_the_usual_ones(client, estate, page):
    typed = fields(client.get(f"{page}/settings")) | {"larder_kg.yeld_hinds.1": "48,5"}
    client.post(f"{page}/settings", data=typed)
    assert client.get(estate).json()["larder_kg"]["yeld_hinds"][:3] == [37, 48.5, 50]


def test_a_missing_page_is_a_page(client):
    reply = client.get("/estates/99")
    assert (reply.status_code, words(reply, "h1")) == (404, "There is nothing here")


def test_a_roe_manager_with_totals_and_no_area_sees_bucks_and_does(client, queue):
    page = client.post("/estates", data={"name": "Wood", "herd": "Roe"}).url.path.removesuffix(
        "/records"
    )
    tidy = "year,count_total,cull_total\n2019,80,20\n2020,85,22\n2021,78,\n"
    client.post(f"/api/v1{page}/imports", files={"file": ("wood.csv", tidy)})
    client.post(f"{page}/settings", data=fields(client.get(f"{page}/settings")) | {"seen": "60"})
    queue.drain()
    for address in tabs(client, page)[:4]:
        text = words(client.get(address)).lower()
        assert ("buck" in text, "stag" in text) == (True, False), address
    assert "Share of the herd that a count finds" in words(client.get(f"{page}/herd"))


def test_the_herd_tab_shows_the_backtest(client, page):
    assert "forecast 2 of your counts" in words(client.get(f"{page}/herd"))


def test_a_woodland_estate_is_asked_what_share_a_count_finds(client):
    typed = fields(client.get("/estates/new"))
    client.post("/estates", data=typed | {"name": "Wood", "herd": "Roe", "seen": "40"})
    assert ("seen" in typed, client.get("/api/v1/estates/1").json()["seen"]) == (True, 0.4)


def test_counts_too_small_for_their_culls_are_questioned_ahead_of_the_answer(client, empty, queue):
    sheet = "year,count_total,cull_total\n2021,300,200\n2022,310,210\n2023,300,190"
    client.post(f"{empty}/imports", files={"file": ("glen.csv", sheet)})
    queue.drain()
    said = words(client.get("/estates/1"))
    assert said.startswith("Check this before you use the figures below. A herd of the size")
    assert "In 2023/24 you shot 190 in all" in said
    assert "Your counts are totals" in said


def test_an_error_inside_an_estate_leads_back_to_it(client, page):
    assert soup(client.get(f"{page}/plans/9")).select_one("main a")["href"] == page
    assert soup(client.get("/estates/9/plans/9")).select_one("main a")["href"] == "/"


def test_counts_that_cannot_be_the_whole_herd_get_advice_with_the_reason(client, empty, queue):
    rows = "".join(f"{year},30,60,20,40,45,20\n" for year in range(2018, 2024))
    headings = "year,count_stags,count_hinds,count_calves,cull_stags,cull_hinds,cull_calves\n"
    client.post(f"{empty}/imports", files={"file": ("glen.csv", headings + rows)})
    for seen, warned in ((1, True), (0.25, False)):
        client.patch(empty, json={"seen": seen}).raise_for_status()
        queue.drain()
        page = client.get(empty.removeprefix("/api/v1"))
        assert words(page, "h1").startswith("In 2024/25, shoot")
        assert ("could not have supplied the culls" in page.text) == warned


def test_the_made_up_group_is_in_mid_season_with_a_map_and_an_adopted_plan(
    client, queue, monkeypatch
):
    monkeypatch.setattr("app.services.clock.today", lambda *_: date(2025, 12, 15))
    address = client.post("/demo/group").url.path
    queue.drain()
    plan, member = client.get(address), words(client.get("/estates/4"))
    assert ("(adopted)" in words(plan), "made up" in words(plan, "figure")) == (True, True)
    assert ("to go" in member, "Let the pines come back" in member, "Roe" in member) == (
        True,
        True,
        True,
    )
    cards = [each.get_text(" ", strip=True) for each in soup(client.get("/")).select("a.card")]
    left = [int(re.search(r"(\d+) more \w+ to shoot", card)[1]) for card in cards]
    assert (cards[0].startswith("Strath"), len(left), left[0]) == (True, 6, sum(left[1:5]))
    assert words(client.get("/estates/5"), "h1").startswith(f"{left[0]} more hinds")
    log = client.get("/api/v1/estates/1/carcasses?limit=500").json()["items"]
    assert "2025-12-01" < max(each["date"] for each in log) <= "2025-12-15"
    assert client.get("/api/v1/estates/1/culls/2025").json()["hinds"] == sum(
        each["animal"] == "hind" for each in log
    )


def test_the_home_page_gives_no_cull_that_the_overview_has_left_behind(client, estate, page):
    client.get(page)
    assert "hinds to shoot" in words(client.get("/"))
    plan = {"years": 10, "cull": [{"of": "hinds", "number": 7}]}
    plan = client.post(f"{estate}/scenarios", json=plan).raise_for_status().json()
    client.post(f"{page}/plans/{plan['id']}/adopt", follow_redirects=False)
    assert "hinds to shoot" not in words(client.get("/"))
    due = re.search(r"\d+ hinds", words(client.get(page), "h1"))[0]
    assert f"{due} to shoot" in words(client.get("/"))
    heavier = {"cull": [{"of": "hinds", "number": 20}]}
    client.patch(f"{estate}/scenarios/{plan['id']}", json=heavier).raise_for_status()
    assert "hinds to shoot" not in words(client.get("/"))


def test_a_bar_gives_its_row_of_the_numbers(client, page):
    pyramid = next(f for f in soup(client.get(f"{page}/herd")).select("figure") if "Ages" in f.text)
    age, males, females = (c.text for c in pyramid.select("tbody tr")[3].select("th, td"))
    tips = [bar["data-tip"] for bar in pyramid.select("[data-tip]")]
    assert tips.count(f"Age: {age}\nMales: {males}\nFemales: {females}") == 2


def test_a_new_estate_is_shown_only_the_records_that_it_has(client):
    made = client.post("/estates", data={"name": "Wood", "herd": "Roe", "keeps.index": "on"})
    for reply, kinds in ((made, 1), (client.get(f"{made.url.path}?all"), 5)):
        assert len(soup(reply).select("#other-records li")) == kinds


def test_a_chart_holds_each_years_values_for_hover_and_touch(client, estate, page):
    tips = [strip["data-tip"] for strip in soup(client.get(page)).select("[data-tip]")]
    count = client.get(f"{estate}/counts/2021").json()
    whole = count["stags"] + count["hinds"] + count["calves"]
    assert any(tip.startswith("2021") and f"Recorded: {whole}" in tip for tip in tips)


@pytest.mark.parametrize(
    ("stags", "going", "said"), [(40, "steady", True), (48, "steady", False), (40, "rising", False)]
)
def test_advice_unlike_a_cull_that_has_held_the_herd_is_explained(stags, going, said):
    due, last = SeasonCull(year=2026, stags=50, hinds=50, calves=20), Cull(year=2025, stags=stags)
    why = unlike_the_last(due, last, {"hinds": "steady", "stags": going}, Words())
    assert why.startswith("The stags look steady") == said
