"""Every way in is tried with odd text, and what it stores is then read back."""

import csv
import io
import json
from urllib.parse import quote, urlencode

import pytest
from hypothesis import example, given

from app.files.writing.spreadsheets import Table, workbook
from tests.cast import PASSWORD, browser, person
from tests.forms import fields
from tests.given import CSV, ROOT
from tests.odd_text import ODD, fuzzed, raw, sound
from tests.odd_text import safe_renderer as safe_renderer
from tests.surveys.made_up import survey_csv

pytestmark = pytest.mark.usefixtures("safe_renderer")

ESTATE_FILE = (ROOT / "tests/exports/estate-version-1.json").read_text("utf-8")
SIGHTINGS = survey_csv(transects=2)


def send_json(client, method, address, body):
    headers = {"content-type": "application/json"}
    return sound(client.request(method, address, content=json.dumps(body), headers=headers))


def send_form(client, address, typed):
    body = urlencode({raw(name): raw(text) for name, text in typed.items()})
    headers = {"content-type": "application/x-www-form-urlencoded"}
    return sound(client.post(address, content=body, headers=headers, follow_redirects=False))


def send_file(client, address, content, name="a.csv", charset="utf-8", **typed):
    parts = [(f'name="{field}"', raw(text)) for field, text in typed.items()]
    parts.append((f'name="file"; filename="{name}"', content))
    body = b"".join(
        raw(f"--edge\r\nContent-Disposition: form-data; {about}\r\n\r\n") + data + b"\r\n"
        for about, data in parts
    )
    headers = {"content-type": f"multipart/form-data; boundary=edge; charset={charset}"}
    return sound(client.post(address, content=body + b"--edge--\r\n", headers=headers))


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return raw(text.getvalue())


@fuzzed(12)
@given(text=ODD)
@example(text="A\uffff")
def test_json_bodies(client, empty, text):
    block = {"name": text, "region": text, "area_km2": 9, "counts": {2020: 50}}
    rules = {"budget": 9, "first_year": 2030, "every_year": [text], "person_days": {text: 3}}
    for method, address, body in [
        ("POST", "/api/v1/estates", {"name": text, "model": text, "preset": text, text: text}),
        ("PATCH", empty, {"name": text}),
        ("POST", f"{empty}/scenarios", {"name": text, "years": 1}),
        ("POST", f"{empty}/scenarios", {"years": text, "cull": [{"of": text, "ages": text}]}),
        ("POST", "/api/v1/counting-calendars", {"blocks": [block], **rules}),
    ]:
        assert "\uffff" not in send_json(client, method, address, body).text
    sound(client.get(f"{empty}/records.xlsx"))


@fuzzed(3)
@given(text=ODD)
@example(text="\0")
@example(text="\uffff")
def test_forms_queries_and_paths(client, page, text):
    for address in ("/settings", "/records"):
        typed = fields(client.get(page + address), "main form[method=post]")
        send_form(client, page + address, dict.fromkeys([*typed, text], text))
    send_form(client, f"{page}/imports/pasted", {"pasted": text})
    odd = quote(raw(text), "")
    for address in (
        f"{page}/imports/{odd}",
        f"{page}/records?imported={odd}&larder_kg={odd}",
        f"{page}/surveys/trend?{odd}={odd}&years={odd}",
        f"/regions/calendar?file={odd}&budget={odd}",
        f"/api/v1/estates?limit={odd}",
        f"/explore/{odd}",
        f"/static/{odd[:600]}",
    ):
        sound(client.get(address))


@fuzzed(8)
@given(text=ODD)
@example(text="a\x1b\uffff")
def test_file_names_cells_and_headings(client, empty, text):
    top, *rows = (line.split(",") for line in CSV.splitlines())
    records = as_csv([["Estate", *top, text], *([text, *row, text] for row in rows)])
    choices = json.dumps({"columns": {text: text}, "words": {text: text}, "answers": {text: text}})
    for address in (f"{empty}/import-previews", f"{empty}/imports", "/api/v1/imports"):
        assert "\uffff" not in send_file(client, address, records, text).text
    send_file(client, f"{empty}/imports", CSV.encode(), choices=choices)
    send_file(client, f"{empty}/import-previews", records, estate=text, species=text, kind=text)
    blocks = as_csv([["Block", "Region", "Count"], [text, text, 50]])
    assert "\uffff" not in send_file(client, "/api/v1/block-previews", blocks).text
    sound(client.get(f"{empty}/estate.json")).raise_for_status()


