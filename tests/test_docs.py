"""The docs' examples run, and nothing that a user can set is missing from them."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from typer.main import get_command

from app.cli import app
from app.settings import Settings
from simcore import Plan, Records, Setup, build
from simcore.decisions.goals import GOAL
from simcore.engine.schedule import settable
from simcore.errors import SENTENCES
from simcore.models import MODELS, PUBLISHED
from tests.given import ROOT

PAGES = {
    path.name: path.read_text() for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
}
EVERYTHING = "\n".join(PAGES.values())


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def public_names():
    for name, command in get_command(app).commands.items():
        yield f"hindsight {name}"
        yield from (flag for each in command.params for flag in each.opts if flag.startswith("--"))
    yield from (f"HINDSIGHT_{name.upper()}" for name in Settings.model_fields)
    for model in MODELS:
        yield from (f"`{each.name}`" for each in settable(build(Setup(model=model, area_km2=1))))
    for source in (ROOT / "simcore").rglob("*.py"):
        named = re.findall(r'notice\(\s*f?"(\w+)', source.read_text())
        yield from (f"`{code}`" for code in named)


def test_every_sentence_that_is_asked_for_has_been_written():
    sources = [*(ROOT / "simcore").rglob("*.py"), *(ROOT / "app").rglob("*.py")]
    asked = {
        name
        for source in sources
        for name in re.findall(r'\b(?:notice|say)\(\s*"([\w.]+)"', source.read_text())
    }
    assert "old_count" in asked
    assert asked - SENTENCES.keys() == set()


def test_every_command_flag_setting_parameter_and_warning_is_in_the_docs():
    assert [name for name in public_names() if name not in EVERYTHING] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_between_pages_lead_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    links = re.findall(r"\]\((?!http)([^)#]+)", PAGES[page])
    assert [link for link in links if not (folder / link).exists()] == []


def test_the_example_plan_and_goals_are_valid():
    plan, goals = blocks("plans.md", "json")
    assert Plan.model_validate_json(plan).years == 30
    assert len([GOAL.validate_json(line) for line in goals.splitlines()]) == 4


def test_the_rest_example_projects_logs_a_deer_and_gets_the_advice(client):
    replies = []
    for line in blocks("api.md", "sh")[0].splitlines()[1:]:
        words = shlex.split(line)
        body = json.loads(words[-1]) if "--json" in words else None
        method = words[2] if words[1] == "-X" else "POST" if body else "GET"
        address = next(word for word in words if "$api" in word).replace("$api", "/api/v1")
        replies.append(client.request(method, address, json=body).raise_for_status().json())
    assert (replies[-3]["years"][-1]["year"], replies[-1]["so_far"]["hinds"]) == (2035, 1)


def test_the_python_example_finds_a_cull(capsys):
    exec(blocks("api.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("Shoot about")


def test_the_example_model_takes_plans_and_has_a_page(client, monkeypatch):
    exec(blocks("architecture.md", "python")[0], file := {})
    monkeypatch.setitem(PUBLISHED, "island", file["Island"])

    def totals(plan):
        years = client.post("/api/v1/models/island/projections", json={"plan": plan}).json()[
            "years"
        ]
        return [year["herd"]["total"]["mean"] for year in years]

    # 100 hinds add 70 calves to the 250 deer, and nine in ten live through the winter.
    assert totals({"years": 1, "deterministic": True}) == pytest.approx([250, 288])
    held = totals(client.get("/api/v1/models/island").json()["scenarios"][0])
    assert held[-1] == pytest.approx(held[0], rel=0.1)
    assert "Deer on an island" in client.get("/explore/island").raise_for_status().text


def test_the_example_records_are_valid():
    assert len(Records.model_validate_json(blocks("records.md", "json")[0]).observations) == 5


@pytest.mark.slow
def test_the_example_observation_goes_from_the_api_to_its_chart(tmp_path):
    """In a copy of simcore, changed just as the docs say."""
    shutil.copytree(ROOT / "simcore", tmp_path / "simcore")
    kinds = tmp_path / "simcore/observations"
    (kinds / "roars.py").write_text(blocks("architecture.md", "python")[1], "utf-8")
    listing = (kinds / "__init__.py").read_text("utf-8")
    added = "from simcore.observations.roars import Roars\nKinds = Roars | "
    (kinds / "__init__.py").write_text(listing.replace("Kinds = ", added), "utf-8")
    script = "from tests.example_observation import try_it; try_it()"
    path = {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | path, check=True)
