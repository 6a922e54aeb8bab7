"""Files that invite a wrong number. Each gives the right records, or a question."""

import random

import pytest

from app.files.formats.tidy import to_csv
from app.files.reader import read
from app.files.reading import Choices
from simcore import Records
from tests.files.making import text, workbook
from tests.given import shared

SHOT = [(2021, 40, 55, 20), (2022, 42, 61, 24)]
HEAD, BODY = "Culls|Season,Stags,Hinds,Calves", "2021/22,40,55,20|2022/23,42,61,24"


def reading(rows, **choices):
    return read(text(rows), "a", Choices(**choices))


def found(rows, **choices):
    result = reading(rows, **choices)
    assert result.records, (result.faults, result.questions)
    return result.records


def by_class(tallies):
    return [(each.year, *each.by_kind) for each in tallies]


def observed(rows, **choices):
    return [each.model_dump(exclude_none=True) for each in found(rows, **choices).observations]


@pytest.mark.parametrize(
    "rows",
    [
        "Culls|Season,Class,Beasts|2021/22,Stags,40|,Hinds,55|,Calves,20|"
        "2022/23,Stags,42|,Hinds,61|,Calves,24",
        "Culls|Season,Stags by day,Stags at night,Hinds by day,Hinds at night,Calves|"
        "2021/22,30,10,50,5,20|2022/23,40,2,60,1,24",
        "Culls|Season,Stags,Stags OOS,Hinds,Calves,Total|2021/22,30,10,55,20,115|"
        "2022/23,40,2,61,24,127",
        "Culls|Season,Stags,of which stags out of season,Hinds,Calves|2021/22,40,10,55,20|"
        "2022/23,42,2,61,24",
        "Culls|Season,Stags,Stags (Macrae),Hinds,Calves,Total|2021/22,30,10,55,20,115|"
        "2022/23,40,2,61,24,127",
        "Culls|Season,Stags,Stags (wish),Hinds,Hinds (wish),Calves|2021/22,40,1,55,1,20|"
        "2022/23,42,2,61,2,24|2023/24,,3,,3,",
        "Culls|Season,Class,In season,Out of season|2021/22,Stags,30,10|2021/22,Hinds,50,5|"
        "2021/22,Calves,20,0|2022/23,Stags,42,|2022/23,Hinds,60,1|2022/23,Calves,24,0",
        "Culls|Season,Young stags,Mature stags,Stags in season,Stags out of season,Hinds,Calves|"
        "2021/22,15,25,30,10,55,20|2022/23,20,22,40,2,61,24",
        f"{HEAD},|2021/22,40,55,20,Achieved|2022/23,42,61,24,Achieved|2023/24,9,9,9,Plan",
        f"{HEAD},Notes|2021/22,40,55,20,Target met|2022/23,42,61,24,|2023/24,9,9,9,Proposed",
        f"{HEAD}|{BODY}|Targets|2023/24,9,9,9",
        f"{HEAD}|{BODY}|2023/24 target,9,9,9",
        "Culls|12 months to March,Stags,Hinds,Calves|2022,40,55,20|2023,42,61,24",
        "Culls|Y/E March,Stags,Hinds,Calves|2022,40,55,20|2023,42,61,24",
        "Cull for the year ending 31 March|Year,Stags,Hinds,Calves|2022,40,55,20|2023,42,61,24",
        "Culls|Year,Beat,Stags,Hinds,Calves|2021,East,10,25,5|2021,West,30,30,15|"
        "2021,Glen More,40,55,20|2022,East,12,31,4|2022,West,30,30,20|2022,Glen More,42,61,24",
        f"{HEAD},Road kill,Poached,Total|2021/22,40,55,20,3,1,119|2022/23,42,61,24,2,0,129",
        "Culls|Season,Ground,Stags,Hinds,Calves|2021/22,Hill,30,50,20|2021/22,Forestry,10,5,0|"
        "2022/23,Hill,42,61,24",
        "Hill cull|Season,Stags,Hinds,Calves|2021/22,30,50,20|2022/23,40,60,24||"
        "Woodland cull|Season,Stags,Hinds,Calves|2021/22,10,5,0|2022/23,2,1,0",
        "Culls|,Stags,,,Hinds,,,Calves|Season,Quota,Shot,+/-,Quota,Shot,+/-,|"
        "2021/22,45,40,-5,60,55,-5,20|2022/23,45,42,-3,60,61,1,24",
        f"Season,S shot,H shot,C shot|{BODY}",
        f"{HEAD},Calves/hind,Hind equivalents|2021/22,40,55,20,0.36,80.5|"
        "2022/23,42,61,24,0.39,90.5",
    ],
)
def test_the_cull_is_read_with_no_question(rows):
    records = found(rows)
    assert by_class(records.culls) == SHOT
    assert [cull.whole for cull in records.culls] == [115, 127]
    assert (records.counts, [o for o in records.observations if o.kind != "losses"]) == ((), [])


