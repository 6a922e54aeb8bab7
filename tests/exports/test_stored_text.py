"""Text that was stored before there was a rule for it, and text that looks like code."""

import csv
import io
import subprocess
import sys

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from sqlalchemy import select

from app.charts.fans import Fan, fan_chart
from app.db.tables import Edit, Estate, Scenario
from app.files.writing.spreadsheets import Table, csv_text, workbook
from simcore.base.summary import Summary
from simcore.models.setup import Tables
from tests.given import CSV, ROOT
from tests.odd_text import safe_renderer as safe_renderer
from tests.odd_text import sound

pytestmark = pytest.mark.usefixtures("safe_renderer")

DRAW_EVERY_KIND = """
import sys
from xml.etree import ElementTree
from app.charts.drawing import WIDE, field, frame, layer, svg
from tests.odd_text import safe_renderer as safe_renderer
from tests.odd_text import PIECES

ends = [chr(plane << 16 | last) for plane in range(17) for last in (0xFFFE, 0xFFFF)]
names = [*PIECES, *ends, *map(chr, range(0xA0))]
rows = [{"x": at, "name": f"a{name}b"} for at, name in enumerate(names)]
labels = layer(rows, {"type": "text"}, x=field("x"), text={"field": "name"})
drawn = ElementTree.fromstring(svg(frame(WIDE, 50, 50) | {"layer": [labels]}))
assert "a\\ufffdb" in drawn.itertext()
"""


def test_no_label_aborts_the_renderer():
    done = subprocess.run([sys.executable, "-c", DRAW_EVERY_KIND], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr[-500:]


def test_colonies_that_differ_only_in_odd_characters_stay_apart():
    first = {"name": "A\uffff", "start": 5, "capacity": 9, "neighbours": ["A\ufffe"]}
    second = {"name": "A\ufffe", "start": 5, "capacity": 9}
    one, other = Tables.model_validate({"colonies": [first, second]}).colonies
    assert (one.name, one.neighbours, other.name) == ("A\ufffd", ("A\ufffd (2)",), "A\ufffd (2)")


def test_a_long_label_leaves_room_for_the_chart():
    at = {2020: Summary(**dict.fromkeys(Summary.model_fields, 5))}
    figure = fan_chart("Colonies", [Fan(letter * 200, "black", at) for letter in "ab"])
    assert figure.spec["width"] > 250
    assert "a" * 200 in figure.headings


def test_a_stored_estate_still_opens_exports_and_comes_back(client, estate, page):
    plan = client.post(f"{estate}/scenarios", json={"years": 1}).json()["id"]
    with client.app.state.open_store() as db:
        db.scalar(select(Estate)).name = "Glen\uffff"
        db.scalar(select(Estate)).file_habits = {"words": {"a\0\ud800": "stags"}}
        db.get(Scenario, plan).plan = db.get(Scenario, plan).plan | {"name": "Hold\ufffe"}
        nul = "\0" if db.bind.dialect.name == "sqlite" else "\1"
        db.scalar(select(Edit)).how = f"Typed{nul}\x1b"
        db.commit()
    for address in ("", "/settings", "/estimates.xlsx", f"/plans/{plan}/projection.xlsx"):
        sound(client.get(page + address)).raise_for_status()
    assert "Typed\ufffd\ufffd" in sound(client.get(f"{page}/history")).text
    printed = PdfReader(io.BytesIO(client.get(f"{page}/plans/{plan}/plan.pdf").content))
    assert printed.metadata.title == "Glen\ufffd: Hold\ufffd"
    file = client.get(f"{page}/estate.json").content
    copy = client.post("/api/v1/estate-files", files={"file": ("glen.json", file)}).json()
    assert copy["name"] == "Glen\ufffd"
    assert client.get(f"/estates/{copy['id']}/estate.json").json()["file_habits"] == {
        "words": {"a\ufffd\ufffd": "stags"}
    }


def test_the_regions_of_stored_estates_are_drawn(client, queue):
    for _ in range(3):
        made = client.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40}).json()["id"]
        client.post(f"/api/v1/estates/{made}/imports", files={"file": ("glen.csv", CSV)})
    client.post(f"/api/v1/estates/{made}/groups", json={"name": "West"}).raise_for_status()
    with client.app.state.open_store() as db:
        names = ("A\uffff", "A\ufffe", "C", "West\uffff")
        for row, name in zip(db.scalars(select(Estate).order_by(Estate.id)), names, strict=True):
            row.name = name
        db.commit()
    queue.waiting.clear()
    client.get("/regions")
    queue.drain()
    assert "West\ufffd</text>" in sound(client.get("/regions")).text


def test_a_workbook_shows_where_a_character_was_replaced():
    odd, text = "<r>&\0\uffff</r>", "<r>&\ufffd\ufffd</r>"
    book = workbook(Table("Records", [odd], [[odd]], about=[("Estate", odd)]))
    read = CalamineWorkbook.from_filelike(io.BytesIO(book))
    assert read.get_sheet_by_name("Records").to_python() == [[text], [text]]
    assert read.get_sheet_by_name("About").to_python() == [["Estate", text]]


@pytest.mark.parametrize("separator", ",;")
def test_no_cell_of_a_csv_is_a_formula_wherever_it_is_opened(separator):
    text = csv_text(["Block"], [["=1+1"], ["Ben;=1+1"], ["\uff1d1+1"], ["A\0\uffff"]])
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not any(cell.startswith(("=", "\uff1d")) for cell in cells)
    assert cells[-1] == "A\ufffd\ufffd"
