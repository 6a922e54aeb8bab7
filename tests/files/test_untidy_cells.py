"""Headings, cells and remarks as people write them."""

import pytest

from app.files.reader import read, read_each
from simcore import Cull
from tests.files.making import text


def reading(rows):
    return read(text(rows), "a")


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(("how", "kept"), [("shot", "culls"), ("counted", "counts")])
def test_young_beside_the_adults_are_calves(how, kept):
    found = reading(f"Year,Bucks {how},Does {how},Young {how}|2024,10,20,7|2025,10,21,8").records
    assert [(e.by_kind, e.total) for e in getattr(found, kept)] == [
        ((10, 20, 7), None),
        ((10, 21, 8), None),
    ]


def test_young_on_outings_are_calves():
    rows = "Year,Hours,Bucks seen,Does seen,Young seen|2024,50,10,20,7|2025,60,10,21,8"
    assert [each.calves for each in reading(rows).records.observations] == [7, 8]


def test_adults_beside_calves_are_asked_about_and_not_taken_for_the_total():
    result = reading("Year,Adults counted,Calves counted|2024,300,70|2025,310,75")
    assert (result.records, result.questions[0].field) == (None, "columns.adults_counted")


def test_a_total_under_its_classes_is_questioned():
    rows = "Year,Stags shot,Hinds shot,Total shot|2024,10,20,7|2025,10,21,8"
    assert any("less than its classes" in each.message for each in reading(rows).warnings)


@pytest.mark.parametrize(
    "hours", ["2h30", "2:30", "2 hrs 30 mins", "2.5 hours", "02:30:00", "2.5E+00"]
)
def test_hours_and_minutes(hours):
    rows = f"Date,Hours,Does seen|2023-11-02,{hours},4|2023-11-09,1,2"
    assert reading(rows).records.observations[0].effort == 3.5


def test_a_doubted_number_is_read_with_a_warning():
    result = reading("Year,Hinds counted|2024,345?|2025,350")
    assert (result.records.counts[0].hinds, codes(result)) == (345, ["marked"])


@pytest.mark.parametrize(
    ("remark", "complete", "warned"),
    [("to date", False, False), ("best to date", True, False), ("north beat missed", True, True)],
)
def test_a_remark_can_leave_a_season_open_or_cast_doubt_on_a_count(remark, complete, warned):
    result = reading(f"Year,Hinds counted,Hinds shot,Notes|2024,340,50,|2025,350,20,{remark}")
    assert result.records.culls[1].complete == complete
    assert ("count_in_part" in codes(result)) == warned


def test_an_estate_is_one_with_or_without_the_word_and_brings_its_area():
    rows = "Estate,Area (ha),Year,Hinds shot|Ben,5200,2024,5|Ben Estate,,2025,6|Glen,800,2024,7"
    each = read_each(text(rows), "a")
    assert {name: (len(r.records.culls), r.area_km2) for name, r in each.items()} == {
        "Ben": (2, 52),
        "Glen": (1, 8),
    }


def test_rough_ages_are_named_and_the_young_alone_give_no_share_of_yearlings():
    deer = "|".join(f"2023-11-0{day},Hind,{age}" for day, age in enumerate(["1", "2", "4-5"], 1))
    result = reading(f"Date,Class,Age|{deer}")
    assert (codes(result), result.records.culls[0].sorts) == (["rough_ages"], {})
    sampled = Cull(year=2023, hinds=9, ages={"hinds": {1: 1, 2: 1, 7: 1}})
    assert sampled.sorts == {"yearling_hinds": (1, 2)}


def test_a_known_method_is_not_lost_among_unknown_ones():
    result = reading("Year,Method,Hinds counted|2022,Argo,300|2023,helicopter,350|2024,Argo,310")
    assert any('"Argo"' in each.text for each in result.questions)
