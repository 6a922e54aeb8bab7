import csv
import io
import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from app.files.reader import read_records
from app.files.writing import results
from app.files.writing.download import Download
from app.files.writing.spreadsheets import csv_text, workbook
from simcore import Count, Cull, Records
from tests.forms import soup
from tests.given import CSV

ANIMALS = st.integers(0, 5000)
MAYBE = st.none() | ANIMALS


def sheet(content, name):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name).to_python()


@st.composite
def any_records(draw):
    years = st.sets(st.integers(1990, 2030), min_size=1, max_size=5).map(sorted)
    counts = [
        Count(
            year=year,
            stags=draw(MAYBE),
            hinds=draw(MAYBE),
            calves=draw(ANIMALS),
            unclassified=draw(ANIMALS),
            total=draw(MAYBE),
            timing=draw(st.sampled_from(["spring", "summer"])),
            cv=draw(st.sampled_from([None, 0.125, 1.125, 1.0, 0.00001])),
        )
        for year in draw(years)
    ]
    details = [{}, {"milk_hinds": 3, "yeld_hinds": 0}, {"ages": {"hinds": {1: 2, 14: 1}}}]
    culls = [
        Cull(
            year=year,
            stags=draw(MAYBE),
            hinds=5 + draw(ANIMALS),
            total=draw(MAYBE),
            **draw(st.sampled_from(details)),
        )
        for year in draw(years)
    ]
    return Records(counts=counts, culls=culls)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@given(records=any_records())
def test_exported_records_are_read_back_unchanged(suffix, records):
    table = results.records(records)
    content = csv_text(table.headings, table.rows).encode() if suffix == "csv" else workbook(table)
    read = read_records(content, f"records.{suffix}")
    assert (read.counts, read.culls) == (records.counts, records.culls)


def test_records_come_out_as_they_went_in(client, page):
    assert client.get(f"{page}/records.csv").text == CSV
    rows = sheet(client.get(f"/api/v1{page}/records.xlsx").content, "Records")
    assert rows[0] == CSV.split()[0].split(",")
    assert rows[3] == [2021, 125, 244, 92, "", "", ""]


def test_the_template_takes_a_row_and_is_what_an_empty_estate_exports(client, empty):
    template = client.get("/template.csv").text
    assert client.get(f"{empty}/records.csv").text == template
    assert sheet(client.get("/template.xlsx").content, "Records") == [template.strip().split(",")]
    (count,) = read_records(f"{template}2024,1,2,3,,,,,,".encode(), "filled.csv").counts
    assert count == Count(year=2024, stags=1, hinds=2, calves=3)


def test_estimates_need_a_count(client, empty):
    reply = client.get(f"{empty}/estimates.csv")
    assert (reply.status_code, "no count yet" in reply.json()["detail"]) == (422, True)


def test_estimates_are_those_of_the_latest_records(client, estate):
    client.post(f"{estate}/counts", json={"year": 2022, "total": 470})
    *_, last = csv.DictReader(io.StringIO(client.get(f"{estate}/estimates.csv").text))
    newest = client.get(f"{estate}/calibrations").json()["items"][0]["id"]
    hinds = client.get(f"{estate}/calibrations/{newest}").json()["result"]["years"][-1]
    hinds = hinds["estimate"]["hinds"]
    assert last["year"] == "2022"
    assert [int(last[column]) for column in ("hinds_low", "hinds", "hinds_high")] == pytest.approx(
        [hinds["p5"], hinds["p50"], hinds["p95"]], abs=0.5
    )


def test_a_projection_keeps_names_as_text(client, estate):
    client.patch(estate, json={"name": "=1+1"})
    plan = {"name": "{=SUM(A1)}", "years": 2, "cull": [{"of": "stags", "number": 7}]}
    saved = client.post(f"{estate}/scenarios", json=plan).json()["id"]
    content = client.get(f"{estate}/scenarios/{saved}/projection.xlsx").content
    headings, *rows = sheet(content, "Projection")
    assert [(row[0], row[headings.index("cull_stags")]) for row in rows] == [
        (2021, 7),
        (2022, 7),
        (2023, ""),
    ]
    assert sheet(content, "About")[:2] == [["Estate", "=1+1"], ["Plan", "{=SUM(A1)}"]]
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml")


@given(st.text('aØ鹿é ./\\";%=\r\n\0\u202e', max_size=200) | st.just("鹿" * 200))
def test_any_name_makes_a_safe_header(name):
    header = Download(name, "records", "csv", b"").headers["Content-Disposition"]
    safe = r"""attachment; filename="[\w-]{7,130}\.csv"; filename\*=UTF-8''[\w%-]+\.csv"""
    assert re.fullmatch(safe, header, re.ASCII)


def test_every_link_to_a_file_gives_one(client, page):
    saved = client.post(f"/api/v1{page}/scenarios", json={"years": 3}).json()["id"]
    client.put(f"/api/v1{page}/adoption", json={"scenario_id": saved})
    for tab, number in {"": 3, "/herd": 2, f"/plans/{saved}": 4, "/settings": 1}.items():
        links = soup(client.get(page + tab)).find_all("a", href=re.compile(r"^/estates/.*\.\w+$"))
        assert len(links) == number
        for link in links:
            header = client.get(link["href"]).headers["content-disposition"]
            assert header.startswith('attachment; filename="Glen-Test-')
            assert header.endswith(link["href"].rpartition("/")[2])
