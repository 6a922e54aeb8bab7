"""Each kind of page, on a phone, with its disclosures open."""

import pytest
from playwright.sync_api import expect

from tests.browser.keys import serious_faults
from tests.browser.test_sharing import make_account
from tests.command import eventually
from tests.given import CSV
from tests.surveys.made_up import survey_csv

PHONE = 390
OF_AN_ESTATE = """
    /log /log?book=outings /log/carcasses/1 /larder /return
    /records/count /records/sample /records/index /records/deaths /records/losses
    /records /culls/2019/ages /history /herd /settings /delete /group /people
    /plans/1 /find?kind=hind_target&hinds=200&by=2025&go /compare /yield /prices
    /plans/1/weigh /plans/1/weigh/stress/short_cull /plans/1/weigh/matters
    /plans/1/weigh/counting /plans/1/weigh/runs
    /habitat /surveys /surveys/transects/1 /surveys/costs /surveys/trend
"""
OTHERS = """
    / /estates/new /groups/new /estates/1 /estates/3/group /estates/3/group/plan
    /estates/3/group/marches /estates/3/group/compare /estates/4 /estates/4/records
    /estates/4/group /regions /regions/calendar /?page=0
    /explore /explore/norway /explore/logistic /explore/park /explore/seal
"""
# Once measured, what only repeats itself is taken out, since axe is slow.
MEASURE = """() => {
  const all = (selector) => document.querySelectorAll(selector);
  all("details").forEach((each) => (each.open = true));
  const width = document.documentElement.scrollWidth;
  all(`[aria-hidden] > svg, tbody > :nth-child(n + 4), .rule + .rule + .rule,
    span:nth-child(n + 3) > .opblock-tag-section`).forEach((each) => each.remove());
  return width;
}"""
PLAN = {"years": 5, "cull": [{"of": "hinds", "rate": 0.15}]}


def furnish(http):
    """Estate 1 has one of everything. It and 2 make up group 3, and 4 is empty."""

    def send(path, method="POST", **content):
        return http.request(method, f"/api/v1/estates{path}", **content).raise_for_status()

    for at, name in enumerate(("Glen Test and the Braes of Inverlochlarig", "Ben Test"), 1):
        send("", json={"name": name, "area_km2": 40})
        send(f"/{at}/imports", files={"file": ("glen.csv", CSV)})
    http.post("/groups", data={"name": "Strath", "members.1": "on", "members.2": "on"})
    send("", json={"name": "The Wood", "model": "general", "preset": "roe"})
    send("/1/habitat", "PUT", json={"vegetation_ha": {"dry_heath": 2500}, "sheep": 300})
    for year in (2019, 2020):
        send("/1/observations", json={"kind": "index", "year": year, "effort": 90, "total": 200})
    send("/1/carcasses", json={"date": "2021-11-20", "animal": "hind", "weight_kg": 48})
    sightings = {"file": ("May.csv", survey_csv(transects=6))}
    send("/1/transect-surveys", files=sightings, data={"year": 2021, "key": "half-normal"})
    for name in ("As we are", "Another way"):
        send("/1/scenarios", json=PLAN | {"name": name})
    return http.post("/estates/4/imports/pasted", data={"pasted": CSV}).headers["location"]


def faults_on(tab):
    tab.wait_for_load_state()
    width = tab.evaluate(MEASURE)
    return serious_faults(tab) + ([(tab.url, "overflow", width)] if width > PHONE else [])


@pytest.mark.slow
def test_no_page_has_a_serious_fault_or_overflows_a_phone(tab, server):
    tab.set_viewport_size({"width": PHONE, "height": 800})
    faults, preview = faults_on(tab), furnish(server.http)
    for path in [preview, *OTHERS.split(), *(f"/estates/1{p}" for p in OF_AN_ESTATE.split())]:
        reply = tab.goto(path)
        if "<progress" in reply.text():
            tab.goto("about:blank")  # Or it would reload itself in the middle of the check.
            eventually(lambda path=path: "<progress" not in server.http.get(path).text)
            reply = tab.goto(path)
        assert reply.status == (422 if "page=0" in path else 200), path
        faults += faults_on(tab)

    tab.goto("/docs")
    tab.get_by_role("button", name="Add Count").click()
    expect(tab.get_by_role("button", name="Execute")).to_be_visible()
    faults += faults_on(tab)

    tab.goto("/estates/1/people")
    tab.get_by_role("button", name="Make the first account").click()
    expect(tab.get_by_label("Your name")).to_be_visible()
    faults += faults_on(tab)
    make_account(tab, "owner")
    for path in ("/estates/1/people", "/account"):
        tab.goto(path)
        faults += faults_on(tab)
    tab.get_by_role("button", name="Sign out").click()
    expect(tab.locator("h1")).to_have_text("Sign in")
    faults += faults_on(tab)
    assert not faults, "\n".join(map(str, faults))
