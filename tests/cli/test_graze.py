import json
import re
from pathlib import Path

from tests.given import ROOT
from tests.habitat.grounds import EXAMPLE, GLEN, VEGETATION


def test_the_example_in_the_docs_gives_json_and_a_table(hindsight):
    page = (ROOT / "docs" / "habitat.md").read_text()
    Path("hill.json").write_text(re.findall(r"```json\n(.*?)```", page, re.DOTALL)[0])
    today = json.loads(hindsight("graze hill.json --json").out)["years"][0]
    assert today.keys() >= {"year", "vegetation_ha", "heather_use", "hind_kg", "stag_kg"}
    assert today["vegetation_ha"] == VEGETATION
    assert hindsight("graze hill.json").out.startswith("The heather is holding. Guidance for")


def test_a_bad_habitat_exits_2_naming_the_file_and_the_cause(hindsight):
    Path("hill.json").write_text('{"vegetation_ha": {"wet_heath": -1}}')
    ran = hindsight("graze hill.json")
    assert ran.status == 2
    assert 'hill.json: vegetation_ha.wet_heath: "-1" cannot be negative' in ran.err


def test_project_takes_its_area_from_the_habitat_and_warns_if_they_differ(hindsight):
    Path("hill.json").write_text(json.dumps(EXAMPLE))
    Path("plan.json").write_text('{"years": 3}')
    line = "project --plan plan.json --habitat hill.json --simulations 50"
    start = json.loads(hindsight(f"{line} --json").out)["years"][0]
    assert (start["density"]["p50"], start["habitat"]["heather_ha"]["p50"]) == (10, 5500)
    ran = hindsight(f"{line} --area 120")
    assert "adds up to 10,000 ha, and the deer's range is 12,000 ha" in ran.err
    assert "This is indicative" in ran.out
    refused = hindsight(f"{line} --model seal")
    assert (refused.status, "--habitat: The habitat is that of red deer" in refused.err) == (
        2,
        True,
    )


def test_fit_is_unmoved_by_a_habitat_and_find_runs_with_it(hindsight):
    Path("hill.json").write_text(json.dumps(GLEN))
    Path("goal.json").write_text('{"kind": "hind_target", "hinds": 200, "by": 2024, "years": 4}')
    options = "glen.csv --area 40 --simulations 200 --json"
    assert hindsight(f"fit {options} --habitat hill.json").out == hindsight(f"fit {options}").out
    found = json.loads(hindsight(f"find {options} --goal goal.json --habitat hill.json").out)
    Path("plan.json").write_text(json.dumps(found["plan"]))
    again = json.loads(hindsight(f"project {options} --plan plan.json --habitat hill.json").out)
    assert found["projection"]["heather"]
    assert again["years"] == found["projection"]["years"]
