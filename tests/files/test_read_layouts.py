"""One small herd, kept in many ways. A bar stands for the end of a row."""

import pytest

from app.files.formats.tidy import to_csv
from app.files.reader import read, read_each
from app.files.reading import Choices
from tests.files.making import text, workbook

BOTH = (
    "year,count_stags,count_hinds,cull_stags,cull_hinds\n2019,120,240,22,38\n2020,118,236,20,40\n"
)
CULLS = "year,cull_stags,cull_hinds\n2019,22,38\n2020,20,40\n"
CALVES = "year,cull_stags,cull_hinds,cull_calves\n2019,22,38,14\n2020,20,40,15\n"
BODY = "2019,120,240,22,38|2020,118,236,20,40"
COUNTED = "Year,Stags,Hinds|2019,120,240|2020,118,236"
SHOT = "Year,Stags,Hinds|2019,22,38|2020,20,40"

AS_BOTH = [
    f"Year,Bucks seen,Does seen,Buck harvest,Doe harvest|{BODY}",
    f"Jagdjahr,Zählung Hirsche,Zählung Alttiere,Abschuss Hirsche,Abschuss Alttiere|{BODY}",
    f"År,Bukker telt,Koller telt,Bukkefelling,Kollefelling|{BODY}",
    f"YEAR,StagCount,HindCount,StagsCulled,HindsCulled|{BODY}",
    f"Year,No. of stags counted,No. of hinds counted,No. of stags shot,No. of hinds shot|{BODY}",
    f"Year,Stags,Hinds,Stags culled,Hinds culled|{BODY}",
    f",Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}",
    f"Year,Count,,Cull|,Stags,Hinds,Stags,Hinds|{BODY}",
    f",Count,,Cull|,Stags,Hinds,Stags,Hinds|{BODY}",
    f",,Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}",
    f"Year,Stags,Hinds,Stags,Hinds|,counted,counted,shot,shot|{BODY}",
    f",Red deer|,Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}",
    f"Glen More|Printed,12/03/2024|Area,4000,ha||,Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}",
    f"Records,2019,2020||,Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}",
    f",Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}|,238,476,42,78|Average,119,238,21,39",
    f",Count,,Cull|Year,Stags,Hinds,Stags,Hinds|{BODY}|5 year mean,119,238,21,39|"
    f"Made by J. Ross,3/4/21",
    ",Stags,,Hinds|Year,Count,Cull,Count,Cull|2019,120,22,240,38|2020,118,20,236,40",
    f"Counts|{COUNTED}||Culls|{SHOT}",
    f"Counts|{COUNTED}|Total,238,476|Culls 2019-2020|{SHOT}",
    f"Deer counts and culls||Spring counts|{COUNTED}|Counts were made on foot||Culls|{SHOT}",
    "Year,Stags,Hinds|Counts|2019,120,240|2020,118,236|Culls|2019,22,38|2020,20,40",
    "Counts,Stags,Hinds|2019,120,240|2020,118,236||Culls,Stags,Hinds|2019,22,38|2020,20,40",
    "Counts,,,,Culls|Year,Stags,Hinds,,Year,Stags,Hinds|2019,120,240,,2020,20,40|"
    "2020,118,236,,2019,22,38",
    "Counts,,,Culls|Year,Stags,Hinds,Season,Stags,Hinds|2019,120,240,20/21,20,40|"
    "2020,118,236,19/20,22,38",
    ",Count,,,Cull|Year,Stags,Hinds,,Stags,Hinds|2019,120,240,,22,38|2020,118,236,,20,40",
    "Year,2019,2020,Total|Count|Stags,120,118,238|Hinds,240,236,476|Cull|Stags,22,20,42|"
    "Hinds,38,40,78",
    ",,2019,2020|Count,Stags,120,118|,Hinds,240,236|Cull,Stags,22,20|,Hinds,38,40",
    ",,2019,2020|Stags,Count,120,118|,Cull,22,20|Hinds,Count,240,236|,Cull,38,40",
    "Counts,2019,2020|Stags,120,118|Hinds,240,236||Culls,19/20,20/21|Stags,22,20|Hinds,38,40",
    "Counts|,2019,2020|Stags,120,118|Hinds,240,236|Culls|,2019,2020|Stags,22,20|Hinds,38,40",
    ",2019,,2020|,Count,Cull,Count,Cull|Stags,120,22,118,20|Hinds,240,38,236,40",
    ",2019,,2020|,Stags,Hinds,Stags,Hinds|Count,120,240,118,236|Cull,22,38,20,40",
    "Year,Type,Stags,Hinds|2019,Count,120,240|,Cull,22,38|2020,Count,118,236|,Cull,20,40",
    "Type,Year,Stags,Hinds|Count,2019,120,240|,2020,118,236|Cull,2019,22,38|,2020,20,40",
    "Year,Class,Counted,Shot|2019,Stag,120,22|2019,Hind,240,38|2020,Stag,118,20|2020,Hind,236,40",
    "Year,Sex,Count,Cull|2019,M,120,22|,F,240,38|2020,M,118,20|,F,236,40",
    "year,variable,value|2019,count_stags,120|2019,count_hinds,240|2019,cull_stags,22|"
    "2019,cull_hinds,38|2020,count_stags,118|2020,count_hinds,236|2020,cull_stags,20|"
    "2020,cull_hinds,40",
    "Year,Count date,Stags counted,Hinds counted,Stags shot,Hinds shot,Hind target,Notes|"
    "2019,14/03/2019,120,240,22,38,50,wet|2020,2/3/2020,118,236,20,40,50,12 missed",
]
AS_CULLS = [
    f"Cull returns|{SHOT}",
    f"Culls|{SHOT}|2021 (planned),5,5||Proposed culls|Year,Stags,Hinds|2022,5,5",
    "Year,Count,Stags shot,Hinds shot (excl. calves)|19,No count - snow,22,38|20,,20,40",
    "Year,Stags shot,Hinds shot,Stag age|01/01/2019,22,38,6|01/01/2020,20,40,7",
    "Season,Stags shot,Hinds shot,Stags sold,% hinds|2019-2020,22,38,3,63|2020–21,20,40,1,67",
    "Year ending,Stags shot,Hinds shot|2020,22,38|2021,20,40",
    "Date,Stags shot,Hinds shot|20/09/2019,22,0|15/02/2020,0,38|31/03/2021,20,40",
    "Year,Beat,Stags shot,Hinds shot|2019,North,12,18|2019,South,10,20|2020,North,20,40",
    "Year,Beat,Stags shot,Hinds shot|2019,North,12,18|,South,10,20|,Total,22,38|2020,North,20,40",
    "Year,Beat,Stags shot,Hinds shot|2019,N,12,18|2019,S,10,20|2019 Total,,22,38|2020,N,20,40",
    "Culls|Year,Young stags,Mature stags,Hinds|2019,10,12,38|2020,5,15,40",
    "Culls|Year,Stags 1-4,Stags 5+,Total stags,Hinds|2019,10,12,22,38|2020,5,15,20,40",
    "Culls|Estate,Class,2019,2020|Glen,Stags,22,20|,Hinds,38,40",
    "Culls|Estate,Stags 2019,Hinds 2019,Stags 2020,Hinds 2020|Glen,22,38,20,40",
    "Cull 2019/20|Estate,Stags,Hinds|Glen,22,38|Total,22,38||Cull 2020/21|"
    "Estate,Stags,Hinds|Glen,20,40",
    "Culls|Year,Sex,Count|2019,male,22|2019,female,38|2020,male,20|2020,female,40",
    "Culls|Year,Stags,Hinds|2019,22,38|Year,Stags,Hinds|2020,20,40",
    "Culls|Year,Stags,Hinds|2019,22,38|New stalker|2020,20,40",
    "Culls|Year,Stags,Hinds|2019,22,38|No count this year|2020,20,40",
    "Culls|,Year,Stags,Hinds|0,2019,22,38|1,2020,20,40",
]
AS_CALVES = [
    "Culls|Year,Stags,Hinds,Stag calves,Hind calves|2019,22,38,6,8|2020,20,40,7,8",
    "Culls|,Stags,Hinds,Calves|Year,,,M,F|2019,22,38,6,8|2020,20,40,7,8",
    "År,Kalv,1½ år hann,Eldre hann,Eldre hunn,Felt i alt|2019,14,2,20,38,74|2020,15,3,17,40,75",
    "Year,Bulls,Cows,Calves,Total harvest|2019,22,38,14,74|2020,20,40,15,75",
    "Culls|Year,Stags,Knobbers,Hinds,Calves,Total|2019,20,2,38,14,74|2020,17,3,40,15,75",
    "Culls|Year,Stags,Hinds,Calves,Total|2019,22,38,14,74|2020,20,40,15,75|2021,,,,0",
    "Year,Sex,Age,Number shot|2019,M,adult,22|2019,F,adult,38|2019,M,calf,6|2019,F,calf,8|"
    "2020,M,adult,20|2020,F,adult,40|2020,F,calf,15",
]
CASES = [
    *((each, BOTH) for each in AS_BOTH),
    *((each, CULLS) for each in AS_CULLS),
    *((each, CALVES) for each in AS_CALVES),
]