def test_a_workbooks_cells_and_sheet_names(client, empty):
    table = Table("A\ufdd0", ["Year", "Count total", "Note\ufdd1"], [[2020, 50, "x"], [None, "?"]])
    assert "\ufdd1" not in send_file(client, f"{empty}/import-previews", workbook(table)).text


@fuzzed(8)
@given(text=ODD)
@example(text="\0")
def test_estate_files(client, text):
    file = json.loads(ESTATE_FILE)
    file["edits"][0] |= {"who": text, "how": text}
    file["file_habits"] = {"columns": {text: "count_total"}, "words": {text: text}, "kind": text}
    reply = send_file(client, "/api/v1/estate-files", json.dumps(file).encode())
    # JSON may not hold half of a character.
    assert reply.is_success != any("\ud800" <= each <= "\udfff" for each in text)
    if reply.is_success:
        estate = f"/estates/{reply.json()['id']}"
        sound(client.get(f"{estate}/history")).raise_for_status()
        stored = client.get(f"/api/v1{estate}/history").json()["items"][-1]
        assert len(stored["who"]) == len(text)
        assert "\0" not in stored["who"] + stored["how"]
        assert b"\\u0000" not in client.get(f"{estate}/estate.json").content


def test_habits_that_differ_only_in_odd_characters_are_all_kept(client):
    file = json.loads(ESTATE_FILE) | {"file_habits": {"words": {"a\0": "stags", "a\1": "hinds"}}}
    made = send_file(client, "/api/v1/estate-files", json.dumps(file).encode()).json()
    habits = client.get(f"/estates/{made['id']}/estate.json").json()["file_habits"]
    assert habits == {"words": {"a\ufffd": "stags", "a\ufffd (2)": "hinds"}}


def test_transect_regions_that_differ_only_in_odd_characters_stay_apart(client, empty):
    sightings = SIGHTINGS.replace("North", "A\uffff").replace("South", "A\ufffe")
    send_file(client, f"{empty}/transect-surveys", raw(sightings), key="half-normal")
    [kept] = client.get(f"{empty}/estate.json").json()["transect_surveys"]
    assert [each["name"] for each in kept["survey"]["regions"]] == ["A\ufffd", "A\ufffd (2)"]


def test_blocks_that_differ_only_in_odd_characters_stay_apart(client):
    blocks = [{"name": name, "counts": {2020: 50}} for name in ("A\uffff", "A\ufffe")]
    rules = {"budget": 20, "first_year": 2030, "person_days": {"A\uffff": 3, "A\ufffe": 5}}
    found = client.post("/api/v1/counting-calendars", json={"blocks": blocks} | rules).json()
    days = {block["name"]: block["person_days"] for block in found["blocks"]}
    assert days == {"A\ufffd": 3, "A\ufffd (2)": 5}


@pytest.mark.parametrize("charset", ["utf-7", "unicode_escape", "punycode", "undefined"])
def test_a_form_in_an_odd_character_set(client, empty, charset):
    address = f"{empty.removeprefix('/api/v1')}/imports/pasted"
    assert send_file(client, address, b"", charset=charset, pasted="+2AA- \\ud800").is_client_error


def test_people(client):
    owner, stranger = person(client.app, "owner"), browser(client.app)

    @fuzzed(8)
    @given(text=ODD)
    @example(text="\uffff")
    def attempt(text):
        assert "\uffff" not in send_json(owner, "POST", "/api/v1/tokens", {"name": text}).text
        sound(owner.get("/account"))
        send_form(stranger, f"/sign-in?next={quote(raw(text))}", {"email": text, "password": text})
        sound(stranger.get(f"/{quote(raw(text), '')}?{quote(raw(text))}"))

    attempt()


def test_whoever_joins_with_an_odd_address_can_sign_in_with_it(client):
    owner = person(client.app, "owner")
    estate = owner.post("/api/v1/estates", json={"name": "Glen", "area_km2": 9}).json()["id"]
    link = owner.post(f"/api/v1/estates/{estate}/invitations", json={"role": "viewer"}).json()
    typed = {"email": "a\uffff@deer.example", "name": "A\ufffe", "password": f"{PASSWORD}\0"}
    assert send_form(browser(client.app), link["link"], typed).status_code == 303
    assert send_form(browser(client.app), "/sign-in", typed).status_code == 303
    assert "A\ufffd" in sound(owner.get(f"/estates/{estate}/people")).text
