"""The Plans tab: an editor with its charts beside it."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, NamedScenario, VisibleEstate, require
from app.charts import habitat as habitat_charts
from app.charts import herd as charts
from app.db.tables import Estate, Scenario
from app.pages import plan_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.waiting import fitted
from app.services import advising, calibrations, finding, projections, scenarios
from app.services.errors import Withheld
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore.classes import KINDS
from simcore.decisions.finder import seasons_of
from simcore.decisions.usual_cull import usual_plan
from simcore.models import grazes
from simcore.plans import Plan, Rule

router = APIRouter(prefix="/estates/{estate_id}/plans")

_YEARS = 10


@router.get("")
def new_plan(request: Request, estate: VisibleEstate, db: Database) -> Response:
    if isinstance(row := fitted(request, db, estate, "plans"), Response):
        return row
    report = calibrations.report_of(row)
    plan = usual_plan(model_of(estate), records_of(db, estate), report, _YEARS)
    if "ages" not in request.query_params and not report.withheld:
        due = advising.steady(db, estate).due
        rules = (Rule.model_validate({"of": kind, "number": getattr(due, kind)}) for kind in KINDS)
        plan = Plan(years=_YEARS, cull=tuple(rules))
    if estate.habitat and grazes(model_of(estate)):
        plan = plan.model_copy(update={"habitat": True})
    return _editor(request, db, estate, plan_form.fill(plan))


@router.post("/preview")
def preview(request: Request, estate: VisibleEstate, form: Posted, db: Database) -> Response:
    """The parts of the editor that change as it is used. Faults are an ordinary answer here."""
    return render(request, "plans/preview.html", **_outcome(db, estate, form))


@router.post("")
def submit_new(request: Request, estate: VisibleEstate, form: Posted, db: Database) -> Response:
    return _submit(request, db, estate, form, None)


@router.get("/{scenario_id}")
def saved_plan(
    request: Request, estate: VisibleEstate, scenario: NamedScenario, db: Database
) -> Response:
    if isinstance(row := fitted(request, db, estate, "plans"), Response):
        return row
    return _editor(request, db, estate, plan_form.fill(scenarios.plan_of(scenario)), scenario)


@router.post("/{scenario_id}")
def submit_saved(
    request: Request, estate: VisibleEstate, scenario: NamedScenario, form: Posted, db: Database
) -> Response:
    return _submit(request, db, estate, form, scenario)


@router.post("/{scenario_id}/adopt")
def adopt(estate: EditableEstate, scenario: NamedScenario, db: Database) -> Response:
    finding.adopt(db, estate, scenario)
    return see(f"/estates/{estate.id}")


@router.post("/{scenario_id}/drop")
def drop(estate: EditableEstate, scenario: NamedScenario, db: Database) -> Response:
    finding.drop(db, estate)
    return see(f"/estates/{estate.id}/plans/{scenario.id}")


@router.get("/{scenario_id}/delete")
def ask(request: Request, estate: EditableEstate, scenario: NamedScenario) -> Response:
    return render(
        request,
        "confirm.html",
        estate=estate,
        tab="plans",
        name=scenario.plan["name"],
        loses="Your records and other plans are not affected.",
        back=f"/estates/{estate.id}/plans/{scenario.id}",
    )


@router.post("/{scenario_id}/delete")
def delete(estate: EditableEstate, scenario: NamedScenario, db: Database) -> Response:
    scenarios.remove(db, estate, scenario)
    return see(f"/estates/{estate.id}/plans")


def _submit(
    request: Request, db: Store, estate: Estate, form: Form, scenario: Scenario | None
) -> Response:
    """Anyone who can see the estate may rearrange the form. Only saving needs more."""
    plan_form.rearrange(form, model_of(estate))
    if form["action"] in ("save", "copy"):
        require(request, "editor")
    if form["action"] in ("save", "copy") and (plan := plan_form.read(form, model_of(estate))):
        stored = scenarios.plan_of(scenario) if scenario else None
        with form.checking(), form.unless_changed(stored) as etag:
            if form["action"] == "save":
                saved = scenarios.save(db, estate, plan, scenario, etag)
            elif scenario and plan.name == scenario.plan["name"]:
                saved = scenarios.copy(db, estate, plan)
            else:
                saved = scenarios.save(db, estate, plan)
            return see(f"/estates/{estate.id}/plans/{saved.id}?saved")
    return _editor(request, db, estate, form, scenario)


def _editor(
    request: Request, db: Store, estate: Estate, form: Form, scenario: Scenario | None = None
) -> Response:
    outcome = _outcome(db, estate, form)
    saved, adopted, advice = scenarios.listed(db, estate)[0], finding.adopted(db, estate), None
    if scenario and scenario is adopted:
        with suppress(Withheld):
            advice = advising.outlook(db, estate).advice
    return render(
        request,
        "plans/editor.html",
        form.status,
        scenario=scenario,
        saved=saved,
        adopted=adopted,
        advice=advice,
        **outcome,
    )


def _outcome(db: Store, estate: Estate, form: Form) -> dict[str, Any]:
    model = model_of(estate)
    labels = {at: plan_form.label(form, at, model) for at in form.rows("cull")}
    context = {"estate": estate, "form": form, "labels": labels, "projection": None}
    if not form.errors and (plan := plan_form.read(form, model)):
        with form.checking():
            projection = projections.run(db, estate, plan)
            return context | {
                "projection": projection,
                "first_cull": seasons_of(projection)[0],
                "spreadsheet": projections.against_the_spreadsheet(db, estate, plan, projection),
                "herd": charts.panels(projection, model, "herd"),
                "cull": charts.panels(projection, model, "cull"),
                "hill": habitat_charts.projected(projection) if projection.heather else (),
            }
    return context
