"""A published model's plan, target and tables, to and from one form."""

from typing import Any

from app.pages import plan_form
from app.pages.forms import Form, percent_of
from app.services import versions
from app.services.exploring import Trial, model_named
from simcore import InputError
from simcore.base.limits import MAX_AGE, MAX_COLONIES
from simcore.errors import quoted
from simcore.models.papers.base import Published
from simcore.models.papers.stocking import SEXES, Target, rules_for
from simcore.models.setup import AgeRates, Colony, Tables

_PERCENTAGES = ("survival", "male_survival", "outbreak_deaths")
_SPARE_ROWS = 3


def fill(model: Published, trial: Trial) -> Form:
    """`model` has the trial's tables. Neighbours are shown by number, so names can be changed."""
    values: dict[str, Any] = {"version": versions.of(trial)}
    values |= {"seed": trial.seed, "simulations": trial.simulations}
    if target := trial.target or model.paper.target:
        values |= {f"wanted.{sex}": getattr(target, sex) for sex in SEXES}
        values["follow"] = "on" if trial.plan.cull == rules_for(target) else ""
    for at, rates in enumerate(model.tables.life_table or ()):
        values[f"life_table.{at}.births"] = rates.births
        values |= {f"life_table.{at}.{n}": percent_of(getattr(rates, n)) for n in _PERCENTAGES}
    names = [colony.name for colony in model.tables.colonies or ()]
    for at, colony in enumerate(model.tables.colonies or ()):
        row = dict(colony) | {"neighbours": tuple(names.index(n) + 1 for n in colony.neighbours)}
        values |= {f"colonies.{at}.{name}": value for name, value in row.items()}
    return Form(plan_form.fill(trial.plan).typed | Form.showing(values).typed)


def table_rows(form: Form) -> dict[str, range]:
    """The rows to show of each table: those in use, and a few more."""
    return {
        table: range(min(max(_used(form, table), default=-1) + 1 + _SPARE_ROWS, most))
        for table, most in (("life_table", MAX_AGE), ("colonies", MAX_COLONIES))
    }


def _used(form: Form, table: str) -> list[int]:
    return Form({name: text for name, text in form.typed.items() if text.strip()}).rows(table)


def read_model(name: str, form: Form) -> Published:
    """The model with the form's tables, or with the paper's if those have faults."""
    usual, own = model_named(name), dict[str, Any]()
    if usual.tables.life_table:
        own["life_table"] = _life_table(form)
    if usual.tables.colonies:
        own["colonies"] = _colonies(form)
    if not form.errors:
        # A blank row among the colonies shifts the later ones in the list, but not in the form.
        moved = {
            f"colonies.{place}.{field}": f"colonies.{at}.{field}"
            for place, at in enumerate(_used(form, "colonies"))
            for field in Colony.model_fields
        }
        with form.checking(renamed=moved):
            return model_named(name, Tables(**own))
    return usual


def _life_table(form: Form) -> list[AgeRates]:
    table = []
    for at in range(min(max(_used(form, "life_table"), default=-1), MAX_AGE) + 1):
        row = f"life_table.{at}"
        with form.checking(row):
            given = [n for n in _PERCENTAGES if n == "survival" or form[f"{row}.{n}"].strip()]
            shares = {name: form.share(f"{row}.{name}") for name in given}
            table.append(
                AgeRates.model_validate({"births": form.number(f"{row}.births") or 0, **shares})
            )
    return table


def _colonies(form: Form) -> list[Colony]:
    names = {str(at + 1): form[f"colonies.{at}.name"].strip() for at in _used(form, "colonies")}
    colonies = []
    for at in _used(form, "colonies"):
        row = f"colonies.{at}"
        with form.checking(row):
            numbers = form.numbers(f"{row}.neighbours")
            if unknown := [number for number in numbers if number not in names]:
                raise InputError(f"There is no colony number {quoted(unknown[0])}", "neighbours")
            colony = {name: form.number(f"{row}.{name}") or "" for name in ("start", "capacity")}
            neighbours = [name for number in numbers if (name := names[number or ""])]
            colonies.append(
                Colony.model_validate(
                    colony | {"name": names[str(at + 1)], "neighbours": neighbours}
                )
            )
    return colonies


def read(model: Published, form: Form) -> Trial | None:
    """The form's trial, or None with the faults noted in `form`."""
    target = None
    if model.paper.target:
        with form.checking("wanted"):
            target = Target.model_validate({sex: form.numbers(f"wanted.{sex}") for sex in SEXES})
    if target and form["follow"]:
        plan_form.set_rules(form, rules_for(target))
    if (plan := plan_form.read(form, model)) is None:
        return None
    if target and form["follow"]:
        plan = model.aiming_at(target, plan)
    usual = type(model).tables
    own = {name: table for name, table in model.tables if table != getattr(usual, name)}
    numbers = {name: n for name in ("seed", "simulations") if (n := form.number(name))}
    with form.checking():
        return Trial.model_validate({"plan": plan, "target": target, **own, **numbers})
    return None