def printed(content, **choices):
    reading = read(content, "a", Choices(**choices))
    return to_csv(reading.records) if reading.records else (reading.faults, reading.questions)


@pytest.mark.parametrize(("rows", "expected"), CASES)
def test_each_layout_gives_the_same_records(rows, expected):
    assert printed(text(rows)) == expected
    assert printed(text("|,," + rows.replace("|", "|,,"), ";")) == expected


def test_sheets_say_what_they_hold_by_their_names():
    assert printed(workbook({"Notes": "Ask Jim", "Census": COUNTED, "Cull": SHOT})) == BOTH


def test_a_sheet_for_each_season():
    sheets = {
        "Cull 2019-20": "Class,Number|Stags,22|Hinds,38",
        "Cull 2020-21": "Class,Number|Stags,20|Hinds,40",
    }
    assert printed(workbook(sheets)) == CULLS


@pytest.mark.parametrize(
    "content",
    [
        text(
            "Culls|Estate,Year,Stags,Hinds|Glen,2019,22,38|,2020,20,40|Ben,2019,1,2|Total,2019,23,40"
        ),
        text("Culls|Year,Stags,Hinds|Glen|2019,22,38|2020,20,40|Ben|2019,1,2"),
        text("Culls|Year,Stags,Hinds|Glen|2019,22,38|2020,20,40|Ben|2018,1,2"),
        text(f"Glen culls|{SHOT}||Ben culls|Year,Stags,Hinds|2019,1,2"),
        text("Culls|,2019,,2020|Estate,Stags,Hinds,Stags,Hinds|Glen,22,38,20,40|Ben,1,2,3,4"),
        text("Culls|,Glen,,Ben|Year,Stags,Hinds,Stags,Hinds|2019,22,38,1,2|2020,20,40,3,4"),
        text("Name,Year,Stags shot,Hinds shot|Glen,2019,22,38|Glen,2020,20,40|Ben,2019,1,2"),
        workbook({"Glen": f"Culls|{SHOT}", "Ben": "Culls|Year,Stags,Hinds|2019,1,2"}),
    ],
    ids=range(8),
)
def test_estates_are_listed_and_never_mixed(content):
    reading = read(content, "a")
    assert reading.records is None
    assert [(q.field, list(q.options)[:-1]) for q in reading.questions] == [
        ("estate", ["Glen", "Ben"])
    ]
    assert printed(content, estate="glen") == CULLS
    each = read_each(content, "a", Choices())
    assert [reading.records.culls[0].stags for reading in each.values()] == [22, 1]


