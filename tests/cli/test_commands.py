import json
import subprocess
import sys
from pathlib import Path

import pytest

from app.files.formats.tidy import to_csv
from simcore import caithness
from tests.given import CSV, shared
from tests.published import MO1


def test_read_prints_tidy_csv(hindsight):
    assert hindsight("read glen.csv").out == CSV


def test_the_demo_is_the_published_table():
    assert to_csv(caithness.RECORDS) == shared("data/series/caithness.csv").read_text()


def test_fit_prints_a_table_or_a_json_line_for_each_file(hindsight):
    assert "2021" in hindsight("fit glen.csv --area 40").out
    lines = hindsight("fit glen.csv glen.csv --area 40 --simulations 300 --json").out.splitlines()
    assert [json.loads(line)["simulations"] for line in lines] == [300, 300]


def test_the_command_and_the_api_give_caithness_the_same_future(hindsight, client):
    Path("caithness.csv").write_text(to_csv(caithness.RECORDS))
    Path("plan.json").write_text(json.dumps(MO1))
    printed = json.loads(hindsight("project caithness.csv --area 919 --plan plan.json --json").out)
    estate = client.post("/api/v1/demo").json()["id"]
    served = client.post(f"/api/v1/estates/{estate}/projections", json=MO1).json()
    assert printed["years"] == served["years"]


def test_with_no_file_years_count_from_zero(hindsight):
    Path("plan.json").write_text('{"years": 2}')
    printed = json.loads(hindsight("project --plan plan.json --area 10 --json").out)
    assert [year["year"] for year in printed["years"]] == [0, 1, 2]
    assert "Hinds shot" in hindsight("project --plan plan.json --area 10").out


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("fit glen.csv", "--area: The hill model needs the area"),
        ("fit glen.csv --area 40 --simulations 100001", "the limit is 100,000"),
        ("fit glen.csv --area 40 --method guess", '--method: "guess" is not one of'),
        ("fit absent.csv --area 40", "absent.csv: No such file"),
        ("fit culls.csv --area 40", "culls.csv: There is no count"),
        ("read bad.csv", 'bad.csv: Row 3, "count_hinds": "23o" is not a number'),
        ("project --area 40 --plan glen.csv", "glen.csv: This is not JSON"),
        ("project --area 40 --plan rate.json", "rate.json: cull.0.rate"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(hindsight, line, says):
    Path("bad.csv").write_text(CSV.replace("236", "23o"))
    Path("culls.csv").write_text("year,cull_total\n2020,5\n")
    Path("rate.json").write_text('{"years": 5, "cull": [{"of": "hinds", "rate": 2}]}')
    result = hindsight(line)
    assert (result.status, result.out) == (2, "")
    assert says in result.err


def test_help_loads_no_heavy_module():
    code = "import sys, app.cli; print({'numpy', 'fastapi', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(("at_most", "reachable"), [(500, True), (5, False)])
def test_find_exits_0_and_its_plan_runs_as_it_stands(hindsight, at_most, reachable):
    goal = {"kind": "hind_target", "hinds": 180, "by": 2024, "years": 5, "at_most": at_most}
    Path("goal.json").write_text(json.dumps(goal))
    herd = "glen.csv --area 40 --simulations 500"
    assert "2021/22" in hindsight(f"find {herd} --goal goal.json").out
    result = hindsight(f"find {herd} --goal goal.json --json")
    found = json.loads(result.out)
    assert (result.status, found["reachable"]) == (0, reachable)
    Path("plan.json").write_text(json.dumps(found["plan"]))
    assert (
        json.loads(hindsight(f"project {herd} --plan plan.json --json").out) == found["projection"]
    )


@pytest.mark.parametrize(
    "name",
    [
        "group-minutes.csv",
        "long-form.tsv",
        "norwegian.csv",
        "two-sheets.xlsx",
        "years-across.csv",
        "larder-book.csv",
    ],
)
def test_read_prints_each_sheet_as_expected(hindsight, name):
    expected = "larder-expected.csv" if "larder" in name else "expected.csv"
    Path(name).write_bytes(shared(f"data/sheets/{name}").read_bytes())
    assert hindsight(f"read {name}").out == shared(f"data/sheets/{expected}").read_text()


def test_a_question_is_refused_with_the_flag_that_settles_it(hindsight):
    Path("a.csv").write_text("Year,Stags\n2020,5\n2020,6\nTotal,11\n")
    assert "--kind with one of: counts, culls" in hindsight("read a.csv").err
    assert "rows 2 and 3" in hindsight("read a.csv --kind culls").err
    result = hindsight("read a.csv --kind culls --answer 2020=3")
    assert result.out == "year,cull_stags\n2020,6\n"
    assert "A total or an average: 1 row (row 4)" in result.err


def test_ages_are_printed_on_request_or_from_a_tidy_file(hindsight):
    Path("a.csv").write_text("Season,Sex,Age\n2020,Stag,6\n")
    detailed = "year,cull_stags,cull_hinds,cull_calves,cull_stags_aged_6\n2020,1,0,0,1\n"
    Path("b.csv").write_text(detailed)
    assert "aged" not in hindsight("read a.csv").out
    assert hindsight("read a.csv --details").out == hindsight("read b.csv").out == detailed


def test_fit_passes_on_the_readers_warnings(hindsight):
    Path("a.csv").write_text(CSV.replace("236", "c. 236"))
    printed = json.loads(hindsight("fit a.csv --area 40 --simulations 300 --json").out)
    assert printed["warnings"][0]["code"] == "marked"


def test_a_published_model_runs_on_the_users_own_colonies(hindsight, tmp_path):
    (tmp_path / "plan.json").write_text('{"years": 2}')
    colonies = [{"name": "Skerry", "start": 50, "capacity": 60}]
    (tmp_path / "own.json").write_text(json.dumps({"colonies": colonies}))
    line = "project --model seal --plan plan.json --tables own.json --simulations 20"
    first = json.loads(hindsight(f"{line} --json").out)["years"][0]
    assert {group: each["mean"] for group, each in first["herd"].items()} == {
        "Skerry": 50,
        "total": 50,
    }
    assert "quasi-extinction" in hindsight(line).out
    refused = hindsight("project glen.csv --model seal --plan plan.json")
    assert (refused.status, "cannot learn from records" in refused.err) == (2, True)
