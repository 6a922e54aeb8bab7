"""Every kind of record, from the API through storage, history and files, to the pages."""

import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from app.files.formats import tidy
from app.files.reader import read_records
from simcore import Records
from tests.forms import fields

KINDS = [
    {"kind": "count", "year": 2020, "method": "transect", "total": 540, "cv": 0.15},
    {"kind": "sample", "year": 2020, "timing": "spring", "hinds": 125, "calves": 41},
    {"kind": "sample", "year": 2020, "timing": "summer", "calves_per_100_hinds": 44},
    {
        "kind": "index",
        "year": 2020,
        "series": "=<b>Dusk</b>",
        "effort": 1.125,
        "stags": 6,
        "hinds": 11,
    },
    {"kind": "deaths", "year": 2020, "stags": 3, "hinds": 2, "calves": 9},
    {"kind": "losses", "year": 2020, "total": 7},
]


def listed(client, estate):
    items = client.get(f"{estate}/observations").json()["items"]
    return [{name: value for name, value in each.items() if name != "id"} for each in items]


@pytest.fixture
def rich(client, estate):
    client.put(
        f"{estate}/counts/2021",
        json={
            "stags": 125,
            "hinds": 144,
            "unclassified": 192,
            "method": "foot",
            "unclassified_are": "hinds_and_calves",
        },
    ).raise_for_status()
    client.put(f"{estate}/culls/2021", json={"hinds": 9, "complete": False}).raise_for_status()
    for each in KINDS:
        assert client.post(f"{estate}/observations", json=each).status_code == 201
    return estate


def test_an_observation_is_added_changed_deleted_and_brought_back(client, estate):
    made = client.post(f"{estate}/observations", json=KINDS[1])
    address, etag = f"{estate}/observations/{made.json()['id']}", made.headers["etag"]
    assert client.get(address).json().items() >= KINDS[1].items()
    assert client.put(
        address, json=made.json() | {"calves": 50}, headers={"if-match": etag}
    ).is_success
    assert client.delete(address, headers={"if-match": etag}).status_code == 409
    assert client.delete(address).status_code == 204
    assert client.get(address).status_code == 404
    for change, calves in zip(
        client.get(f"{estate}/history").json()["items"], ([50], [41], []), strict=False
    ):
        client.post(f"{estate}/history/{change['id']}/undo").raise_for_status()
        assert [each["calves"] for each in listed(client, estate)] == calves


def test_of_two_that_are_alike_only_the_one_named_is_deleted(client, estate):
    first, second = (
        client.post(f"{estate}/observations", json=KINDS[5]).json()["id"] for _ in "12"
    )
    client.delete(f"{estate}/observations/{second}")
    assert [each["id"] for each in client.get(f"{estate}/observations").json()["items"]] == [first]


def test_one_estate_cannot_reach_anothers_observation(client, rich):
    other = client.post("/api/v1/estates", json={"name": "Next", "area_km2": 9}).json()["id"]
    for method in ("GET", "PUT", "DELETE"):
        assert (
            client.request(
                method, f"/api/v1/estates/{other}/observations/1", json=KINDS[0]
            ).status_code
            == 404
        )


def test_an_impossible_record_names_its_field_and_loses_nothing(client, rich):
    reply = client.post(f"{rich}/observations", json=KINDS[3] | {"effort": 0})
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, "effort")
    assert len(listed(client, rich)) == len(KINDS)


@pytest.mark.parametrize("name", ["records.csv", "records.xlsx"])
def test_records_read_back_unchanged_and_importing_again_adds_nothing(client, rich, name):
    made = client.post("/api/v1/estates", json={"name": "B", "area_km2": 9})
    other = f"/api/v1/estates/{made.json()['id']}"
    file = {"file": (name, client.get(f"{rich}/{name}").content)}
    assert [client.post(f"{other}/imports", files=file).json()["added"] for _ in "12"] == [12, 0]
    assert client.get(f"{other}/records").json() == client.get(f"{rich}/records").json()
    assert listed(client, other) == listed(client, rich)


def test_an_estate_file_carries_them_with_a_history_that_can_be_undone(client, rich):
    file = {"file": ("glen.json", client.get(f"{rich}/estate.json").content)}
    other = f"/api/v1/estates/{client.post('/api/v1/estate-files', files=file).json()['id']}"
    assert client.get(f"{other}/records").json() == client.get(f"{rich}/records").json()
    newest = client.get(f"{other}/history").json()["items"][0]["id"]
    client.post(f"{other}/history/{newest}/undo").raise_for_status()
    assert listed(client, other) == listed(client, rich)[:-1]