@pytest.mark.parametrize(
    "rows",
    [
        "Culls|Species,Year,Males,Females|Red,2019,22,38|red deer,2020,20,40|Roe,2019,1,2",
        "Culls|Year,Red stags,Red hinds,Roe bucks,Roe does|2019,22,38,1,2|2020,20,40,3,4",
        "Culls|,Red,,Roe|Year,Stags,Hinds,Bucks,Does|2019,22,38,1,2|2020,20,40,3,4",
        f"Red deer cull|{SHOT}||Roe cull|Year,Bucks,Does|2018,1,2",
        "Culls|Year,Stags,Hinds,Roe|2019,22,38,1|2020,20,40,3",
        "Culls|Year,Class,Number|2019,Red stag,22|2019,Red hind,38|2020,Red stag,20|"
        "2020,Red hind,40|2018,Roe buck,3",
    ],
)
def test_species_are_listed_and_never_mixed(rows):
    [question] = read(text(rows), "a").questions
    assert (question.field, len(question.options)) == ("species", 2)
    assert printed(text(rows), species=next(iter(question.options))) == CULLS


@pytest.mark.parametrize(
    ("rows", "choices"),
    [
        (SHOT, {"kind": "culls"}),
        (f"Counts and culls|{SHOT}", {"kind": "culls"}),
        (f"Culls|{SHOT}|2020,9,9", {"answers": {"2020": "4"}}),
        ("Culls|Year,Stags,Hinds|2019,22,38|2020,15,30|2020,5,10", {"answers": {"2020": "add"}}),
        (
            "year,cull_stags,cull_hnds|2019,22,38|2020,20,40",
            {"columns": {"cull_hnds": "cull_hinds"}},
        ),
        (
            "Date,Stags shot,Hinds shot|10/02/2019,22,38|10/03/2020,20,40",
            {"answers": {"dates": "month-first"}},
        ),
        (
            "Culls|Year,Stags,Knobbers,Hinds|2019,20,2,38|2020,17,3,40",
            {"answers": {"cull_stags-parts": "extra"}},
        ),
    ],
)
def test_a_file_that_reads_two_ways_is_asked_about(rows, choices):
    asking, answered = read(text(rows), "a"), read(text(rows), "a", Choices(**choices))
    assert asking.records is None
    assert [question.answer for question in asking.questions] == [None]
    assert to_csv(answered.records) == CULLS
    assert [question.field for question in answered.questions] == [asking.questions[0].field]


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        (f"Culls|{SHOT}|2021,1,200,40", "Row 5 has a value with no heading"),
        (f"Culls|{SHOT}|2o21,1,2", 'Row 5, "Year": "2o21" is not a year'),
        (f"Culls|{SHOT}|,1,2", "This row has no year"),
        (f"Culls|{SHOT}|2021,-1,2", "cannot be negative"),
        (f"Culls|{SHOT}|2021,1.5,2", "not a whole number"),
        (f"Culls|{SHOT}|2021,#REF!,2", '"#REF!" is not a number'),
        (f"Culls|{SHOT}|2021,3000000,2", "the limit is 2,000,000"),
        ("Culls|,2019,2020|Stags,22,2o|Hinds,38,40", 'Row 3, column C, "Stags": "2o"'),
        ("Season,Sex,Age|2020,,4|2020,,0", "No carcass has a sex"),
        ("Stags shot,Hinds shot|22,38", "years, seasons or dates"),
    ],
)
def test_a_fault_is_named_and_the_columns_are_still_shown(rows, says):
    reading = read(text(rows), "a")
    assert reading.records is None
    assert says in reading.faults[0]
    assert reading.columns


