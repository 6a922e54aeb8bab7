import pytest
from playwright.sync_api import expect

from tests.browser.loading import loaded, restart, slow_down

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.mark.slow
def test_a_slider_changes_the_next_ten_years_of_the_caithness_herd(tab):
    tab.get_by_role("button", name="Try the Caithness herd").click()
    expect(tab.locator("main")).to_contain_text("deer in spring 1995")
    tab.get_by_role("link", name="Plans").click()
    slider = loaded(tab.get_by_role("slider", name="Hinds"))
    answer = tab.locator("h1")
    expect(answer).to_contain_text("by 2005")
    before, chart = answer.inner_text(), tab.locator("#herd-chart svg").nth(1).inner_html()

    slider.fill("300")
    expect(tab.get_by_role("textbox", name="Hinds")).to_have_value("300")
    expect(answer).not_to_have_text(before)
    expect(tab.locator("#herd-chart svg").nth(1)).not_to_have_js_property("innerHTML", chart)

    tab.get_by_role("textbox", name="Hinds").fill("-3")
    expect(tab.locator("#error-cull-1")).to_contain_text("cannot be negative")
    expect(tab.locator("#herd-chart svg")).to_have_count(0)


def test_from_an_empty_database_to_a_saved_plan_that_outlives_a_restart(tab, server):
    slow_down(tab, 200)
    tab.get_by_role("link", name="Add your own").click()
    loaded(tab.get_by_label("Name")).fill("Glen Test")
    tab.get_by_label("Area").fill("40")
    tab.get_by_role("button", name="Add it").click()

    loaded(tab.get_by_label("Year, row 1", exact=True)).click()
    for cell in ("2012", "120", "24o", "90", "", "22", "38", "14"):
        tab.keyboard.type(cell)
        tab.keyboard.press("Tab")
    block = "".join(f"{year}\t118\t236\t88\t\t20\t40\t15\n" for year in range(2013, 2022))
    tab.get_by_label("Year, row 2", exact=True).evaluate(PASTE, block)
    tab.get_by_role("button", name="Save records").click()
    expect(loaded(tab.locator("#error-row-0"))).to_contain_text('"24o" is not a number')
    tab.get_by_label("Hinds counted, row 1", exact=True).fill("240")
    tab.get_by_role("button", name="Save records").click()

    tab.get_by_role("link", name="See what they say").click()
    expect(tab.locator("main")).to_contain_text("deer in spring 2022")
    tab.get_by_role("link", name="Plans").click()
    loaded(tab.get_by_role("slider", name="Stags")).fill("35")
    tab.get_by_label("Name of this plan").fill("More stags")
    tab.get_by_role("button", name="Save plan").click()
    expect(loaded(tab.get_by_role("status"))).to_have_text("Saved.")
    before = (
        tab.locator(".planner").inner_text(),
        tab.locator("#herd-chart table").first.text_content(),
    )

    restart(server, tab)
    expect(tab.get_by_role("textbox", name="Stags")).to_have_value("35")
    after = (
        tab.locator(".planner").inner_text(),
        tab.locator("#herd-chart table").first.text_content(),
    )
    assert after == before
