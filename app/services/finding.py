"""Finding a cull, and adopting a plan."""

import math
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy import delete

from app.db.tables import Adoption, Estate, Scenario
from app.services import (
    calibrations,
    habitats,
    projections,
    scenarios,
    studies,
)
from app.services.inputs import model_of
from app.services.store import Store
from simcore import Found, InputError, Plan, find
from simcore.calibration.result import Progress
from simcore.decisions import tracking
from simcore.decisions.chains import joined
from simcore.decisions.goals import Goal
from simcore.engine.schedule import check_plan


class Expected(BaseModel):
    """What was expected of a plan when it was adopted, or last edited."""

    plan: Plan
    hinds: dict[int, float]
    stags: dict[int, float] = Field(default_factory=dict)


class FindCull(studies.Question[Found]):
    goal: Goal

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Found:
        start, seed = projections.starting_point(db, estate)
        found = find(self.goal, start.on(habitats.for_plan(estate, self.goal)), seed, progress)
        found.projection.warnings[:0] = calibrations.grave_warnings(
            calibrations.finished(db, estate)
        )
        return found


def question(db: Store, estate: Estate, goal: Goal) -> FindCull:
    """Faults that need no search are refused here, where they can still name their field."""
    goal.check(projections.starting_point(db, estate)[0].on(habitats.for_plan(estate, goal)))
    return FindCull(goal=goal)


def answer(db: Store, estate: Estate, goal: Goal) -> Found:
    return studies.answer(db, estate, question(db, estate, goal))


def save(db: Store, estate: Estate, goal: Goal) -> Scenario:
    found = answer(db, estate, goal)
    scenario = scenarios.save(db, estate, found.plan)
    scenario.goal = found.goal.model_dump(mode="json")
    db.commit()
    return scenario


def adopted(db: Store, estate: Estate) -> Scenario | None:
    adoption = db.get(Adoption, estate.id)
    return db.get(Scenario, adoption.scenario_id) if adoption else None


def adopt(db: Store, estate: Estate, scenario: Scenario) -> Expected:
    return _expect(db, estate, scenario)


def _expect(db: Store, estate: Estate, scenario: Scenario, until: float = math.inf) -> Expected:
    today, seed = projections.starting_point(db, estate)
    plan = _whole_plan(db, estate, scenario, today.year)
    hinds, stags = (
        {year: number for year, number in each.items() if year <= until}
        for each in tracking.expected_of(plan, today.on(habitats.for_plan(estate, plan)), seed)
    )
    expected = Expected(plan=plan, hinds=hinds, stags=stags)
    stored = expected.model_dump(mode="json")
    db.lock(f"adoption {estate.id}")
    db.merge(Adoption(estate_id=estate.id, scenario_id=scenario.id, expected=stored))
    db.commit()
    return expected


def _whole_plan(db: Store, estate: Estate, scenario: Scenario, year: int) -> Plan:
    """With the plans that it starts from, the first of which starts in `year`."""
    plan = scenarios.plan_of(scenario)
    return joined([*scenarios.leading_up_to(db, estate, plan), plan], year)


def drop(db: Store, estate: Estate) -> None:
    db.execute(delete(Adoption).filter_by(estate_id=estate.id))
    db.commit()


def expected_now(db: Store, estate: Estate, scenario: Scenario, year: int) -> Expected:
    """Of the adopted plan, brought up to date with any edits. Refuses one that has run out."""
    expected = Expected.model_validate(db.get_one(Adoption, estate.id).expected)
    plan = _whole_plan(db, estate, scenario, min(expected.hinds))
    check_plan(model_of(estate), plan)
    if _course_of(expected.plan) != _course_of(plan):
        expected = adopt(db, estate, scenario)
    if not min(expected.hinds) <= year < max(expected.hinds):
        raise InputError(f"It runs from {min(expected.hinds)} to {max(expected.hinds)}")
    if not any(expected.hinds.values()):  # Blanked when the group's members changed.
        expected = _expect(db, estate, scenario, until=max(expected.hinds))
    return expected


def _course_of(plan: Plan) -> dict[str, Any]:
    """All that bears on what is expected of a plan. It is always followed from the estimate."""
    return plan.model_dump(exclude={"name", "start"}) | {"habitat": plan.needs_habitat}
