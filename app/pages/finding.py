"""Find a cull: from a goal to an adopted plan."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.charts import herd as charts
from app.db.tables import Estate
from app.pages import goal_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.waiting import fitted, studied
from app.services import calibrations, finding, habitats, projections
from app.services.inputs import model_of, records_of
from simcore import Found
from simcore.text.goals import with_limit

router = APIRouter(prefix="/estates/{estate_id}/find")


@router.get("")
def find(request: Request, estate: VisibleEstate, db: Database) -> Response:
    if isinstance(row := fitted(request, db, estate, "plans"), Response):
        return row
    form, calibration = Form(dict(request.query_params)), calibrations.report_of(row)
    answer: dict[str, Any] = {"found": None}
    if "go" not in form.typed:
        form = goal_form.suggest(goal_form.kind_of(form), calibration, estate.area_km2)
    else:
        with form.checking():
            question = finding.question(db, estate, goal_form.read(form))
            if isinstance(found := studied(request, db, estate, question, "plans"), Response):
                return found
            why = projections.against_the_spreadsheet(db, estate, found.plan, found.projection)
            answer = _answer(estate, found) | {
                "spreadsheet": why,
                "so_far": records_of(db, estate).so_far,
            }
    context: dict[str, Any] = {
        "surveyed": habitats.surveyed(estate),
        "form": form,
        "kind": goal_form.kind_of(form),
        "now": calibration.years[-1],
    }
    return render(request, "plans/find.html", form.status, estate=estate, **context | answer)


@router.post("")
def keep(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    scenario = finding.save(db, estate, goal_form.read(Form(dict(request.query_params))))
    if form["action"] != "adopt":
        return see(f"/estates/{estate.id}/plans/{scenario.id}?saved")
    finding.adopt(db, estate, scenario)
    return see(f"/estates/{estate.id}")


def _answer(estate: Estate, found: Found) -> dict[str, Any]:
    model, goal = model_of(estate), found.goal
    words = model.words
    if level := goal.level(model):
        group, chart = level[0], [charts.toward(found.projection, words, *level)]
    else:
        group, chart = "total", charts.panels(found.projection, model, "herd")
    nearest = {with_limit(each, words): goal_form.query(each) for each in found.nearest}
    return {"found": found, "group": group, "charts": chart, "nearest": nearest}
