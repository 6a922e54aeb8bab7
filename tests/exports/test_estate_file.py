import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.services import estate_files
from app.services.estate_format import parse
from pinning.promises import lost
from simcore import InputError
from tests.cast import person, program
from tests.forms import complaint

# Never edit this file: every release must open it as it is.
VERSION_1 = Path(__file__).with_name("estate-version-1.json").read_text()


def opened(client, text, prefix="/api/v1"):
    return client.post(f"{prefix}/estate-files", files={"file": ("estate.json", text.encode())})


def test_a_version_1_file_opens_and_calibrates_by_itself(client, queue):
    estate = f"/api/v1/estates/{opened(client, VERSION_1).json()['id']}"
    queue.drain()
    assert [job["status"] for job in client.get(f"{estate}/calibrations").json()["items"]] == [
        "done"
    ]
    assert client.get(f"{estate}/culls/2020").json()["ages"]["stags"] == {"7": 4}
    assert client.get(f"{estate}/advice").json()["cull"]["hinds"] == 60
    later = client.get(f"{estate}/scenarios").json()["items"][0]["id"]
    assert client.get(f"{estate}/scenarios/{later}/projection").json()["years"][0]["year"] == 2023


def test_nothing_changes_on_the_way_through_but_the_ids(client, estate):
    client.post(f"{estate}/scenarios", json={"years": 1})
    new = opened(client, VERSION_1).json()["id"]
    expected = VERSION_1.replace('id": 7', 'id": 2').replace('id": 9', 'id": 3')
    now = client.get(f"/api/v1/estates/{new}/estate.json").json()
    assert list(lost(json.loads(expected), now)) == [".version was 1, and is 2"]


def test_an_estate_travels_even_if_a_plan_no_longer_suits_its_model(client, estate):
    client.post(f"{estate}/scenarios", json={"years": 1, "cull": [{"of": "milk_hinds", "rate": 1}]})
    client.patch(estate, json={"model": "general"}).raise_for_status()
    file = client.get(f"{estate}/estate.json")
    copy = opened(client, file.text).json()["id"]
    again = client.get(f"/api/v1/estates/{copy}/estate.json").json()
    assert again == json.loads(file.text.replace('"id":1', '"id":2'))


def test_the_page_opens_an_empty_estate_and_explains_a_refusal(client, empty):
    reply = opened(client, client.get(f"{empty}/estate.json").text, "")
    assert (reply.url.path, "Start with a count" in reply.text) == ("/estates/2", True)
    assert "not an estate file" in complaint(opened(client, "year,count_total", ""), "file")
    assert "Choose a file" in complaint(client.post("/estate-files"), "file")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 99, "more": 1', "newer Hindsight"),
        ('"version": 1', '"version": true', "which version"),
        ("]\n}", "", "cut short"),
        ('"stags": 118', '"stags": -1', "records.counts.0.stags"),
        ('"scenario", "id": 9', '"scenario", "id": 1', "one that is missing"),
        ('"scenario", "id": 9', '"scenario", "id": 7', "starts where it ends"),
        ('{"id": 7', '{"id": 9', "same id"),
        ('"scenario_id": 9', '"scenario_id": 1', "adopted plan is missing"),
        ('"name": "Afterwards", ', "", "needs a name"),
        ('"year": 2021, "what"', '"year": 2000, "what"', "not a change to 2000"),
        ('{"beasts": "count_total"}', "3", "file_habits"),
        ("2021-07-30T18:30:00Z", "0001-01-01T00:00:00+05:00", "likely year"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse(VERSION_1.replace(old, new).encode())


@given(st.integers(0, len(VERSION_1)), st.integers(0, 9), st.binary(max_size=2))
def test_garbling_ends_in_an_estate_or_a_refusal(at, lost, added):
    content = VERSION_1.encode()
    try:
        outcome = parse(content[:at] + added + content[at + lost :]).format
    except InputError as error:
        outcome = error.field
    assert outcome in ("hindsight-estate", "file")


def test_a_failure_part_way_leaves_no_estate(client, monkeypatch):
    monkeypatch.setattr(estate_files, "Adoption", lambda **_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        opened(client, VERSION_1)
    assert client.get("/api/v1/estates").json()["total"] == 0


def test_whoever_opens_a_file_owns_the_estate_and_a_reading_token_cannot(client):
    owner, outsider = person(client.app, "owner"), person(client.app, "outsider")
    reader = program(owner, read_only=True)
    assert opened(reader, VERSION_1).status_code == 403
    assert opened(reader, VERSION_1, "").headers["location"].startswith("/sign-in")
    estate = f"/api/v1/estates/{opened(owner, VERSION_1).json()['id']}"
    assert [each["role"] for each in owner.get(f"{estate}/people").json()["items"]] == ["owner"]
    assert outsider.get(f"{estate}/estate.json").status_code == 404
