"""Encodings, separators, workbooks, larder books, limits and damage."""

import csv
import io
import random
import zipfile
from contextlib import suppress
from datetime import date
from itertools import product
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from app.files.formats.tidy import to_csv
from app.files.reader import ROLES, read, read_records
from app.files.reading import Choices
from simcore import Count, Cull, InputError, Records
from tests.files.making import cells, open_document, text, workbook
from tests.files.test_read_layouts import CASES
from tests.given import CSV, records, shared

LARDER = (
    "No.,Date,Beat,Sex,Age,Milk/yeld,Weight (kg)|1,17/08/2021,North,Stag,6,,90|"
    "2,18/09/2021,South,stag,6,,100|3,31/03/2022,North,Hind,4,M,50|4,01/04/2022,North,F,8+,yeld,|"
    "5,20/11/2022,North,Hind calf,,,25|6,20/11/2022,North,M,0,,27|7,21/11/2022,North,,3,,60|"
    "8,,North,Hind,3,,60|Total,,,,,,412"
)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_every_encoding_separator_and_spelling_gives_the_same_records(encoding):
    expected = records((2019, {"stags": 1200}, {"hinds": 38}), (2020, None, {"hinds": 0}))
    spellings = zip(
        ["1200", "1,200", "1\xa0200", "1'200", "1200.0", "1200,00", " 1 200 "],
        ["", "-", "n/a", "NA", "not counted", "ikke telt", "?"],
        ["2019", "2019/20", "19/20", "2019-2020", "2019.0", "Spring 2019", "2019*"],
        strict=True,
    )
    for (number, blank, year), separator, ending, quoting in product(
        spellings, ",;\t|", ["\n", "\r\n", "\r"], [csv.QUOTE_MINIMAL, csv.QUOTE_ALL]
    ):
        rows = [["År", "Vårtelling bukk", "Felt kolle"], [year, number, "38"], ["2020", blank, "0"]]
        content = text(rows, separator, encoding, lineterminator=ending, quoting=quoting)
        assert read_records(content, "a") == expected, content


def test_dots_mark_thousands_only_where_the_separator_says_so():
    rows = "Jahr,Strecke|2019,1.200"
    german = read(text(rows, ";"), "a")
    assert (german.records.culls[0].total, german.warnings[0].code) == (1200, "dots")
    assert read(text(rows), "a").questions[0].field == "answers.dots"


def test_an_exponent_and_a_stray_byte_change_nothing():
    content = "År,Felt bukk,Note\n2019,1.2E+03,Løré".encode() + b"\xe9"
    assert read_records(content, "a").culls[0].stags == 1200


def test_a_formula_that_shows_an_error_draws_a_warning():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["Year", "Stags shot", "Hinds shot"])
        sheet.write_row("A2", [2020, 5])
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")
    assert [each.code for each in read(stream.getvalue(), "a").warnings] == ["broken_formulas"]


def test_an_old_excel_workbook_is_read():
    content = Path(__file__).with_name("glen.xls").read_bytes()
    assert to_csv(read_records(content, "a")) == CSV


def test_an_open_document_sheet_is_read():
    assert to_csv(read_records(open_document(CSV.replace("\n", "|")), "a")) == CSV


@pytest.mark.parametrize(
    "dates", [(date(2009, 10, 1), date(2010, 11, 1)), (date(2024, 10, 9), date(2024, 11, 10))]
)
def test_seasons_that_became_dates_are_put_back(dates):
    reading = read(workbook({"Culls": [["Season", "Stags"], *([d, 5] for d in dates)]}), "a")
    assert (reading.records.years, reading.warnings[0].code) == ([2009, 2010], "seasons_as_dates")