@pytest.mark.parametrize(
    ("rows", "choices"),
    [
        (
            "Season,Class,Tally|2021/22,Stags,40|2021/22,Hinds,55|2021/22,Calves,20|"
            "2022/23,Stags,42|2022/23,Hinds,61|2022/23,Calves,24",
            {"columns": {"tally": "cull_total"}},
        ),
        (
            "Culls|Season,Stags (Jim),Stags (Al),Hinds (Jim),Hinds (Al),Calves (Jim),Calves (Al)|"
            "2021/22,30,10,50,5,20,0|2022/23,40,2,60,1,20,4",
            {"estate": "all"},
        ),
        (
            "Culls|Season,Stags (Jim),Stags (Al),Hinds (Jim),Hinds (Al),Calves|"
            "2021/22,30,10,50,5,20|2022/23,40,2,60,1,24",
            {"answers": {"cull_stags": "add"}},
        ),
        (
            "Culls|Season,Stags (Jim),Stags (Al),Hinds,Calves|2021/22,30,10,55,20|"
            "2022/23,40,2,61,24",
            {"answers": {"cull_stags": "add"}},
        ),
        (
            "Season,Stag hopes,Hind hopes,Stags shot,Hinds shot,Calves shot|2021/22,1,2,40,55,20|"
            "2022/23,1,2,42,61,24",
            {"words": {"hopes": "ignore"}},
        ),
        (f"Culls|Season,Stags (net),Hinds (net),Calves (net)|{BODY}", {"words": {"net": "record"}}),
        (
            f"{HEAD},Status|2021/22,40,55,20,Final|2022/23,42,61,24,Final|2023/24,9,9,9,Pencilled",
            {"words": {"pencilled": "ignore"}},
        ),
        (
            "Culls|Season,Stags,Stags at night,Hinds,Hinds at night,Calves|2021/22,30,10,50,5,20|"
            "2022/23,40,2,60,1,24",
            {"answers": {"cull_stags-parts": "extra"}},
        ),
        (
            "Culls|Estate,Year,Stags,Hinds,Calves|Glen,2021,30,50,20|Ben,2021,10,5,0|"
            "Glen,2022,42,61,24",
            {"estate": "all"},
        ),
    ],
)
def test_one_answer_settles_what_is_in_doubt(rows, choices):
    asking = reading(rows)
    assert (asking.records, [question.answer for question in asking.questions]) == (None, [None])
    records = found(rows, **choices)
    assert (by_class(records.culls), records.counts) == (SHOT, ())


@pytest.mark.parametrize(
    ("rows", "shot"),
    [
        (
            "Date,Sex|25/10/22,Hind with calf|26/10/22,Hind - not in calf|26/10/22,Calf (hind)",
            (0, 2, 1),
        ),
        ("Date,Sex,Age|25/10/22,Hind,M|26/10/22,F,A|26/10/22,Stag,Y|27/10/22,M,C", (1, 2, 1)),
        ("Date,Sex,Fawn|25/10/22,F,yes|26/10/22,M,yes|27/10/22,F,no|27/10/22,M,", (1, 1, 2)),
        ("Date,Male,Female,Calf|25/10/22,✓,,|26/10/22,,✓,|27/10/22,,✓,✓", (1, 1, 1)),
        (
            "Date,Sex,Remarks|25/10/22,Hind,Hit by a car|26/10/22,Hind,Shot by the road|"
            "27/10/22,Stag,winter kill|28/10/22,Stag,Poor",
            (1, 1, 0),
        ),
        ("Date,Sex,Adult?|25/10/22,M,Y|26/10/22,F,N|27/10/22,F,Y", (1, 1, 1)),
        (
            "Date,Sex,Stalker,Kg|25/10/22,Hind,RTA,|26/10/22,Hind,,found dead|27/10/22,Stag,Al,",
            (1, 0, 0),
        ),
        ("Date,Sex,Corrie|25/10/22,Hind,Road end|26/10/22,Stag,Dead Man's Gully", (1, 1, 0)),
        ("Date,Sex,Found dead?|25/10/22,Hind,Y|26/10/22,Hind,N|27/10/22,Stag,", (1, 1, 0)),
    ],
)
def test_a_larder_book_counts_only_what_was_shot_and_as_what_it_was(rows, shot):
    assert by_class(found(rows).culls) == [(2022, *shot)]