def test_a_column_at_fault_can_be_ignored_and_other_files_choices_are_passed_over():
    content = text("Year,Stags shot,Hinds shot,Calves shot|2019,22,38,lots|2020,20,40,1")
    columns = {"calves_shot": "ignore", "elsewhere": "year"}
    assert printed(content, columns=columns, words={"kits": "calves"}, estate="Glen") == CULLS


def test_a_file_with_no_headings_keeps_its_first_row():
    columns = {"column_a": "year", "column_b": "cull_stags", "column_c": "cull_hinds"}
    assert printed(text("2019,22,38|2020,20,40"), columns=columns) == CULLS


def test_a_part_of_a_class_is_never_taken_for_another_class():
    records = read(text("Year,Hinds culled,of which yeld|2019,10,3"), "a").records
    assert (records.counts, records.culls[0].hinds, records.culls[0].yeld_hinds) == ((), 10, 3)
    [cull] = read(text("Cull|Year,Stags,Hinds (incl. calves)|2019,10,30"), "a").records.culls
    assert (cull.by_kind, cull.total) == ((10, None, None), 40)


def test_a_count_is_timed_by_its_date():
    content = text("Counts|Date,Stags|2019-03-01,5|2020-08-01,6|2020-11-20,7")
    counts = read(content, "a", Choices(answers={"late-counts": "after"})).records.counts
    assert [(c.year, c.timing) for c in counts] == [
        (2019, "spring"),
        (2020, "summer"),
        (2021, "spring"),
    ]
    assert read(content, "a").records is None


def test_bare_classes_that_make_up_the_total_count_are_counts_without_asking():
    sheet = b"Year,Stags,Hinds,Calves,Total count,Stag cull,Hind cull\n2019,120,240,90,450,22,38"
    reading = read(sheet, "deer.csv")
    assert (reading.questions, reading.records.counts[0].by_kind) == ([], (120, 240, 90))
