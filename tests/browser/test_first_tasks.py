"""What a new user comes to do, by keyboard."""

import re

import pypdf
import pytest
from playwright.sync_api import expect

from tests.browser.keys import Keys, serious_faults

UNTIDY = """Glen Test deer return;;;;;;

;Spring count;;;Cull;;
Season;Stags;Hinds;Calves;Stags;Hinds;Calves
2022/23;90;180;66;18;30;12
2023/24;n/c;n/c;n/c;20;28;11
2024/25;95;175;70;19;33;14
2025/26;102;190;68;21;31;13
Average;96;182;68;20;31;13
"""
MEMBERS = ("Ardbeg", "Benmore", "Corrie", "Dalness", "Eilean")
HEADINGS = (
    "Estate,Year,Stags counted,Hinds counted,Calves counted,Stags shot,Hinds shot,Calves shot"
)
FIVE = "\n".join(
    [HEADINGS, *(f"{n},{year},110,190,70,20,32,13" for n in MEMBERS for year in range(2023, 2026))]
)


@pytest.fixture
def keys(tab):
    return Keys(tab)


def add_estate(keys, name, label, text):
    keys.press("link", "Add your own")
    keys.type("Name", name)
    keys.type(label, text)
    keys.press("button", "Add it")


def bring_in(keys, text):
    keys.choose_file("Your own spreadsheet", "deer.csv", text)
    keys.press("button", "Preview the file")


@pytest.mark.slow
def test_an_untidy_spreadsheet_gives_this_seasons_hind_cull(tab, keys):
    add_estate(keys, "Glen Test", "Area", "30")
    bring_in(keys, UNTIDY)
    expect(tab.locator("h1")).to_have_text("This would add 7 records")
    assert serious_faults(tab) == []
    keys.press("button", "Import")
    keys.press("link", "See what they say")
    expect(tab.locator("h1")).to_have_text(re.compile(r"In 2026/27, shoot about \d+ hinds"))
    assert keys.steps <= 12


@pytest.mark.slow
def test_a_group_of_five_gets_a_paper_for_its_meeting(tab, keys):
    add_estate(keys, "Strath Group", "Area", "150")
    bring_in(keys, FIVE)
    for name in MEMBERS:
        keys.type(re.compile(f"^{name}"), "30")
    assert serious_faults(tab) == []
    keys.press("button", "Make 5 estates")
    keys.press("link", "Plan member by member")
    member = Keys(tab, within=tab.get_by_role("group", name="Ardbeg", exact=True))
    member.type("Aim", "Deer to the")
    member.type("How many", "6")
    member.type("By the spring of", "2031")
    keys.press("button", "Find every member's cull")
    expect(tab.locator("main .notice").first).to_contain_text("Holding Ardbeg to 6 deer to the km²")
    assert serious_faults(tab) == []
    keys.press("button", "Save and adopt it")
    with tab.expect_download() as download:
        keys.press("link", "The meeting paper")
    paper = " ".join(page.extract_text() for page in pypdf.PdfReader(download.value.path()).pages)
    assert all(name in paper for name in MEMBERS)


@pytest.mark.slow
def test_a_roe_manager_with_totals_alone_gets_a_cull_in_their_own_words(tab, keys):
    add_estate(keys, "The Wood", "Which deer", "Roe")
    keys.type("Year, row 1", "2023\t\t\t\t140\t\t\t\t35")
    keys.type("Year, row 2", "2024\t\t\t\t155\t\t\t\t40")
    keys.type("Year, row 3", "2025\t\t\t\t150\t\t\t\t38")
    keys.press("button", "Save records")
    keys.press("link", "See what they say")
    expect(tab.locator("h1")).to_have_text(re.compile(r"In 2026/27, shoot about \d+ does"))
    tab.wait_for_load_state()
    assert not re.search(
        "hind|stag|calves", tab.locator("main").inner_text().replace("Hindsight", "")
    )


@pytest.mark.slow
def test_a_programmer_adds_a_count_and_fetches_a_projection_with_the_docs_examples(tab, keys):
    keys.press("link", "API")
    calls = {"": "201", "/{estate_id}/counts": "201", "/{estate_id}/projections": "200"}
    for path, status in calls.items():
        call = tab.locator(f".opblock-post:has([data-path='/api/v1/estates{path}'])")
        keys = Keys(tab, within=call)
        keys.press("button", "POST")
        if path:
            keys.type(re.compile("^estate_id$"), "1")
        keys.press("button", "Execute")
        reply = call.locator(".live-responses-table tbody")
        expect(reply.locator(".response-col_status")).to_have_text(status)
    expect(reply).to_contain_text('"year": 2035')
