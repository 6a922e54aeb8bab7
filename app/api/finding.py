from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import Field

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.api.scenarios import SavedScenario
from app.db.tables import Scenario
from app.services import advising, finding
from simcore import Found
from simcore.base.fields import Input, RowId
from simcore.decisions.goals import Goal
from simcore.decisions.tracking import Advice

router = APIRouter(prefix="/estates/{estate_id}", tags=["Finding a cull"])


class Adopting(Input):
    scenario_id: RowId


class SeasonAdvice(Advice):
    scenario_id: int | None = Field(description="The adopted plan, if the advice follows one")
    changed: str = Field(
        "", description="What this season's advice was before, and what changed it"
    )


@router.post("/find")
def find_a_cull(estate: VisibleEstate, goal: Annotated[Goal, Body()], db: Database) -> Found:
    """Takes a few seconds, and saves nothing. A goal out of reach is an answer, not an error."""
    return finding.answer(db, estate, goal)


@router.post("/goals", status_code=201)
def save_a_found_plan(
    estate: EditableEstate, goal: Annotated[Goal, Body()], db: Database
) -> SavedScenario:
    """Save the plan that `find` gives, with its goal, so that advice can steer by that goal."""
    return SavedScenario.of(finding.save(db, estate, goal))


@router.put("/adoption")
def adopt_a_plan(estate: EditableEstate, adopting: Adopting, db: Database) -> Adopting:
    finding.adopt(db, estate, db.find(Scenario, estate, adopting.scenario_id, "saved plan"))
    return adopting


@router.delete("/adoption", status_code=204)
def stop_following_the_plan(estate: EditableEstate, db: Database) -> None:
    finding.drop(db, estate)


@router.get("/advice")
def this_seasons_cull(estate: VisibleEstate, db: Database) -> SeasonAdvice:
    outlook = advising.outlook(db, estate)
    message = f"{outlook.advice.message} {outlook.note}".strip()
    return SeasonAdvice(
        **dict(outlook.advice) | {"message": message},
        changed=outlook.changed,
        scenario_id=outlook.scenario.id if outlook.scenario else None,
    )
