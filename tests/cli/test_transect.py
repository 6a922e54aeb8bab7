import json
from pathlib import Path

import pytest

from tests.given import shared
from tests.surveys.made_up import survey_csv, two_years_of_two_species


def test_json_gives_the_published_wren_estimate(hindsight):
    Path("wren.csv").write_bytes(shared("data/transects/wren.csv").read_bytes())
    done = hindsight("transect wren.csv --truncate 100 --key half-normal --area-unit ha --json")
    found = json.loads(done.out)
    wanted = {"n": 156, "aic": 1418.188, "p": 0.685, "density": 117.87}
    wanted |= {"cv": 0.1124, "low": 94.28, "high": 147.36, "abundance": 39.13}
    assert {name: found[name] for name in wanted} == pytest.approx(wanted, rel=1e-3)
    assert (done.status, done.err, found["key"]) == (0, "", "half-normal")


def test_the_table_has_each_region_and_class(hindsight):
    Path("deer.csv").write_text(survey_csv(transects=4))
    done = hindsight("transect deer.csv --key half-normal --size-bias --one-sided")
    assert all(row in done.out for row in ("North: stags", "South: other animals", "Overall"))
    assert "only 8 transects" in done.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("glen.csv", 'glen.csv: It has no "Sample.Label"'),
        ("deer.csv --key gamma", '--key: "gamma" is not one of'),
        ("deer.csv --truncate -5", "--truncate:"),
        ("deer.csv --truncate 0.5", "Too few sightings"),
        ("deer.csv --distance-unit miles", "--distance-unit:"),
    ],
)
def test_bad_input_exits_2_and_says_why(hindsight, line, message):
    Path("deer.csv").write_text(survey_csv(transects=4))
    done = hindsight(f"transect {line}")
    assert (done.status, done.out, message in done.err) == (2, "", True)


def test_the_command_names_its_flags_and_then_finds_the_plain_files_density(hindsight):
    Path("plain.csv").write_text(survey_csv(transects=4))
    Path("mixed.csv").write_text(two_years_of_two_species())
    refused = hindsight("transect mixed.csv")
    assert refused.status == 2
    assert "--species with one of: Red deer, Roe deer, all" in refused.err
    assert "--answer survey=… with one of: 2022, 2023, repeat-visits" in refused.err
    plain, mixed = (
        json.loads(hindsight(f"transect {line} --key half-normal --json").out)["density"]
        for line in ("plain.csv", "mixed.csv --species roe --answer survey=repeat-visits")
    )
    assert mixed == pytest.approx(plain)
