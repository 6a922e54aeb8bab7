"""Whatever a release offered is offered still."""

import pytest
import typer
from fastapi import FastAPI
from pydantic import create_model
from typer.main import get_command

from pinning import python_surface, surface
from pinning.promises import broken, gathered, lost
from simcore.engine.events import events_in


def test_every_route_field_page_flag_setting_and_python_name_is_still_there(release, client):
    now = surface.of(client.app, release.offered["imports"])
    assert list(broken(release.offered["surface"], now)) == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_module_imports_and_those_in_the_docs_keep_their_names(release):
    documented = {each.partition(":")[0] for each in release.offered["imports"]}
    for name, defined in release.offered["modules"].items():
        module = python_surface.imported(name)
        if name in documented:
            assert [each for each in defined if not hasattr(module, each)] == [], name


def route(name="count", sent=None, reply=None):
    sent = create_model("Sent", **sent or {"year": int, "hinds": (int, 0)})
    deer = create_model("Deer", **reply or {"mean": float})

    def call(body: sent) -> list[create_model("Reply", deer=deer)]: ...

    app = FastAPI()
    app.post("/counts", operation_id=name)(call)
    return gathered(surface.api(app.openapi()))


@pytest.mark.parametrize(
    ("change", "faults"),
    [
        ({"name": "tally"}, [" has lost operation id count"]),
        ({"sent": {"year": int, "hinds": int}}, [" request now requires hinds"]),
        ({"reply": {"mean": str}}, [" 200[].deer.mean has lost type number"]),
        ({"reply": {"m": float}}, [" 200[].deer has lost field mean", " 200[].deer.mean is gone"]),
        ({"sent": {"year": int, "hinds": (int, 0), "cv": (float, 0)}}, []),
        ({"reply": {"mean": float, "low": float}}, []),
    ],
)
def test_a_route_may_gain_but_not_lose(change, faults):
    assert list(broken(route(), route(**change))) == [f"POST /counts{each}" for each in faults]


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        (lambda plan, seed=0, more=1: 0, []),
        (lambda plan, seed: 0, ["now requires seed"]),
        (lambda plan, more=1, seed=0: 0, ["has lost seed as argument 2"]),
        (lambda plan, /, seed=0: 0, ["has lost plan by name"]),
    ],
)
def test_a_call_that_worked_must_still_work(now, faults):
    was, now = (gathered(python_surface.described(f, "f")) for f in (lambda plan, seed=0: 0, now))
    assert list(broken(was, now)) == [f"f(…) {each}" for each in faults]


def test_a_renamed_flag_is_noticed():
    def command(function):
        (app := typer.Typer(add_completion=False)).command()(function)
        return gathered(surface.commands(get_command(app), "fit"))

    def was(seed: int = 0): ...
    def now(luck: int = 0): ...

    assert list(broken(command(was), command(now))) == ["fit has lost --seed VALUE"]


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        ({"counts": [{"hinds": 240, "method": None}], "more": 1}, []),
        ({"counts": [{"hinds": 241}]}, [".counts[0].hinds was 240, and is 241"]),
        ({"counts": [{}]}, [".counts[0].hinds is gone"]),
        ({"counts": []}, [".counts had 1 items, and has 0"]),
    ],
)
def test_a_reply_may_gain_fields_but_keeps_its_values(now, faults):
    assert list(lost({"counts": [{"hinds": 240}]}, now)) == faults


def test_an_old_path_warns_and_gives_the_same_thing():
    with pytest.warns(DeprecationWarning, match="simcore.engine.events"):
        from simcore.happenings import happenings_in
    assert happenings_in is events_in
    with pytest.raises(ImportError):
        import simcore.never_was  # noqa: F401
