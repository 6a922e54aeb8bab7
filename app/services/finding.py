"""Finding a cull, adopting a plan, and keeping to it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel
from sqlalchemy import delete

from app.db.tables import Adoption, Estate, Scenario
from app.services import calibrations, habitats, projections, scenarios, studies
from app.services.errors import Withheld
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import Cull, Found, InputError, Plan, find
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions import tracking
from simcore.decisions.goals import Goal
from simcore.decisions.season import by_class
from simcore.decisions.tracking import Advice
from simcore.engine.schedule import check_plan
from simcore.errors import quoted


class Expected(BaseModel):
    """What was expected of a plan when it was adopted, or last edited."""

    plan: Plan
    hinds: dict[int, float]


class FindCull(studies.Question[Found]):
    goal: Goal

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Found:
        found = find(self.goal, *projections.starting_point(db, estate), progress)
        found.projection.warnings[:0] = calibrations.grave_warnings(
            calibrations.finished(db, estate)
        )
        return found


class ThisSeason(studies.Question[Advice]):
    starts_from_so_far = False

    so_far: Cull | None = None
    expected: Expected | None = None
    goal: Goal | None = None

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Advice:
        start, seed = projections.starting_point(db, estate)
        start = replace(start, so_far=self.so_far)
        if self.expected is None:
            return tracking.steady(start, seed)
        start = start.on(habitats.for_plan(estate, self.expected.plan))
        return tracking.check_course(
            self.expected.plan, self.goal, self.expected.hinds, start, seed
        )


@dataclass(frozen=True)
class Outlook:
    """`scenario` is the plan that the advice follows. `note` says why an adopted one is not."""

    advice: Advice
    scenario: Scenario | None = None
    note: str = ""


def question(db: Store, estate: Estate, goal: Goal) -> FindCull:
    """Faults that need no search are refused here, where they can still name their field."""
    goal.check(projections.starting_point(db, estate)[0])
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
    plan = scenarios.plan_of(scenario)
    today, seed = projections.starting_point(db, estate)
    hinds = tracking.expectation(plan, today.on(habitats.for_plan(estate, plan)), seed)
    expected = Expected(plan=plan, hinds={year: n for year, n in hinds.items() if year <= until})
    stored = expected.model_dump(mode="json")
    db.lock(f"adoption {estate.id}")
    db.merge(Adoption(estate_id=estate.id, scenario_id=scenario.id, expected=stored))
    db.commit()
    return expected


def drop(db: Store, estate: Estate) -> None:
    db.execute(delete(Adoption).filter_by(estate_id=estate.id))
    db.commit()


def outlook(db: Store, estate: Estate) -> Outlook:
    for warning in calibrations.grave_warnings(calibrations.finished(db, estate)):
        raise Withheld(warning.message.removesuffix("."))
    note = ""
    if scenario := adopted(db, estate):
        try:
            return Outlook(_following(db, estate, scenario), scenario)
        except InputError as error:
            note = f"Your plan {quoted(scenario.plan['name'])} no longer applies. {error.message}."
    return Outlook(_advice(db, estate, ThisSeason()), note=note)


def _advice(db: Store, estate: Estate, question: ThisSeason) -> Advice:
    """What has been shot changes the season's cull only once it is more than that."""
    advice, so_far = studies.answer(db, estate, question), records_of(db, estate).so_far
    shot = by_class(so_far, advice.cull)
    if any(getattr(shot, kind) > getattr(advice.cull, kind) for kind in KINDS):
        advice = studies.answer(db, estate, question.model_copy(update={"so_far": so_far}))
    return advice.with_progress(so_far)


def _following(db: Store, estate: Estate, scenario: Scenario) -> Advice:
    plan = scenarios.plan_of(scenario)
    check_plan(model_of(estate), plan)
    expected = Expected.model_validate(db.get_one(Adoption, estate.id).expected)
    if _course_of(expected.plan) != _course_of(plan):
        expected = adopt(db, estate, scenario)
    year = calibrations.report_of(calibrations.finished(db, estate)).years[-1].year
    if not min(expected.hinds) <= year < max(expected.hinds):
        raise InputError(f"It runs from {min(expected.hinds)} to {max(expected.hinds)}")
    if not any(expected.hinds.values()):  # Blanked when the group's members changed.
        expected = _expect(db, estate, scenario, until=max(expected.hinds))
    expected = Expected(plan=plan, hinds=expected.hinds)
    return _advice(db, estate, ThisSeason(expected=expected, goal=scenarios.goal_of(scenario)))


def _course_of(plan: Plan) -> dict[str, Any]:
    """All that bears on what is expected of a plan. It is always followed from the estimate."""
    return plan.model_dump(exclude={"name", "start"}) | {"habitat": plan.needs_habitat}