def test_a_larder_book_is_totalled_by_season_and_accounts_for_every_row():
    reading = read(text(LARDER), "a")
    assert reading.records.culls == (
        Cull(
            year=2021,
            stags=2,
            hinds=1,
            calves=0,
            milk_hinds=1,
            ages={"stags": {6: 2}, "hinds": {4: 1}},
        ),
        Cull(year=2022, stags=0, hinds=1, calves=2, yeld_hinds=1),
    )
    assert {each.reason: each.where for each in reading.left_out} == {
        "Its sex is not known": "row 8",
        "It has no date": "row 9",
        "A total or an average": "row 10",
    }
    assert reading.larder_kg["stags"] == {6: (95, 2)}
    assert reading.larder_kg["milk_hinds"] == {4: (50, 1)}


@pytest.mark.parametrize(
    ("rows", "shot"),
    [
        ("Date,Sex|10/25/2021,Buck|2/1/2022,Doe|2/1/2022,Fawn", (1, 1, 1)),
        ("Dato,Kjønn,Alder|25.10.21,Hann,1.5|1.2.22,Hunn,voksen|1.2.22,Hunn,0.5", (1, 1, 1)),
        (
            "Culls|Date,Class,Number|25 Oct 2021,Stag,1|25 Oct 2021,Stag,2|1 Feb "
            "2022,Hind,1|1 Feb 2022,Calf,4",
            (3, 1, 4),
        ),
        ("No,Date,Sex|1,2021-10-25,Stag|2,2021-10-26,Stag|3,2021-10-26,Hind", (2, 1, 0)),
        ("Kill no,Date,Sex,Calf?,Kg|7,2021-10-25,Stag,N,90|9,2021-10-26,Hind,Y,50", (1, 1, 0)),
        (
            "Date,Species,Sex|2021-10-25,Red,Stag|2021-10-26,Red,Hind|2021-10-27,Red,Hind||Hinds,2",
            (1, 2, 0),
        ),
        ("Season,Date,Sex|2021,2022-04-25,Stag|2021,,Hind", (1, 1, 0)),
        ("Date,Sex,Kg|44494,Stag,90|44495.5,Hind,50", (1, 1, 0)),
        ("Date,Sex,Kg|25/10/2021,Stag,90|,Hind,50|26/10/2021,Hind,50", (1, 1, 0)),
        (
            "Date,Stag,Hind,Calf,Weight|25/10/2021,1,,,90|26/10/2021,,1,,50|26/10/2021,,,1,20",
            (1, 1, 1),
        ),
    ],
)
def test_larder_books_of_other_shapes(rows, shot):
    [cull] = read_records(text(rows), "a").culls
    assert (cull.year, cull.by_kind) == (2021, shot)


def test_a_strange_word_is_asked_about_only_where_it_matters():
    content = text("Year,Sex,Age|2021,Stag,royal|2021,M,Kits|2021,Hind,3")
    assert [question.field for question in read(content, "a").questions] == ["words.kits"]
    reading = read(content, "a", Choices(words={"kits": "calves"}))
    assert reading.records.culls[0].by_kind == (1, 1, 1)


animals = st.none() | st.integers(0, 3000)


@st.composite
def any_records(draw):
    years = sorted(draw(st.sets(st.integers(1990, 2030), min_size=1, max_size=4)))
    counts = [
        Count(
            year=year,
            stags=draw(st.integers(0, 3000)),
            **{name: draw(animals) for name in ("hinds", "calves", "total")},
            unclassified=draw(st.integers(0, 2)),
            timing=draw(st.sampled_from(["spring", "summer"])),
            cv=draw(st.sampled_from([None, 0.15, 1.125])),
        )
        for year in years[: draw(st.integers(1, 4))]
    ]
    culls = [
        Cull(
            year=year,
            hinds=draw(st.integers(10, 3000)),
            **{name: draw(animals) for name in ("stags", "calves", "total")},
            **{name: draw(st.none() | st.integers(0, 5)) for name in ("milk_hinds", "yeld_hinds")},
            ages={
                "hinds": draw(st.dictionaries(st.integers(1, 15), st.integers(0, 3), max_size=3))
            },
        )
        for year in years[draw(st.integers(0, 4)) :]
    ]
    return Records(counts=counts, culls=culls, through=draw(st.sampled_from([None, 2031])))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(any_records())
