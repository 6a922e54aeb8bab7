"""Each member's goal, to and from one form. It is sent in the address, as the finder's is."""

from typing import Any

from app.pages.forms import Form
from app.services.joint_plans import Draft
from simcore.decisions.goals import GOALS, Goal, HabitatTarget

# For each kind of goal, the field that the form's one figure fills.
FIGURES = {
    "density_target": "deer_per_km2",
    "hind_target": "hinds",
    "herd_target": "total",
    "stag_yield": "stags",
}
ACTIONS = 4


def fill(draft: Draft) -> Form:
    shown: dict[str, Any] = {"name": draft.name}
    for at, goal in [("goal", draft.goal), *((f"goals.{n}", g) for n, g in draft.goals.items())]:
        if goal:
            fields = goal.model_dump()
            shown |= {f"{at}.{name}": fields.get(name) or None for name in ("kind", "by", "stags")}
            shown[f"{at}.figure"] = fields.get(FIGURES.get(goal.kind, ""))
            if isinstance(goal, HabitatTarget):
                shown |= {f"{at}.kind": goal.of, f"{at}.figure": 100 * goal.share}
    for row, action in enumerate(draft.actions):
        shown |= {f"actions.{row}.{name}": text for name, text in action}
    return Form.showing(shown)


def read(form: Form) -> Draft | None:
    """None if anything is refused, which is then marked on the form."""
    goals = {at: goal for at in form.rows("goals") if (goal := _goal(form, f"goals.{at}"))}
    actions = [
        {n: form[f"actions.{at}.{n}"] for n in ("who", "what", "by")} for at in form.rows("actions")
    ]
    with form.checking():
        draft = Draft.model_validate(
            {
                "name": form["name"] or "Joint plan",
                "goals": goals,
                "goal": _goal(form, "goal"),
                "actions": [action for action in actions if any(action.values())],
            }
        )
        return None if form.errors else draft
    return None


def _goal(form: Form, at: str) -> Goal | None:
    if (kind := form[f"{at}.kind"]) in FIGURES:
        given = {name: form.number(f"{at}.{name}") for name in ("by", "stags")}
        given[FIGURES[kind]] = form.number(f"{at}.figure")
        with form.checking(at):
            known = GOALS[kind].model_fields
            return GOALS[kind].model_validate({n: v for n, v in given.items() if v and n in known})
    elif kind:  # A kind of ground, whose figure is the percentage of plots at low or medium.
        with form.checking(at):
            given = {name: form.number(f"{at}.{name}") for name in ("by", "stags")}
            share = {"of": kind, "share": form.share(f"{at}.figure")}
            return HabitatTarget.model_validate({n: v for n, v in given.items() if v} | share)
    elif form[f"{at}.figure"]:
        form.errors[f"{at}.kind"] = "Say what this figure is"
    return None
