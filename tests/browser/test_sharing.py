import pytest
from playwright.sync_api import expect

from tests.browser.loading import loaded
from tests.cast import PASSWORD


def make_account(tab, name):
    loaded(tab.get_by_label("Your name")).fill(name)
    tab.get_by_label("Email address").fill(f"{name}@deer.example")
    tab.get_by_label("Password").fill(PASSWORD)
    tab.get_by_role("button", name="Make my account").click()
    loaded(tab.get_by_role("link", name="Account", exact=True))


@pytest.mark.slow
def test_an_owner_makes_the_first_account_and_invites_a_viewer(tab, browser):
    tab.get_by_role("button", name="Try the Caithness herd").click()
    tab.get_by_role("link", name="Settings").click()
    tab.get_by_role("link", name="People").click()
    tab.get_by_role("button", name="Make the first account").click()
    make_account(tab, "owner")
    tab.goto("/estates/1/people")
    tab.get_by_role("button", name="Make a link").click()

    guest = browser.new_page()
    guest.goto(tab.locator("#secret").input_value())
    make_account(guest, "guest")
    expect(guest.locator("h1")).to_contain_text("In 1995/96, shoot")
    guest.get_by_role("link", name="Records").click()
    expect(guest.get_by_label("Hinds counted, row 1", exact=True)).to_be_disabled()
    guest.close()
