"""The log on a phone, on the hill."""

import pytest
from playwright.sync_api import expect

from app.services.clock import this_season
from tests.browser.loading import loaded


@pytest.mark.slow
def test_deer_logged_with_no_signal_or_a_lost_reply_are_each_there_once(browser, server):
    api, year = "/api/v1/estates/1", this_season()
    server.http.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40})
    server.http.post(
        f"{api}/counts", json={"year": year, "stags": 160, "hinds": 300, "calves": 120}
    )
    due = server.http.get(f"{api}/advice").json()["cull"]
    phone = browser.new_context(base_url=server.url, viewport={"width": 390, "height": 800})
    tab = phone.new_page()
    tab.goto("/estates/1/log")
    loaded(tab.locator("#log"))
    tab.evaluate("navigator.serviceWorker.ready")
    waiting = tab.locator("#waiting li")

    def log(animal, times=1):
        for _ in range(times):
            tab.get_by_label(animal, exact=True).check()
            tab.get_by_role("button", name="Log it").click()

    log("Stag", 9)
    log("Hind", 9)
    expect(tab.locator("#logged .entries li")).to_have_count(18)

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    phone.route("**/carcasses", lose_the_reply, times=1)
    with tab.expect_event("requestfailed"):
        log("Hind")
    server.kill()
    phone.set_offline(True)
    tab.reload()
    loaded(tab.locator("#log"))
    log("Hind", 2)
    tab.get_by_text("Date, age, weight and more").click()
    tab.get_by_label("Weight, kg").fill("480")
    log("Calf")
    expect(waiting).to_contain_text(["Waiting for a signal"] * 4)

    server.start()
    phone.set_offline(False)
    expect(waiting).to_contain_text(["Not logged: No red deer weighs 480 kg"])
    expect(tab.locator("[data-left=hinds]")).to_have_text(str(due["hinds"] - 12))
    expect(tab.locator("[data-left=stags]")).to_have_text(str(due["stags"] - 9))
    tab.get_by_role("button", name="Correct").click()
    expect(tab.locator("#error-weight_kg")).to_contain_text("pounds")
    tab.get_by_label("Weight, kg").fill("24")
    tab.get_by_role("button", name="Log it").click()
    expect(tab.locator("#logged .entries li")).to_have_count(22)
    expect(waiting).to_have_count(0)
    assert server.http.get(f"{api}/carcasses").json()["total"] == 22
    phone.close()
