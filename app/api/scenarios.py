from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, ValidationError

from app.access.dependencies import Database, EditableEstate, NamedScenario, VisibleEstate
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.db.tables import Scenario
from app.services import projections, scenarios
from simcore import Plan, Projection
from simcore.decisions.goals import Goal
from simcore.errors import InputErrors, faults

router = APIRouter(prefix="/estates/{estate_id}", tags=["Plans"])

_A_PLAN = {"years": 10, "cull": [{"of": "hinds", "rate": 0.15}, {"of": "stags", "number": 20}]}


class SavedScenario(BaseModel):
    id: int
    name: str
    plan: Plan
    goal: Goal | None
    created_at: datetime

    @classmethod
    def of(cls, row: Scenario) -> "SavedScenario":
        plan = scenarios.plan_of(row)
        return cls(
            id=row.id,
            name=row.plan["name"],
            plan=plan,
            goal=scenarios.goal_of(row),
            created_at=row.created_at,
        )


def _with_etag(scenario: Scenario, reply: Response) -> SavedScenario:
    tagged(reply, scenarios.plan_of(scenario))
    return SavedScenario.of(scenario)


@router.post("/projections")
def project(
    estate: VisibleEstate, plan: Annotated[Plan, Body(examples=[_A_PLAN])], db: Database
) -> Projection:
    """Run a plan without saving it. If the calibration is not ready, this waits for it."""
    return projections.run(db, estate, plan)


@router.get("/scenarios")
def list_scenarios(estate: VisibleEstate, window: Paging, db: Database) -> Page[SavedScenario]:
    rows, total = scenarios.listed(db, estate, window.limit, window.offset)
    return window.page(map(SavedScenario.of, rows), total)


@router.post("/scenarios", status_code=201)
def add_scenario(estate: EditableEstate, plan: Plan, db: Database) -> SavedScenario:
    return SavedScenario.of(scenarios.save(db, estate, plan))


@router.get("/scenarios/{scenario_id}")
def get_scenario(scenario: NamedScenario, reply: Response) -> SavedScenario:
    return _with_etag(scenario, reply)


@router.put("/scenarios/{scenario_id}")
def replace_scenario(
    estate: EditableEstate,
    scenario: NamedScenario,
    plan: Plan,
    etag: IfMatch,
    db: Database,
    reply: Response,
) -> SavedScenario:
    return _with_etag(scenarios.save(db, estate, plan, scenario, etag), reply)


@router.patch("/scenarios/{scenario_id}")
def change_scenario(
    estate: EditableEstate,
    scenario: NamedScenario,
    changes: Annotated[dict[str, Any], Body(examples=[{"name": "Hold the hinds"}])],
    etag: IfMatch,
    db: Database,
    reply: Response,
) -> SavedScenario:
    """Takes any of a plan's fields, and keeps the rest."""
    try:
        plan = Plan.model_validate(document := scenario.plan | changes)
    except ValidationError as error:
        raise InputErrors(faults(error, document)) from None
    return _with_etag(scenarios.save(db, estate, plan, scenario, etag), reply)


@router.post("/scenarios/{scenario_id}/copies", status_code=201)
def copy_scenario(estate: EditableEstate, scenario: NamedScenario, db: Database) -> SavedScenario:
    return SavedScenario.of(scenarios.copy(db, estate, scenarios.plan_of(scenario)))


@router.delete("/scenarios/{scenario_id}", status_code=204)
def delete_scenario(estate: EditableEstate, scenario: NamedScenario, db: Database) -> None:
    scenarios.remove(db, estate, scenario)


@router.get("/scenarios/{scenario_id}/projection")
def project_scenario(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Projection:
    return projections.run(db, estate, scenarios.plan_of(scenario))