def test_every_kind_is_on_the_pages_and_in_the_printed_plan(client, rich, queue):
    queue.drain()
    page = rich.removeprefix("/api/v1")
    herd = client.get(f"{page}/herd").text
    for words in (
        "Transect counts",
        "Summer samples",
        "Found dead",
        "Your foot counts find about",
        "&lt;b&gt;Dusk",
    ):
        assert words in herd
    assert (
        "<b>Dusk"
        not in herd + client.get(f"{page}/history").text + client.get(f"{page}/records/index").text
    )
    plan = client.post(f"{rich}/scenarios", json={"years": 2}).json()["id"]
    pdf = PdfReader(io.BytesIO(client.get(f"{rich}/scenarios/{plan}/plan.pdf").content))
    printed = " ".join(" ".join(each.extract_text().split()) for each in pdf.pages)
    assert "other losses: 7 in all" in printed
    assert "by foot" in printed


def test_saving_the_grid_of_counts_untouched_changes_nothing(client, rich):
    page, before = rich.removeprefix("/api/v1"), client.get(f"{rich}/history").json()["total"]
    for address in ("records", *(f"records/{each['kind']}" for each in KINDS)):
        shown = fields(client.get(f"{page}/{address}"), f"form[action='{page}/{address}']")
        assert "Saved" in client.post(f"{page}/{address}", data=shown).text
    assert client.get(f"{rich}/history").json()["total"] == before


def test_the_grid_adds_refuses_and_asks_before_deleting(client, estate):
    address = f"{estate.removeprefix('/api/v1')}/records/sample"
    row = {"row.0.year": "2020", "row.0.hinds": "1,200", "row.0.calves": "many"}
    refused = client.post(address, data=row)
    assert (refused.status_code, 'value="many"' in refused.text) == (422, True)
    saved = client.post(address, data=row | {"row.0.calves": "400"})
    assert [(each["hinds"], each["calves"]) for each in listed(client, estate)] == [(1200, 400)]
    emptied = fields(saved, f"form[action='{address}']") | {
        "row.0.hinds": "",
        "row.0.calves": "",
    }
    assert "will delete 1 record" in client.post(address, data=emptied).text
    client.post(address, data=emptied | {"delete": "1"})
    assert listed(client, estate) == []


def test_culls_and_sightings_give_advice_and_culls_alone_say_what_is_needed(client, empty):
    for year in (2020, 2021, 2022):
        client.put(f"{empty}/culls/{year}", json={"stags": 20, "hinds": 25, "calves": 10})
    assert "seen on outings" in client.get(f"{empty}/advice").json()["detail"]
    for year in (2020, 2021, 2022):
        client.post(
            f"{empty}/observations",
            json={"kind": "index", "year": year, "effort": 80, "total": 150},
        )
    assert client.get(f"{empty}/advice").json()["cull"]["year"] == 2023
    assert "There is no count" in client.get(empty.removeprefix("/api/v1")).text


def test_an_unsettled_fit_withholds_advice_and_warns_on_other_answers(client, estate, monkeypatch):
    monkeypatch.setattr("simcore.calibration.filter.PARTICLES", 100)
    monkeypatch.setattr("simcore.calibration.filter._gap", lambda halves: 2.0)
    advice = client.get(f"{estate}/advice")
    assert (advice.status_code, "could not be made to agree" in advice.text) == (422, True)
    assert "No cull can be advised" in client.get(estate.removeprefix("/api/v1")).text
    projection = client.post(f"{estate}/projections", json={"years": 1}).json()
    found = client.post(
        f"{estate}/find", json={"kind": "hind_target", "hinds": 200, "by": 2023, "years": 2}
    ).json()
    assert [each["warnings"][0]["code"] for each in (projection, found["projection"])] == [
        "unsettled"
    ] * 2


years, numbers = st.integers(2000, 2003), st.integers(1, 5000)
observations = st.one_of(
    st.fixed_dictionaries(
        {"kind": st.sampled_from(["count", "deaths", "losses"]), "year": years, "total": numbers}
    ),
    st.fixed_dictionaries(
        {"kind": st.just("sample"), "year": years, "hinds": numbers, "stags": numbers}
    ),
    st.fixed_dictionaries(
        {
            "kind": st.just("index"),
            "year": years,
            "calves": numbers,
            "effort": st.floats(0.001, 1e9),
            "series": st.sampled_from(["NA", "-", "a, b; c", "@x", "1.000", "Rådyr"]),
        }
    ),
)


@given(st.lists(observations, min_size=1, max_size=8))
def test_any_observations_survive_tidy_csv_and_json(given):
    records = Records(observations=given)
    assert read_records(tidy.to_csv(records).encode(), "x.csv") == records
    assert read_records(json.dumps({"observations": given}).encode(), "x.json") == records