@pytest.mark.parametrize(
    "rows",
    [
        "Date,Type|25/10/22,Hind|26/10/22,Doe",
        "Culls|Year,Stags,Hinds,Bucks,Does|2022,1,2,3,4",
        "Date,Sex|25/10/22,Hind + calf|26/10/22,Stag",
        "Date,Sex,Calf?|25/10/22,F,Y|26/10/22,F,N",
        "Date,Sex,Notes|25/10/22,Hind,dead calf nearby|26/10/22,Stag,",
        "Culls|Date,Stag,Hind|25/10/22,98,|26/10/22,,48|27/10/22,,51",
        f"{HEAD},Total|2021/22,40,55,20,125|2022/23,42,61,24,137",
        "Season,Class,Sold,Kg|2021/22,Stags,40,3600|2021/22,Hinds,55,2500",
        "Counts|Year,Beat,Stags,Hinds|2022,N,10,20|2022,S,30,40|2022,Glen,41,60",
        "Year,Beasties|2022,10",
        "Proposed cull|Year,Stags,Hinds|2022,1,2",
    ],
)
def test_what_cannot_be_told_is_asked(rows):
    result = reading(rows)
    assert (result.records, result.faults, len(result.questions)) == (None, [], 1)


COUNTED = [(2021, 400, 600, 210), (2022, 425, 601, 197)]


@pytest.mark.parametrize(
    "rows",
    [
        "Year,,Stags,Hinds,Calves|2021,Spring herd,400,600,210|,Summer herd,505.5,705.5,247|"
        ",Cull,40,55,20|,Deaths,9,9,9|,Immigration,1,1,0|2022,Spring herd,425,601,197|"
        ",Summer herd,523,700,245|,Cull,42,61,24",
        "2021,Stags,Hinds,Calves|Spring population,400,600,210|Summer population,505,705,247|"
        "Cull,40,55,20||2022,Stags,Hinds,Calves|Spring population,425.2,600.8,197|"
        "Summer population,523,700,245|Cull,42,61,24",
        "Model,Stags,Hinds,Calves|2021|Spring count,400,600,210|Cull,40,55,20|Mortality,9,9,9|"
        "2022|Spring count,425,601,197|Cull,42,61,24",
        ",2021,2022|Spring population|Stags,400,425|Hinds,600,601|Calves,210,197|Summer population|"
        "Stags,505,523|Hinds,705,700|Calves,247,245|Cull|Stags,40,42|Hinds,55,61|Calves,20,24",
    ],
)
def test_a_population_model_gives_its_spring_herds_and_culls(rows):
    records = found(rows)
    assert (by_class(records.counts), by_class(records.culls)) == (COUNTED, SHOT)
    assert records.observations == ()
    assert "population_model" in [each.code for each in reading(rows).warnings]


@pytest.mark.parametrize(
    "rows",
    [
        "Season,Stags shot,Count date,Stags counted|2020/21,9,10/04/2021,400",
        "Season,Stags shot,Month of count,Stags counted|2020/21,9,March,400",
        "Season,Stags shot,End of season stag count|2020/21,9,400",
    ],
)
def test_a_count_that_ends_a_season_belongs_to_the_next_spring(rows):
    records = found(rows, answers={"dates": "day-first"})
    assert (records.culls[0].year, records.counts[0].year) == (2020, 2021)


