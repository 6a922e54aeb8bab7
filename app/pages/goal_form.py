"""A goal, to and from its form. The form is sent in the address, so an answer can be linked to."""

from urllib.parse import urlencode

from app.pages.forms import Form
from simcore import Calibration
from simcore.decisions.goals import GOALS, Goal
from simcore.text.numbers import about


def kind_of(form: Form) -> str:
    return form["kind"] if form["kind"] in GOALS else "hind_target"


def suggest(kind: str, calibration: Calibration, area_km2: float | None) -> Form:
    """Today's numbers, five years on: something to change, and not a recommendation."""
    now = calibration.years[-1]
    return Form.showing(
        {
            "kind": kind,
            "hinds": about(now.estimate["hinds"].p50),
            "deer_per_km2": area_km2 and round(now.estimate["total"].p50 / area_km2, 1),
            "total": about(now.estimate["total"].p50),
            "stags": about(max(1, 0.15 * now.estimate["stags"].p50)) * (kind == "stag_yield"),
            "by": now.year + 5,
            "confidence": 0.5,
            "habitat": True,
        }
    )


def read(form: Form) -> Goal:
    kind = GOALS[kind_of(form)]
    given = {name: form.number(name) for name in kind.model_fields if name != "kind"}
    return kind.model_validate({name: text for name, text in given.items() if text is not None})


def query(goal: Goal) -> str:
    return urlencode(Form.showing(goal.model_dump(exclude_none=True)).typed | {"go": ""})
