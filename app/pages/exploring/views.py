"""The ways to look at a trial. Each gives what its template in `explore/views/` needs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from app.charts import herd, studies, weighing
from app.charts.heat_map import heat_map
from app.pages.exploring import trial_form
from app.pages.forms import Form
from app.pages.weighing import aims_form
from app.services.exploring import Explorer, Trial, model_named
from simcore import InputError, Plan, Projection
from simcore.decisions.risk import MOST_COMPARED
from simcore.decisions.runs import runs
from simcore.decisions.yield_surface import Hunt
from simcore.engine.simulation import Futures
from simcore.models.papers.base import Published
from simcore.models.papers.stocking import SEXES
from simcore.projection import summarise_futures
from simcore.text.numbers import spring

Context = dict[str, Any]
USUAL_LEVEL = 0.01


@dataclass(frozen=True)
class Look:
    """`rivals` are the plans that this one can be compared with, by the name of their tick box."""

    explorer: Explorer
    futures: Futures
    projection: Projection
    form: Form
    rivals: dict[str, Plan]

    @property
    def model(self) -> Published:
        return self.explorer.model


def _herd(look: Look) -> Context:
    return {f"{of}_panels": herd.panels(look.projection, look.model, of) for of in ("herd", "cull")}


def _runs(look: Look) -> Context:
    found = runs(look.futures)
    return {
        "found": found,
        "lines": weighing.single_runs(found),
        "histogram": weighing.histogram(found),
        "ages": herd.pyramid(f"Ages in {spring(found.years[-1])}", found.ages[-1], look.model),
    }


def _surface(look: Look) -> Context:
    given = {"hunted": look.form["hunted"], "old_from": look.form.number("old_from")}
    found = look.explorer.surface(Hunt.model_validate({k: v for k, v in given.items() if v}))
    return {"found": found, "chart": studies.surface(found)}


def _target(look: Look) -> Context:
    found = look.explorer.on_target()
    return {
        "found": found,
        "figures": list(studies.against_target(found)),
        "tables": {sex: studies.cull_by_age(found, sex) for sex in SEXES},
    }


def _inbreeding(look: Look) -> Context:
    level = look.form.share("level") if look.form["level"].strip() else USUAL_LEVEL
    found = look.explorer.fresh_blood(level)
    return {"found": found, "figures": list(studies.inbreeding(found))}


def _places(look: Look) -> Context:
    floors = look.model.floors(look.futures.end.values)
    return {"floors": floors, "figures": list(studies.places(look.projection, look.model, floors))}


def _compare(look: Look) -> Context:
    others = [plan for name, plan in look.rivals.items() if look.form[name]]
    if len(others) >= MOST_COMPARED:
        raise InputError(f"Tick no more than {MOST_COMPARED - 1} others", "against")
    found = look.explorer.compare(others, aims_form.aims_in(look.form))
    labels = [f"Plan {letter}" for letter in "ABCD"[: len(found.outcomes)]]
    return {
        "found": found,
        "labels": labels,
        "figures": weighing.compared(found, labels, look.model),
    }


def _matters(look: Look) -> Context:
    found = look.explorer.sensitivity(aims_form.aims_in(Form({"of": "total"})))
    return {"found": found, "tornado": weighing.tornado(found, look.model.words)}


def _yield(look: Look) -> Context:
    found, words = look.explorer.lasting_yield(), look.model.words
    chart = heat_map(f"{words.total.capitalize()} shot each season", found, "total", words)
    return {"peak": found.peak("total"), "chart": chart}


VIEWS: dict[str, tuple[str, Callable[[Look], Context]]] = {
    "herd": ("Herd and cull", _herd),
    "runs": ("Single futures", _runs),
    "surface": ("Yield by age", _surface),
    "target": ("The target and the cull", _target),
    "inbreeding": ("Inbreeding and imports", _inbreeding),
    "places": ("Colonies", _places),
    "compare": ("Compare", _compare),
    "matters": ("What matters most", _matters),
    "yield": ("Yield by sex", _yield),
}


def offered(model: Published) -> dict[str, str]:
    """The paper's own pictures, and then each that means something for this model."""
    names = [*model.paper.pictures, "herd", *["runs"] * model.random, "compare", "matters"]
    if model.crowded:
        names.append("yield" if "stags" in model.groups else "surface")
    return {name: VIEWS[name][0] for name in names}


def look(model: Published, form: Form, view: str, rivals: dict[str, Plan]) -> Context:
    """As much as can be worked out: the projection, and then the view. Faults go in `form`."""
    found: Context = {}
    if not form.errors and (trial := trial_form.read(model, form)):
        with form.checking(renamed={f"target.{sex}": f"wanted.{sex}" for sex in SEXES}):
            explorer = Explorer(model.setup.model, trial)
            futures = explorer.futures()
            found["projection"] = projection = summarise_futures(futures)
            found["seen"] = VIEWS[view][1](Look(explorer, futures, projection, form, rivals))
    return found


@lru_cache(maxsize=32)
def of_paper(name: str, number: int, view: str) -> Context:
    """A paper's scenario looks the same to everyone."""
    model = model_named(name)
    form = trial_form.fill(model, Trial(plan=model.paper.scenarios[number]))
    return look(model, form, view, {})
