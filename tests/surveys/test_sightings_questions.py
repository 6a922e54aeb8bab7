"""Files of sightings that can be read in more than one way."""

import random

import pytest

from app.files.formats.blocks import read_blocks
from app.files.formats.sightings import choices_from, read_sightings
from app.files.formats.transects.asking import Unsettled
from simcore import InputError
from tests.forms import fields, words
from tests.surveys.made_up import two_years_of_two_species


def read(rows, *answers, species=None):
    content = rows.replace("|", "\n").encode()
    return read_sightings(content, "s.csv", choices_from(species, answers))[0]


def lines(survey):
    return {t.label: (t.length_km, [s.distance for s in t.sightings]) for t in survey.transects}


def asked(rows, *answers, **given):
    with pytest.raises(Unsettled) as raised:
        read(rows, *answers, **given)
    return {question.field: list(question.options) for question in raised.value.open}


def warned(survey):
    return {warning.code: warning.message for warning in survey.warnings}


SPECIES = "Line,Effort,Distance,Species|A,2,10,Red|A,2,20,roe deer|B,3,30,Roe|C,4,,|A,2,40,RED DEER"


@pytest.mark.parametrize("heading", ["Species", "Spp.", "Wildart", "What", ""])
def test_one_species_is_chosen_and_every_line_keeps_its_effort(heading):
    rows = SPECIES.replace("Species", heading)
    assert asked(rows) == {"species": ["Red deer", "Roe deer", "all"]}
    assert lines(read(rows, species="red")) == {"A": (2, [10, 40]), "B": (3, []), "C": (4, [])}
    together = read(rows, species="all together")
    assert (len(together.sightings), list(warned(together))) == (4, ["species_pooled"])


def test_species_may_each_have_a_column():
    rows = "Line,Effort,Distance,Red stags,Red hinds,Roe|A,2,10,1,4,|A,2,20,,,2|B,3,30,0,0,1"
    [red] = read(rows, species="Red deer").sightings
    assert (red.distance, red.size, red.stags) == (10, 5, 1)
    assert [each.size for each in read(rows, species="Roe").sightings] == [2, 1]


def test_a_red_fox_is_not_a_red_deer_and_a_missing_species_is_asked_again():
    assert asked(SPECIES + "|B,3,5,Red fox", species="Sika")["species"][:2] == [
        "Red deer",
        "Red fox",
    ]


def test_a_sighting_with_no_species_is_asked_about():
    rows = SPECIES + "|A,2,50,"
    assert list(asked(rows, species="red")) == ["answers.no_species"]
    assert lines(read(rows, "no_species=above", species="red"))["A"] == (2, [10, 40, 50])
    assert lines(read(rows, "no_species=leave-out", species="red"))["A"] == (2, [10, 40])


TWICE = "Line,Effort,Distance,{0}|A,2,10,{1}|B,3,20,{1}|A,2,30,{2}|A,2,35,{2}|B,3,,{2}|C,4,,"


@pytest.mark.parametrize(
    ("column", "surveys"),
    [
        (("Date", "14/03/2023", "12/03/2024 06:30"), ["2023", "2024"]),
        (("Walked on", "3/14/2023", "3/15/2023"), ["2023-03-14", "2023-03-15"]),
        (("SurveyID", "S9", "S10"), ["S9", "S10"]),
        (("Visit no.", "1", "2"), ["1", "2"]),
        (("When", "Autumn", "Spring"), ["Autumn", "Spring"]),
        (("Ano", "2022/23", "2023/24"), ["2022/23", "2023/24"]),
    ],
)
def test_lines_walked_twice_are_one_survey_or_two(column, surveys):
    rows = TWICE.format(*column)
    assert asked(rows) == {"answers.survey": [*surveys, "repeat-visits", "effort-covers-all"]}
    second = read(rows, f"survey={surveys[1]}")
    assert lines(second) == {"A": (2, [30, 35]), "B": (3, []), "C": (4, [])}
    assert not second.warnings
    covered = lines(read(rows, "survey=effort-covers-all"))
    assert covered == {"A": (2, [10, 30, 35]), "B": (3, [20]), "C": (4, [])}
    both = lines(read(rows, "survey=repeat-visits", "missing_visits=walked"))
    assert both == {"A": (4, [10, 30, 35]), "B": (6, [20]), "C": (8, [])}


def test_different_lines_on_different_days_need_no_question():
    rows = (
        "Line,Effort,Distance,Date,Time|A,2,10,1/3/2023,06:10|A,2,9,1/3/2023,06:40|B,3,5,2/3/2023,"
    )
    assert not read(rows).warnings
    assert list(warned(read(rows.replace("2/3/2023", "2/3/2024")))) == ["surveys_pooled"]


def test_a_survey_of_several_days_is_offered_whole_and_then_its_visits():
    rows = (
        "Line,Effort,Distance,Date|A,2,1,2023-03-01|B,3,2,2023-03-02|A,2.5,3,2023-04-01|"
        "B,3,4,2023-04-02|A,2,5,2024-03-01|B,3,6,2024-03-02"
    )
    assert asked(rows)["answers.survey"][:2] == ["2023", "2024"]
    assert asked(rows, "survey=2023")["answers.visit"][0] == "2023-03-01 to 2023-03-02"
    both = read(rows, "survey=2023", "visit=repeat-visits")
    assert lines(both) == {"A": (4.5, [1, 3]), "B": (6, [2, 4])}


def test_a_line_with_no_row_in_the_chosen_survey_may_have_been_walked():
    rows = "Line,Effort,Distance,Year|A,2,10,2023|B,3,20,2023|A,2,30,2024"
    assert list(asked(rows, "survey=2024")) == ["answers.missing_lines"]
    assert lines(read(rows, "survey=2024", "missing_lines=walked")) == {
        "A": (2, [30]),
        "B": (3, []),
    }
    assert lines(read(rows, "survey=2024", "missing_lines=not-walked")) == {"A": (2, [30])}


