import pytest
from playwright.sync_api import expect

from tests.browser.loading import loaded


@pytest.mark.slow
def test_from_a_goal_to_an_adopted_plan(tab):
    tab.get_by_role("button", name="Try the Caithness herd").click()
    tab.get_by_role("link", name="Find the cull for a target").click()
    loaded(tab.get_by_label("Hinds in spring")).fill("3,000")
    tab.get_by_role("button", name="Find the cull").click()
    expect(tab.locator("h1")).to_have_text("3,000 hinds by 2000")
    hinds = loaded(tab.get_by_role("row", name="1995/96")).get_by_role("cell").nth(1).inner_text()

    tab.get_by_role("button", name="Adopt this plan").click()
    expect(tab.locator("h1")).to_contain_text(f"In 1995/96, shoot {hinds} hinds")
    expect(tab.locator("main")).to_contain_text("The herd is on course")