def test_a_years_counts_by_other_methods_or_seasons_are_all_kept():
    records = found(
        "Counts|Year,When,How,Stags|2021,Summer,Drone,7|2021,Spring,Heli,5|2021,Spring,On foot,4"
    )
    assert [(c.stags, c.timing, c.method) for c in records.every_count] == [
        (5, "spring", "helicopter"),
        (7, "summer", "drone"),
        (4, "spring", "foot"),
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "Counts|Year,Stags,Hinds & calves|2021,100,250",
        "Counts|Year,Stags,Hinds/calves|2021,100,250",
        "Counts|Year,Stags,Unclassified|2021,100,250||Unclassified means hinds and calves",
    ],
)
def test_hinds_and_calves_may_be_counted_together(rows):
    [count] = found(rows).counts
    assert (count.by_kind, count.unclassified) == ((100, None, None), 250)
    assert count.unclassified_are == "hinds_and_calves"


INDEX = {"kind": "index", "year": 2021, "timing": "autumn", "series": "Seen on outings"}
NEW_KINDS = [
    (
        "Season,Hours,Bucks seen,Does seen,Deer per hour|2021/22,120.5,30,70,0.83",
        [INDEX | {"effort": 120.5, "stags": 30, "hinds": 70}],
    ),
    (
        "Deer seen|Date,Hours,Stags,Hinds|2021-10-25,2,1,4|2021-11-26,3,,|2022-02-14,2.5,0,3",
        [INDEX | {"effort": 7.5, "stags": 1, "hinds": 7}],
    ),
    (
        "Summer sample|Year,Hinds,Calves,Calves per 100 hinds|2021,1200,540,45",
        [{"kind": "sample", "year": 2021, "timing": "summer", "hinds": 1200, "calves": 540}],
    ),
    (
        "Year,Calf:hind ratio|2021,0.35",
        [{"kind": "sample", "year": 2021, "timing": "spring", "calves_per_100_hinds": 35}],
    ),
    (
        "Deer found dead|Date,Sex|2021-12-25,Stag|2022-05-20,Calf|2022-02-14,Hind",
        [{"kind": "deaths", "year": 2021, "stags": 1, "hinds": 1, "calves": 1}],
    ),
    (
        "Season,Hinds found dead,RTA,Poached|2021/22,4,2,1",
        [
            {"kind": "deaths", "year": 2021, "hinds": 4},
            {"kind": "losses", "year": 2021, "total": 3},
        ],
    ),
    (
        "year,index_effort,index_total,deaths_total|2021,120.5,1200,n/a",
        [INDEX | {"effort": 120.5, "total": 1200}],
    ),
]


@pytest.mark.parametrize(("rows", "expected"), NEW_KINDS)
def test_the_other_kinds_of_record_are_read_however_they_were_saved(rows, expected):
    assert observed(rows) == expected
    records = found(rows)
    commas = [[cell.replace(".", ",") for cell in row.split(",")] for row in rows.split("|")]
    for content in (
        text(commas, ";", "cp1252"),
        text(f"Glen More||{rows}||", "\t", "utf-16"),
        text(rows.replace("|", "||")),
        workbook({"Sheet1": rows}),
    ):
        assert read(content, "a").records == records, content


@pytest.mark.parametrize(
    ("rows", "choices", "code"),
    [
        (f"{HEAD}|{BODY}", {"answers": {"2021": "add"}}, "answer_not_used"),
        (f"{HEAD}|{BODY}", {"words": {"kits": "calves"}}, "answer_not_used"),
        (f"{HEAD}|{BODY}", {"estate": "Glen"}, "answer_not_used"),
        (f"{HEAD}|{BODY}|Total,92,116,44", {}, "total_differs"),
        ("Culls|Year,Beat,Stags|2021,East,1|2021,West,2|2021,Total,30", {}, "total_differs"),
        (f"{HEAD}|{BODY}|2023/24,41,600,20|2024/25,40,60,20", {}, "odd_reading"),
    ],
)
def test_what_does_not_fit_draws_a_warning(rows, choices, code):
    assert code in [each.code for each in reading(rows, **choices).warnings]
    assert not reading(f"{HEAD}|{BODY}|Total,82,116,44").warnings


def test_a_season_that_is_marked_as_going_on_is_incomplete():
    culls = found(f"{HEAD}|2021/22,40,55,20|2022/23 (to date),42,61,24").culls
    assert [cull.complete for cull in culls] == [True, False]


def test_every_column_of_numbers_is_used_or_has_a_reason():
    columns = reading(f"{HEAD},Hind target,Venison income|2021/22,40,55,20,60,9000").columns
    assert [bool(each.reason) for each in columns] == [False] * 4 + [True] * 2