def test_exported_records_read_back_unchanged(exported):
    assert read_records(to_csv(exported).encode(), "a") == exported


@settings(max_examples=5, derandomize=True, deadline=None)
@given(any_records())
def test_exported_records_read_back_unchanged_from_a_workbook(exported):
    assert read_records(workbook({"Records": to_csv(exported).replace("\n", "|")}), "a") == exported


def far_flung():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return stream.getvalue()


def packed_tight():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", "x")
        archive.filelist[0].file_size = 201 * 2**20
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: b" \n,,\n", "no records"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a spreadsheet"),
        (lambda: workbook({"a": "1"})[:-50], "damaged"),
        (lambda: b"0" * (20 * 2**20 + 1), "20 MB"),
        (lambda: b"2020,Stag\n" * 201_000, "200,000 rows"),
        (lambda: b'year,cull_total,note\n2019,5,"wet\n2020,6,\n', "Row 2 has a quotation mark"),
        (packed_tight, "200 MB unpacked"),
        (far_flung, "10,000,000 cells"),
    ],
)
def test_a_file_with_nothing_to_show_is_refused_by_name(make, says):
    with pytest.raises(InputError, match=f"^a.csv: .*{says}"):
        read(make(), "a.csv")


def damaged(rng):
    sources = [LARDER, *(rows for rows, _ in CASES)]
    rows = cells(rng.choice(sources))
    spare = [cell for row in cells(rng.choice(sources)) for cell in row]
    spare += ["", '"', "9" * 5000, "1e999", "²", "٢٠١٩", "-", "0", "31/02/2020", "0000-01", "\n"]
    for _ in range(rng.randint(1, 5)):
        row = rng.choice(rows)
        match rng.randrange(4):
            case 0:
                rows.insert(rng.randrange(len(rows)), list(row))
            case 1:
                row.insert(rng.randint(0, len(row)), rng.choice(spare))
            case _:
                row[rng.randrange(len(row))] = rng.choice(spare)
    content = bytearray(text(rows, rng.choice(",;\t")))
    if rng.random() < 0.2:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


def test_a_damaged_file_ends_in_records_or_a_clear_message():
    rng = random.Random(1)
    for _ in range(400):
        content, given = damaged(rng), {"columns": {}, "words": {}, "answers": {}}
        with suppress(InputError):
            for _ in range(3):
                reading = read(content, "a", Choices(**given))
                unanswered = [q for q in reading.questions if q.answer is None]
                assert (reading.records is None) == bool(reading.faults or unanswered), content
                for question in unanswered:
                    group, _, key = question.field.partition(".")
                    (given[group] if key else given)[key or group] = rng.choice([*question.options])
                if reading.columns and not unanswered:
                    given["columns"][rng.choice(reading.columns).key] = rng.choice([*ROLES])


@pytest.mark.parametrize(
    ("name", "estate", "shot"),
    [
        ("montana-elk", "100", {2004: (68, 49, 7), 2005: (112, 63, 2)}),
        ("ontario-moose", "2", {2006: (35, 16, 9)}),
    ],
)
def test_agency_returns_give_their_published_figures(name, estate, shot):
    reading = read(shared(f"data/agency/{name}.csv").read_bytes(), name, Choices(estate=estate))
    assert {year: reading.records.cull_in[year].by_kind for year in shot} == shot


@pytest.mark.parametrize(("species", "rows"), [("Ree", 29_323), ("Edelhert", 36)])
def test_every_flanders_carcass_is_counted_or_reported(species, rows):
    words = {"mannelijk": "male", "vrouwelijk": "female", "kits": "calves", "kalf": "calves"}
    words |= {"jongvolwassen": "yearling", "niet ingezameld": "unknown"}
    content = shared("data/agency/flanders-carcasses.csv").read_bytes()
    reading = read(content, "a", Choices(species=species, words=words))
    left_out = sum(each.rows for each in reading.left_out if each.reason != "Another species")
    assert sum(cull.whole for cull in reading.records.culls) + left_out == rows
