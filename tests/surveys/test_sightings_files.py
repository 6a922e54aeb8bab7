import io

import pytest
import xlsxwriter

from app.files.formats.sightings import read_sightings
from simcore import InputError

USUAL = """Region.Label,Area,Sample.Label,Effort,distance,size
Ré,1200.5,1,1.25,10.5,2
Ré,1200.5,1,1.25,40,1
Ré,1200.5,2,3,,
"""


def read(text, encoding="utf-8"):
    return read_sightings(text.encode(encoding), "s.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Region.Label;Area;Sample.Label;Effort;distance;size\r\n"
            "Ré;1.200,5;1;1,250;10,5;2\r\nRé;1.200,5;1;1,250;40;1\r\nRé;1.200,5;2;3;NA;NA\r\n",
            "cp1252",
        ),
        (
            "Spring survey\n\nGroup size\tTransect\tPerp. distance\tLength (m)\tBlock\tArea\tNote\n"
            "2\t1\t10.5\t1,250\tRé\t1,200.5\tmist\n1\t\t40\t\t\t\t\n0\t2\t-\t3000\t\t\t\n",
            "utf-16",
        ),
        (
            '"","Region.Label","Area","Sample.Label","Effort","object","observer","detected",'
            '"distance","size"\n"1","Ré",1200.5,1,1.25,7,1,1,10.5,2\n'
            '"2","Ré",1200.5,1,1.25,7,2,1,10.5,2\n"3","Ré",1200.5,1,1.25,8,1,0,40,1\n'
            '"4","Ré",1200.5,1,1.25,8,2,1,40,1\n"5","Ré",1200.5,2,3,9,1,0,77,1\n',
            "utf-8-sig",
        ),
    ],
    ids=["decimal commas", "own headings and merged cells", "two observers, from R"],
)
def test_other_layouts_read_as_the_usual_one(text, encoding):
    assert read(text, encoding) == read(USUAL)


def test_the_sightings_are_found_among_a_workbooks_sheets():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        book.add_worksheet("Notes").write_row(0, 0, ["Region", "Weather"])
        sheet = book.add_worksheet("Sightings")
        for at, row in enumerate(USUAL.splitlines()):
            sheet.write_row(at, 0, [float(c) if c[:1].isdigit() else c for c in row.split(",")])
    assert read_sightings(stream.getvalue(), "s.xlsx") == read(USUAL)


def test_regions_may_use_the_same_transect_labels():
    survey, _ = read(USUAL + "Other,5,1,9,20,1\n")
    assert [transect.length_km for transect in survey.transects] == [1.25, 3, 9]


def test_units_are_taken_from_headings():
    _, units = read("Area (ha),Transect,Effort km,Distance in km\n50,1,2,0.1\n")
    assert units == {"area_unit": "ha", "distance_unit": "km"}


@pytest.mark.parametrize(
    ("headings", "cells", "group"),
    [
        ("size", "", (1, 0, 0)),
        ("stags,hinds,calves", "1,4,2", (7, 1, 6)),
        ("bulls,cows,calves", "1,4,2", (7, 1, 6)),
        ("size,stags,hinds", "9,1,4", (9, 1, 4)),
        ("size,stags", "9,2", (9, 2, 7)),
        ("size,stags", "9,", (9, 0, 0)),
    ],
)
def test_a_groups_size_and_classes_come_from_whichever_columns_there_are(headings, cells, group):
    [seen] = read(f"Transect,Effort,Distance,{headings}\n1,2,30,{cells}\n")[0].sightings
    assert (seen.size, seen.stags, seen.others) == group


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,stags\n2020,4\n", 'no "Sample.Label", "Effort" and "distance" columns'),
        ("Sample.Label,Effort,distbegin\n1,2,0\n", 'no "distend" column'),
        ("Sample.Label,Effort,distance\n", "no transects"),
        ("Sample.Label,Effort,distance\n1,2,3\n,4,5\n", 'Row 3, "Sample.Label": This cannot be'),
        ("Sample.Label,Effort,distance,size,stags\n1,2,3,2,5\n", "5 deer are classified"),
        ("Sample.Label,Effort,distance (ft)\n1,2,3\n", 'no "distance" column'),
    ],
)
def test_a_file_that_is_not_of_sightings_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=f"s.csv: .*{message}"):
        read(text)


PLAIN = "Region,Area,Transect,Effort,distance\nNorth,9,A,2,10\nNorth,9,A,2,20\nNorth,9,B,3,5\n"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("North,9,B", "NORTH.,9,B"),
        PLAIN + "Total,27,,7,35\n",
        PLAIN + "North,9,Total,7,35\n",
    ],
)
def test_a_row_of_sums_is_no_transect_and_a_respelt_region_is_no_new_one(text):
    assert read(text) == read(PLAIN)


def test_a_surveys_only_region_may_be_called_all():
    assert len(read(PLAIN.replace("North", "All"))[0].regions[0].transects) == 2
    assert len(read(PLAIN + "All Saints Wood,4,C,1,8\n")[0].regions) == 2
