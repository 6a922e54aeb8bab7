"""A plan, to and from the editor's form. Shares are typed as percentages."""

from collections.abc import Iterable
from typing import Any

from app.pages import event_form
from app.pages.forms import Form, percent_of, text_of
from app.services import versions
from simcore import InputError, Plan
from simcore.classes import KINDS
from simcore.engine.schedule import settable
from simcore.models import Model
from simcore.models.papers.stocking import SEXES
from simcore.plans import AMOUNTS, FromAges, FromNumbers, FromScenario, Rule

_SHARES = ("rate", "share_of_herd")
_RULE_FIELDS = dict.fromkeys(AMOUNTS, "amount") | {
    "ages": "oldest",
    "ages.0": "youngest",
    "ages.1": "oldest",
    "years": "last",
    "years.0": "first",
    "years.1": "last",
}


def fill(plan: Plan) -> Form:
    values: dict[str, Any] = {"name": plan.name, "years": plan.years, "start": plan.start.source}
    values["version"] = versions.of(plan)
    values["deterministic"] = "on" if plan.deterministic else ""
    values["habitat"] = "on" if plan.needs_habitat else ""
    if isinstance(plan.start, FromNumbers):
        values |= {f"start.numbers.{kind}": getattr(plan.start, kind) for kind in KINDS}
    if isinstance(plan.start, FromAges):
        values |= {f"start.ages.{sex}": getattr(plan.start, sex) for sex in SEXES}
    if isinstance(plan.start, FromScenario):
        values["start"] = plan.start.id
    for at, row in enumerate(event_form.rows_of(plan.events)):
        values |= {f"events.{at}.{name}": value for name, value in row.items()}
    values |= {f"parameters.{name}": float(value) for name, value in plan.parameters.items()}
    set_rules(form := Form.showing(values), plan.cull)
    return form


def set_rules(form: Form, rules: Iterable[Rule]) -> None:
    _take(form, "cull.")
    for at, rule in enumerate(rules):
        form.typed |= {f"cull.{at}.{name}": text_of(v) for name, v in _rule_values(rule).items()}


def _rule_values(rule: Rule) -> dict[str, Any]:
    how, amount = rule.amount
    youngest, oldest = rule.age_range or (None, None)
    first, last = rule.years or (None, None)
    return {
        "of": rule.of,
        "how": how,
        "amount": percent_of(amount) if how in _SHARES else amount,
        "youngest": youngest,
        "oldest": oldest,
        "first": first or None,
        "last": last,
        "at_most": rule.at_most,
        "only_if_more_than": rule.only_if_more_than,
    }


def rearrange(form: Form, model: Model) -> None:
    """Carry out a button that adds, removes or splits a rule, leaving all else as typed."""
    rules = [_take(form, f"cull.{at}.") for at in form.rows("cull")]
    match form["action"].split():
        case ["add"]:
            of = "all" if model.breeders == "total" else model.breeders
            rules.append({"of": of, "how": "number", "amount": "0", "open": "on"})
        case ["remove", which]:
            rules = [rule for at, rule in enumerate(rules) if str(at) != which]
        case ["split"]:
            rules = [
                rule | {"of": of}
                for rule in rules
                for of in (("yeld_hinds", "milk_hinds") if _splits(rule) else (rule.get("of", ""),))
            ]
    for at, rule in enumerate(rules):
        form.typed |= {f"cull.{at}.{name}": text for name, text in rule.items()}
    events = [_take(form, f"events.{at}.") for at in form.rows("events")]
    for at, event in enumerate(row for row in events if not event_form.is_blank(row)):
        form.typed |= {f"events.{at}.{name}": text for name, text in event.items()}


def _splits(rule: dict[str, str]) -> bool:
    """Only a rate means the same when it is applied to each part."""
    return (rule.get("of"), rule.get("how")) == ("hinds", "rate") and not rule.get("at_most")


def _take(form: Form, prefix: str) -> dict[str, str]:
    names = [name for name in form.typed if name.startswith(prefix)]
    return {name.removeprefix(prefix): form.typed.pop(name) for name in names}


def read(form: Form, model: Model) -> Plan | None:
    """The form's plan, or None with the faults noted in `form`."""
    rules = []
    for at in form.rows("cull"):
        with form.checking(f"cull.{at}", _RULE_FIELDS):
            rules.append(_rule(form, at))
    events = event_form.read(form)
    parameters = {p.name: form.number(f"parameters.{p.name}") for p in settable(model)}
    with form.checking():
        plan = Plan.model_validate(
            _given(name=form["name"].strip() or None, years=form.number("years"))
            | {"start": _start(form), "cull": rules, "events": events}
            | {"parameters": _given(**parameters), "deterministic": bool(form["deterministic"])}
            | {"habitat": bool(form["habitat"]) or None}
        )
        return None if form.errors else plan
    return None


def label(form: Form, at: int, model: Model) -> str:
    """A rule's animals and seasons in words, whether or not the rest of it is valid yet."""
    try:
        rule = Rule.model_validate(_which(form, at) | {"rate": 0})
    except ValueError:
        return f"Rule {at + 1}"
    return rule.described(model.words).capitalize()


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _which(form: Form, at: int) -> dict[str, Any]:
    youngest, oldest, first, last = (
        form.number(f"cull.{at}.{name}") for name in ("youngest", "oldest", "first", "last")
    )
    return _given(
        of=form[f"cull.{at}.of"],
        ages=(youngest or 0, oldest) if youngest or oldest else None,
        years=(first or 0, last) if first or last else None,
    )


def _rule(form: Form, at: int) -> Rule:
    how, field = form[f"cull.{at}.how"], f"cull.{at}.amount"
    if how not in AMOUNTS:
        raise InputError("Choose how the amount is given")
    amount = form.share(field) if how in _SHARES else form.number(field)
    if amount is None:
        raise InputError("Enter a number, or remove this rule", field)
    limits = {name: form.number(f"cull.{at}.{name}") for name in ("at_most", "only_if_more_than")}
    return Rule.model_validate(_which(form, at) | {how: amount} | limits)


def _start(form: Form) -> dict[str, Any]:
    if form["start"] == "numbers":
        return {"from": "numbers"} | _given(**{k: form.number(f"start.numbers.{k}") for k in KINDS})
    if form["start"] == "ages":
        return {"from": "ages"} | {sex: form.numbers(f"start.ages.{sex}") for sex in SEXES}
    if form["start"].isdecimal():
        return {"from": "scenario", "id": form["start"]}
    return {"from": "estimate"}
