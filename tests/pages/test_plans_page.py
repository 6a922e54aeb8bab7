import pytest

from simcore import Plan
from tests.forms import complaint, fields, words

EVERYTHING = {
    "name": "All <b>of</b> it",
    "years": 12,
    "start": {"from": "numbers", "stags": 100, "hinds": 200, "calves": 0},
    "cull": [
        {"of": "stags", "ages": [2, None], "rate": 0.125, "only_if_more_than": 10},
        {"of": "yeld_hinds", "down_to": 80, "at_most": 0},
        {"of": "milk_hinds", "ages": [3, 9], "share_of_herd": 0.01},
        {"of": "calves", "number": 15, "years": [2022, 2024]},
    ],
    "events": [
        {"kind": "severe_winter", "year": 2023, "calf_mortality": 0.6, "adult_mortality": 0.07}
    ],
    "parameters": {"breeding_kg": 42.5},
    "deterministic": True,
}


@pytest.fixture
def submit(client, page):
    def submit(typed, at="/plans?ages"):
        return client.post(page + at, data=fields(client.get(page + at), "#plan") | typed)

    return submit


def test_any_plan_passes_through_the_editor_unchanged(client, estate, submit):
    saved = client.post(f"{estate}/scenarios", json=EVERYTHING).json()["id"]
    assert "Saved" in words(submit({"action": "save"}, f"/plans/{saved}"))
    assert Plan(**client.get(f"{estate}/scenarios/{saved}").json()["plan"]) == Plan(**EVERYTHING)


def test_a_plan_is_saved_copied_renamed_and_deleted_after_asking(client, estate, page, submit):
    def names():
        return [each["name"] for each in client.get(f"{estate}/scenarios").json()["items"]]

    submit({"action": "save", "name": "One"})
    submit({"action": "copy"}, "/plans/1")
    submit({"action": "save", "name": "First"}, "/plans/1")
    assert "Delete “First”?" in words(client.get(f"{page}/plans/1/delete"))
    assert names() == ["First", "One (copy)"]
    client.post(f"{page}/plans/1/delete")
    assert names() == ["One (copy)"]


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [("cull.0.amount", "120", "between 0 and 100%"), ("years", "201", "the limit is 200")],
)
def test_a_bad_field_is_marked_and_kept(client, estate, submit, name, text, says):
    reply = submit({"action": "save", name: text, "name": "Mine"})
    assert (reply.status_code, says in complaint(reply, name)) == (422, True)
    assert (fields(reply, "#plan")[name], fields(reply, "#plan")["name"]) == (text, "Mine")
    assert client.get(f"{estate}/scenarios").json()["total"] == 0


def test_a_clash_is_shown_beside_the_later_rule(submit):
    assert "claim the same animals" in words(submit({"cull.0.oldest": "6"}), "#error-cull-1")


@pytest.mark.parametrize(("action", "rules"), [("add", 8), ("remove 2", 6), ("split", 10)])
def test_rules_are_added_removed_and_split_without_javascript(submit, action, rules):
    typed = fields(submit({"action": action}), "#plan")
    assert len([name for name in typed if name.endswith(".amount")]) == rules


def test_plans_open_on_three_numbers_and_ten_years(client, page):
    typed = fields(client.get(f"{page}/plans"), "#plan")
    assert ([typed.get(f"cull.{at}.how") for at in range(4)], typed["years"]) == (
        ["number"] * 3 + [None],
        "10",
    )
