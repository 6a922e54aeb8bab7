"""A group's joint plans."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.access.transfers import send
from app.charts import group_map
from app.db.tables import Estate, JointPlanRow
from app.pages import joint_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.waiting import answered
from app.services import (
    groups,
    habitats,
    joint_plans,
    meetings,
    privacy,
)
from app.services.inputs import members_of
from app.services.joint_plans import Draft
from app.services.store import Store
from simcore.decisions.joint import JointPlan

router = APIRouter(prefix="/estates/{estate_id}/group")

_COMPARED = 4


@router.get("/plan")
def new_plan(request: Request, estate: VisibleEstate, db: Database) -> Response:
    groups.must_be_a_group(estate)
    if "go" not in request.query_params and (row := joint_plans.adopted(db, estate)):
        return see(f"/estates/{estate.id}/group/plans/{row.id}")
    form = Form(dict(request.query_params))
    return _page(request, db, estate, form, joint_form.read(form), None)


@router.post("/plan")
def keep(request: Request, estate: EditableEstate, posted: Posted, db: Database) -> Response:
    groups.must_be_a_group(estate)
    form = Form(dict(request.query_params) | posted.typed)
    if draft := joint_form.read(form):
        with form.checking():
            row = joint_plans.save(db, estate, draft)
            if form["action"] == "adopt":
                joint_plans.adopt(db, estate, row)
            return see(f"/estates/{estate.id}/group/plans/{row.id}")
    return _page(request, db, estate, form, None, None)


@router.get("/plans/{plan_id}")
def saved_plan(request: Request, estate: VisibleEstate, plan_id: Id, db: Database) -> Response:
    draft = joint_plans.draft_of(db, row := db.find(JointPlanRow, estate, plan_id, "joint plan"))
    return _page(request, db, estate, joint_form.fill(draft), draft, row)


@router.post("/plans/{plan_id}")
def act_on(estate: EditableEstate, plan_id: Id, form: Posted, db: Database) -> Response:
    row = db.find(JointPlanRow, estate, plan_id, "joint plan")
    if form["action"] == "delete":
        joint_plans.remove(db, row)
        return see(f"/estates/{estate.id}/group/plan")
    joint_plans.adopt(db, estate, row if form["action"] == "adopt" else None)
    return see(f"/estates/{estate.id}/group/plans/{row.id}")


@router.get("/plans/{plan_id}/paper.pdf")
def paper(estate: VisibleEstate, plan_id: Id, db: Database) -> Response:
    return send(meetings.paper(db, estate, db.find(JointPlanRow, estate, plan_id, "joint plan")))


@router.get("/compare")
def compare(request: Request, estate: VisibleEstate, db: Database) -> Response:
    plans = []
    for row in joint_plans.listed(db, estate)[-_COMPARED:]:
        draft = joint_plans.draft_of(db, row)
        if isinstance(plan := _worked_out(request, db, estate, draft), Response):
            return plan
        plans.append((draft.name, plan))
    return render(request, "groups/compare.html", estate=estate, plans=plans)


def _worked_out(request: Request, db: Store, estate: Estate, draft: Draft) -> JointPlan | Response:
    worked = answered(request, db, estate, joint_plans.question(db, estate, draft), "group")
    return worked if isinstance(worked, Response) else joint_plans.shown(db, estate, worked)


def _page(
    request: Request,
    db: Store,
    estate: Estate,
    form: Form,
    draft: Draft | None,
    row: JointPlanRow | None,
) -> Response:
    context: dict[str, Any] = {"estate": estate, "form": form, "row": row, "meeting": None}
    if draft:
        with form.checking():
            if isinstance(plan := _worked_out(request, db, estate, draft), Response):
                return plan
            context["meeting"] = meetings.set_out(db, estate, plan, row)
    context |= {"members": members_of(db, estate), "saved": joint_plans.listed(db, estate)}
    hidden = privacy.not_showing(db, members := context["members"])
    context["surveyed"] = {m.id: {} if m.id in hidden else habitats.surveyed(m) for m in members}
    context |= {"key": group_map.KEY, "actions": range(joint_form.ACTIONS)}
    return render(request, "groups/plan.html", form.status, **context)