def untidy(rng, truth):
    """`truth` has stags, hinds and calves by year. It is written with decoys and subtotals."""
    words = rng.choice(
        [("Stags", "Hinds", "Calves"), ("Bucks", "Does", "Fawns"), ("St", "Hd", "Cf")]
    )
    halves = rng.choice([None, ("in season", "out of season"), ("hill", "woodland"), ("xa", "xb")])
    decoy = rng.choice([None, "target", "agreed", "(wish)", "per km2", "last year", "sold"])
    beats = rng.choice([None, ("East", "West")])
    whole, year_of = (
        rng.choice([None, "Total", "Whole estate", "Glen More"]),
        rng.choice(
            [
                ("Season", lambda y: f"{y}/{y - 1999}"),
                ("Year", str),
                ("Year to 31 March", lambda y: y + 1),
            ]
        ),
    )
    columns = [(f"{w} {h}".strip(), k, h) for k, w in enumerate(words) for h in halves or [""]]
    columns += [(f"{w} {decoy}", None, "") for w in words[: rng.randint(1, 3)]] if decoy else []
    rng.shuffle(columns)
    extras = rng.sample(["Total", "RTA", "Rainfall", "Notes"], rng.randint(0, 3))

    def row(year, beat, numbers):
        def part(k, half):
            first = numbers[k] // 3
            return numbers[k] if not half else first if half == halves[0] else numbers[k] - first

        cells = [rng.randint(1, 99) if k is None else part(k, half) for _, k, half in columns]
        roads = rng.randint(1, 9) * ("RTA" in extras)
        more = {
            "Total": sum(numbers) + roads,
            "RTA": roads,
            "Rainfall": rng.randint(900, 999),
            "Notes": "12 missed",
        }
        return [year_of[1](year), *([beat] if beats else []), *cells, *map(more.get, extras)]

    rows = [
        ["Cull returns"],
        [year_of[0], *(["Beat"] if beats else []), *(c[0] for c in columns), *extras],
    ]
    for year, numbers in truth.items():
        east = [3 * rng.randint(1, n // 3 - 1) for n in numbers]
        parts = [east, [n - e for n, e in zip(numbers, east, strict=True)]]
        rows += [row(year, *each) for each in zip(beats, parts, strict=True)] if beats else []
        rows += [row(year, whole, numbers)] if whole or not beats else []
    if rng.random() < 0.5:
        rows.append([f"{year_of[1](2024)} (planned)", *row(2024, "East", [30, 30, 30])[1:]])
    return text([*rows, [], ["Typed up on 3 May"]], rng.choice(",;\t"))


def test_an_untidy_file_gives_its_records_or_a_question_and_never_other_numbers():
    rng, read_outright = random.Random(0), 0
    for _ in range(300):
        truth = {year: [rng.randint(12, 99) for _ in range(3)] for year in range(2019, 2022)}
        result = read(content := untidy(rng, truth), "a")
        if result.records:
            read_outright += 1
            culls = [(c.year, *c.by_kind, c.whole) for c in result.records.culls]
            assert culls == [(y, *n, sum(n)) for y, n in truth.items()], content.decode()
            assert not result.records.counts, content.decode()
        else:
            assert result.questions, (result.faults, content.decode())
    assert read_outright > 150


FLAGS = {
    "larder-roe-among-red": {"species": "Red deer"},
    "row-with-no-estate": {"estate": "Corran"},
    "group-total-row": {"estate": "Group total"},
}


def test_the_public_cases_read_as_expected_with_no_question():
    expectations = sorted(shared("data/sheets/misread").glob("*.expected.csv"))
    assert len(expectations) > 20
    for expected in expectations:
        name = expected.name.partition(".")[0]
        content = expected.with_name(f"{name}.csv").read_bytes()
        records = read(content, name, Choices(**FLAGS.get(name, {}))).records
        culls = [c.model_dump(exclude={"ages", "milk_hinds"}) for c in records.culls]
        assert to_csv(Records(counts=records.counts, culls=culls)) == expected.read_text(), name


def test_a_sheet_of_mixed_records_reads_as_its_json_twin():
    sheet, twin = (shared(f"data/wrong-answers/mixed-methods.{s}") for s in ("csv", "json"))
    assert read(sheet.read_bytes(), "a").records == Records.model_validate_json(twin.read_bytes())
