import pytest

from app.services import clock
from tests.forms import fields, soup, words
from tests.given import CSV


@pytest.fixture
def upload(client, page):
    return lambda text: client.post(f"{page}/imports", files={"file": ("<b>glen</b>.csv", text)})


def answer(client, preview, **typed):
    return client.post(str(preview.url), data=fields(preview, "#preview") | typed)


def test_pasted_cells_are_previewed_imported_and_undone(client, estate, page):
    preview = client.post(
        f"{page}/imports/pasted", data={"pasted": "Year\tHinds counted\n2022\t250"}
    )
    assert words(preview, "h1") == "This would add 1 record"
    assert client.get(f"{estate}/counts/2022").status_code == 404
    done = answer(client, preview, action="import")
    assert client.get(f"{estate}/counts/2022").json()["hinds"] == 250
    history = client.post(soup(done).select_one("form.notice")["action"])
    assert client.get(f"{estate}/counts/2022").status_code == 404
    assert "Imported Pasted cells" in words(history)


def test_a_year_given_twice_is_the_users_choice(client, estate, upload):
    preview = upload(CSV + "2022,1,2,3,,,\n2022,4,5,6,,,\n")
    assert words(preview, "h1") == "One question about this file"
    question = soup(preview).select_one("select")
    chosen = answer(client, preview, **{question["name"]: question.select("option")[2]["value"]})
    answer(client, chosen, action="import")
    assert client.get(f"{estate}/counts/2022").json()["hinds"] == 5


def test_nothing_is_saved_that_was_not_shown(client, estate, upload):
    preview = upload("Year,Stags,Hinds\n2022,20,40\n")
    reply = answer(client, answer(client, preview, kind="counts"), kind="culls", action="import")
    assert "Look it over once more" in words(reply)
    assert client.get(f"{estate}/culls/2022").status_code == 404


def test_a_fault_is_shown_with_no_way_to_import(upload):
    preview = upload(CSV.replace("236", "23o"))
    assert ('"23o" is not a number' in words(preview), "<b>glen" in preview.text) == (True, False)
    assert not soup(preview).select("[value=import]")


def test_a_file_that_is_no_spreadsheet_is_refused_beside_its_field(upload):
    reply = upload(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    assert (reply.status_code, bool(words(reply, "#error-file"))) == (422, True)


def test_a_larder_books_weights_are_offered_and_used_only_if_saved(client, estate, upload):
    book = "Date,Sex,Age,Weight (kg)\n" + "".join(
        f"{day}/11/2021,Hind,6,60\n" for day in range(13, 28)
    )
    done = answer(client, upload(book), action="import")
    offer = client.get(soup(done).find("a", href=lambda href: "larder_kg" in href)["href"])
    assert client.get(estate).json()["larder_kg"] is None
    client.post(offer.url.path, data=fields(offer))
    weights = client.get(estate).json()["larder_kg"]
    assert (weights["yeld_hinds"][5] + weights["milk_hinds"][4]) / 2 == pytest.approx(60, abs=0.1)


MANY = "Estate,Year,Stags counted,Hinds counted\nEast,2022,50,90\nWest,2022,70,110\n"


@pytest.mark.parametrize(("area", "model", "whole"), [("25", "hill", 40), ("", "general", None)])
def test_an_empty_estate_becomes_the_group_of_those_in_its_file(client, empty, area, model, whole):
    page = empty.removeprefix("/api/v1")
    preview = client.post(f"{page}/imports", files={"file": ("dmg.csv", MANY)})
    areas = {"each.0.area_km2": "15", "each.1.area_km2": area}
    refused = answer(client, preview, action="each", **areas | {"each.0.area_km2": "wide"})
    assert (refused.status_code, client.get("/api/v1/estates").json()["total"]) == (422, 1)
    answer(client, preview, action="each", **areas)
    assert [each["name"] for each in client.get(f"{empty}/members").json()["items"]] == [
        "East",
        "West",
    ]
    group = client.get(empty).json()
    assert (group["model"], group["area_km2"]) == (model, whole)
    assert client.get(f"{empty}/records").json()["years"][0]["count_hinds"] == 200


def test_an_estate_with_records_of_its_own_is_never_made_a_group(client, upload):
    refused = answer(client, upload(MANY), action="each", as_group="on")
    assert "Only an estate with no records" in words(refused)
    assert client.get("/api/v1/estates").json()["total"] == 1


def test_a_group_is_formed_from_ticked_estates(client, estate):
    other = client.post("/api/v1/estates", json={"name": "Next door", "area_km2": 10}).json()["id"]
    assert "Tick at least one" in words(client.post("/groups", data={"name": "Strath"}))
    made = client.post(
        "/groups", data={"name": "Strath", "members.1": "on", f"members.{other}": "on"}
    )
    assert client.get(f"/api/v1{made.url.path}").json()["area_km2"] == 50
    assert not soup(client.get("/groups/new")).select("[type=checkbox]")


def test_a_roe_estates_columns_are_named_in_its_own_words(client, estate, upload):
    client.patch(estate, json={"model": "general", "preset": "roe"})
    offered = words(upload(CSV), "#columns select")
    assert ("Does shot" in offered, "hinds" in offered.lower()) == (True, False)


def test_the_file_is_shown_with_what_was_left_out_and_a_column_can_be_changed(
    client, estate, upload
):
    preview = upload("Culls\nYear,Stags,Hinds,Hind target\n2022,20,40,50\nTotal,20,40,50\n")
    assert [cell.text for cell in soup(preview).select(".sheet tbody td.unused")] == ["50", "50"]
    assert "A total" in words(preview, ".sheet tr.unused")
    changed = answer(client, preview, **{"columns.cull_table_hind_target": "cull_calves"})
    answer(client, changed, action="import")
    assert client.get(f"{estate}/culls/2022").json()["calves"] == 50


def test_an_answer_is_remembered_for_the_estates_next_file(client, estate, upload):
    sheet = "Culls\nYear,Stags (Jim),Stags (Al),Hinds\n{},20,5,40\n"
    asked = upload(sheet.format(2022))
    answer(client, answer(client, asked, **{"answers.cull_stags": "add"}), action="import")
    assert "25 stags" in words(upload(sheet.format(2023)))
    assert "matched nothing" not in words(upload(CSV))


def test_a_groups_file_leaves_this_season_open_and_fills_in_the_areas(client, empty):
    year = clock.this_season()
    rows = [f"{name},{ha},{year},100,20" for name, ha in (("East", 1500), ("West", 2500))]
    sheet = "\n".join(["Estate,Area (ha),Year,Hinds counted,Hinds shot", *rows])
    preview = client.post("/estates/1/imports", files={"file": ("dmg.csv", sheet)})
    assert "East: 1 count and 1 cull" in words(preview)
    answer(client, preview, action="each")
    assert client.get(empty).json()["area_km2"] == 40
    assert client.get(f"/api/v1/estates/2/culls/{year}").json()["complete"] is False


def test_a_file_of_two_species_opens_on_the_estates_own(client, upload):
    preview = upload("Year,Species,Females shot\n2022,Roe,9\n2022,Red,41")
    assert (words(preview, "h1"), "41 hinds" in words(preview)) == ("This would add 1 record", True)
