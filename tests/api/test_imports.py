import json

import pytest

from tests.given import CSV

UNSAID = "Year,Stags,Hinds,Calves\n2019,22,38,14\n"
MANY = "Estate,Year,Stags shot,Hinds shot\nNorth,2019,5,6\nNorth,2020,7,8\nSouth,2019,1,2\n"


def send(client, address, text, **fields):
    return client.post(address, files={"file": ("glen.csv", text)}, data=fields)


def years(client, estate):
    return client.get(f"{estate}/records").json()["years"]


def test_a_preview_says_what_would_change_and_saves_nothing(client, estate):
    before = years(client, estate)
    text = CSV.replace("236", "237") + "2022,120,250,90,,,\n"
    preview = send(client, f"{estate}/import-previews", text).json()
    assert [(e["year"], bool(e["before"])) for e in preview["entries"]] == [
        (2020, True),
        (2022, False),
    ]
    assert (preview["unchanged"], years(client, estate)) == (4, before)


def test_a_file_that_reads_two_ways_is_refused_with_the_field_that_settles_it(client, empty):
    refused = send(client, f"{empty}/imports", UNSAID)
    assert (refused.status_code, 'the field "kind"' in refused.json()["detail"]) == (422, True)
    send(client, f"{empty}/imports", UNSAID, kind="culls")
    assert years(client, empty)[0]["cull_hinds"] == 38


def test_a_columns_meaning_is_remembered_for_the_next_file(client, empty):
    text = "Year,Stags shot,Ladies\n2019,5,6\n"
    columns = send(client, f"{empty}/import-previews", text).json()["columns"]
    key = next(column["key"] for column in columns if column["heading"] == "Ladies")
    send(client, f"{empty}/imports", text, choices=json.dumps({"columns": {key: "cull_hinds"}}))
    send(client, f"{empty}/imports", text.replace("2019", "2020"))
    assert [row["cull_hinds"] for row in years(client, empty)] == [6, 6]


def test_an_import_is_in_the_history_and_can_be_undone(client, estate):
    before = years(client, estate)
    done = send(client, f"{estate}/imports", "year,count_hinds\n2020,300\n2022,310\n").json()
    assert years(client, estate)[1]["count_stags"] == 118
    newest = client.get(f"{estate}/history").json()["items"][0]
    assert (newest["id"], newest["how"], newest["who"]) == (
        done["id"],
        "Imported glen.csv",
        "This computer",
    )
    client.post(f"{estate}/history/{done['id']}/undo").raise_for_status()
    assert years(client, estate) == before


def test_an_undo_never_loses_a_later_change(client, estate):
    first = client.get(f"{estate}/history").json()["items"][0]["id"]
    client.put(f"{estate}/culls/2020", json={"stags": 1})
    before = years(client, estate)
    assert client.post(f"{estate}/history/{first}/undo").status_code == 409
    assert years(client, estate) == before


def test_one_estate_is_picked_from_many_or_each_is_made_its_own(client, empty):
    assert "South" in send(client, f"{empty}/imports", MANY).json()["detail"]
    send(client, f"{empty}/imports", MANY, estate="South")
    assert [row["cull_stags"] for row in years(client, empty)] == [1]
    made = send(client, "/api/v1/imports", MANY, preset="roe").json()
    assert {e["name"]: len(years(client, f"/api/v1/estates/{e['id']}")) for e in made} == {
        "North": 2,
        "South": 1,
    }


def test_a_fault_in_one_estate_makes_none(client):
    assert send(client, "/api/v1/imports", MANY.replace("1,2", "1,2o")).status_code == 422
    assert client.get("/api/v1/estates").json()["total"] == 0


@pytest.mark.parametrize(
    ("column", "cell", "timing", "unclassified"),
    [
        ("timing", "spring", "spring", 30),
        ("timing", "", "summer", 30),
        ("count_unclassified", "0", "summer", 0),
        ("count_unclassified", "", "summer", 30),
    ],
)
def test_a_file_can_correct_a_count_to_spring_or_to_none_unclassified(
    client, empty, column, cell, timing, unclassified
):
    classes = {"stags": 10, "hinds": 20, "calves": 5}
    client.put(f"{empty}/counts/2020", json=classes | {"unclassified": 30, "timing": "summer"})
    file = f"year,count_stags,count_hinds,count_calves,{column}\n2020,10,20,5,{cell}\n"
    client.post(f"{empty}/imports", files={"file": ("a.csv", file)}).raise_for_status()
    count = client.get(f"{empty}/counts/2020").json()
    assert (count["timing"], count["unclassified"]) == (timing, unclassified)


@pytest.mark.parametrize(("species", "warned"), [("Roe", True), ("Red", False), ("", False)])
def test_a_file_of_another_species_draws_a_warning(client, empty, species, warned):
    text = f"Year,Species,Males shot,Females shot\n2019,{species},5,6\n2020,{species},7,8\n"
    preview = send(client, f"{empty}/import-previews", text).json()
    assert len(preview["entries"]) == 2
    assert any("This file is of roe deer" in w["message"] for w in preview["warnings"]) == warned
