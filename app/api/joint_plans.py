from fastapi import APIRouter, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.api.exports import gives, send
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.db.tables import JointPlanRow
from app.services import joint_plans, marches, meetings
from app.services.joint_plans import Draft, Goals
from app.services.marches import Mapped, Marches
from simcore.base.fields import Input, RowId
from simcore.decisions.joint import JointPlan

router = APIRouter(prefix="/estates/{estate_id}", tags=["Groups"])


class SavedJointPlan(Draft):
    id: int
    adopted: bool

    @classmethod
    def of(cls, row: JointPlanRow) -> "SavedJointPlan":
        return cls(id=row.id, adopted=row.parts is not None, **row.asked)


class Following(Input):
    plan_id: RowId


@router.get("/marches")
def get_the_marches(estate: VisibleEstate, db: Database, reply: Response) -> Marches:
    """Until they are set, every member marches with every other."""
    return tagged(reply, marches.of(db, estate))


@router.put("/marches")
def set_the_marches(
    estate: EditableEstate, pairs: Marches, etag: IfMatch, db: Database, reply: Response
) -> Marches:
    marches.put(db, estate, pairs, etag)
    return tagged(reply, marches.of(db, estate))


@router.post("/boundaries")
def bring_in_boundaries(estate: EditableEstate, file: UploadFile, db: Database) -> Mapped:
    """GeoJSON, KML or a zipped shapefile, with each area named after its member."""
    return marches.map_out(db, estate, file.file.read())


@router.post("/joint-plans")
def find_a_joint_plan(estate: VisibleEstate, goals: Goals, db: Database) -> JointPlan:
    """Takes a second or two for each member, and saves nothing."""
    return joint_plans.answer(db, estate, goals)


@router.get("/saved-joint-plans")
def list_joint_plans(estate: VisibleEstate, window: Paging, db: Database) -> Page[SavedJointPlan]:
    return window.slice([SavedJointPlan.of(row) for row in joint_plans.listed(db, estate)])


@router.post("/saved-joint-plans", status_code=201)
def save_a_joint_plan(estate: EditableEstate, draft: Draft, db: Database) -> SavedJointPlan:
    return SavedJointPlan.of(joint_plans.save(db, estate, draft))


@router.delete("/saved-joint-plans/{plan_id}", status_code=204)
def delete_a_joint_plan(estate: EditableEstate, plan_id: Id, db: Database) -> None:
    joint_plans.remove(db, db.find(JointPlanRow, estate, plan_id, "joint plan"))


@router.get("/saved-joint-plans/{plan_id}/paper.pdf", **gives("pdf"))
def print_the_meeting_paper(estate: VisibleEstate, plan_id: Id, db: Database) -> Response:
    return send(meetings.paper(db, estate, db.find(JointPlanRow, estate, plan_id, "joint plan")))


@router.put("/joint-adoption")
def adopt_a_joint_plan(estate: EditableEstate, following: Following, db: Database) -> Following:
    """Every member follows it, but for those that have adopted a plan of their own."""
    joint_plans.adopt(db, estate, db.find(JointPlanRow, estate, following.plan_id, "joint plan"))
    return following


@router.delete("/joint-adoption", status_code=204)
def stop_following_the_joint_plan(estate: EditableEstate, db: Database) -> None:
    joint_plans.adopt(db, estate, None)