def test_a_visit_on_which_only_another_species_was_seen_still_counts():
    rows = "Line,Effort,Distance,Visit,Species|A,2,10,1,Red|A,2,20,2,Roe"
    assert lines(read(rows, "survey=repeat-visits", species="red")) == {"A": (4, [10])}


def test_a_column_of_the_number_of_visits_multiplies_effort_only_if_told_to():
    rows = "Line,Effort,Distance,No. of visits|A,2,10,3|B,3,20,2"
    assert list(asked(rows)) == ["answers.visits"]
    assert lines(read(rows, "visits=repeat-visits")) == {"A": (6, [10]), "B": (6, [20])}
    assert lines(read(rows, "visits=effort-covers-all")) == {"A": (2, [10]), "B": (3, [20])}


def test_unused_numbers_are_named_and_can_be_given_a_role():
    rows = "Line,Effort,Distance,Beasts,Note|A,2,10,7,mist|A,2,20,3,"
    assert warned(read(rows)) == {"unused_columns": 'The numbers under "Beasts" were not used.'}
    assert [each.size for each in read(rows, "columns.beasts=size").sightings] == [7, 3]
    assert not read(rows, "columns.Beasts=ignore").warnings


@pytest.mark.parametrize("answer", ["survey=2023", "columns.nothing=ignore", "species=Roe"])
def test_an_answer_that_matches_nothing_draws_a_warning(answer):
    message = warned(read("Line,Effort,Distance|A,2,10", answer))["unused_answer"]
    assert answer.partition("=")[0] in message


def test_a_second_table_of_sightings_is_not_passed_over_in_silence():
    table = "<table><tr><td>Line<td>Effort<td>Distance<tr><td>A<td>2<td>10</table>"
    assert list(warned(read(table * 2))) == ["unused_sheets"]


def test_the_api_takes_answers_as_fields(client, estate):
    def send(**data):
        files = {"file": ("s.csv", two_years_of_two_species())}
        return client.post(f"{estate}/transect-surveys", files=files, data=data)

    assert "answer as survey=… with one of: 2022, 2023" in send(species="red").text
    made = send(species="red", key="half-normal", answer=["survey=2022", "x=y"]).json()
    kept = client.get(f"{estate}/transect-surveys/{made['id']}").json()
    assert (kept["year"], kept["estimate"]["warnings"][0]["code"]) == (2022, "unused_answer")


def test_the_page_asks_without_needing_the_file_again(client, estate):
    tab = f"{estate.removeprefix('/api/v1')}/surveys"
    typed = fields(client.get(tab)) | {"key": "half-normal"}
    del typed["file"]
    files = {"file": ("s.csv", two_years_of_two_species())}
    page = client.post(f"{tab}/transects", files=files, data=typed)
    assert "Which species?" in words(page)
    page = client.post(f"{tab}/transects", data=fields(page) | {"species": "Roe deer"})
    slip = {"answers.survey": "2022", "truncate": "0.01"}
    page = client.post(f"{tab}/transects", data=fields(page) | slip)
    assert "Too few sightings" in words(page)
    done = client.post(
        f"{tab}/transects", data=fields(page) | {"truncate": ""}, follow_redirects=True
    )
    assert "s.csv (2022). Chosen from the file: Roe deer, 2022." in words(done)
    assert client.post(f"{tab}/transects", data=fields(page)).status_code == 404


SOUND = [
    "Region,Area,Line,Effort,Distance,Size,Stags,Species,Date,Visits|N,9,A,2,10,3,1,Red,1/3/2023,2|"
    "N,9,B,3,25,1,0,Roe,2/3/2023,2|N,9,A,2,40,2,2,Red,1/3/2024,2|S,4,A,1,,,,,,1",
    "Line,Effort,distbegin,distend,Band,Red,Roe|A,2,0,50,0-50,1,|A,2,50,100,51-100,,2|B,1,,,,,",
    "Block,Region,Area (ha),Year,Count,Cull,CV|A,N,900,2020,300,40,0.1|A,N,900,2021,320,45,|"
    "B,S,500,2020,100,10,",
]
ODD = '|-1|0|1e999|1e300|1e-320|nan|Total|0-0|>5|9-3|1,2,3-4|²|٣|31/02/2023|Red|"|\0|' + "9" * 400


@pytest.mark.parametrize("rows", SOUND, ids=["sightings", "bands", "blocks"])
def test_damaged_files_get_only_clear_refusals(rows):
    rng, outcomes = random.Random(0), set()
    answers = ["survey=repeat-visits", "missing_visits=walked", "visits=repeat-visits"]
    for _ in range(400):
        grid = [row.split(",") for row in rows.split("|")]
        for _ in range(rng.randint(0, 3)):
            row = rng.choice(grid)
            row[rng.randrange(len(row))] = rng.choice(rng.choice([ODD.split("|"), *grid]))
        content = bytearray("\n".join(map(",".join, grid[: rng.randint(1, 12)])).encode())
        if rng.random() < 0.3:
            at = rng.randrange(len(content))
            content[at : at + rng.randint(0, 9)] = rng.randbytes(rng.randint(0, 3))
        given = [rng.choice([answers[0], "survey=2024"]), *answers[1:], "missing_lines=walked"]
        try:
            if rows.startswith("Block"):
                read_blocks(bytes(content), "s.csv", 2024)
            else:
                read_sightings(bytes(content), "s.csv", choices_from("red", given))
            outcomes.add("read")
        except InputError as refusal:
            outcomes.add(refusal.message[:5])
    assert outcomes == {"read", "s.csv"}
