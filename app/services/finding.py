"""Finding a cull, adopting a plan, and keeping to it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy import delete

from app.db.tables import Adoption, CalibrationRow, Estate, JointPlanRow, Scenario
from app.services import (
    advice_changes,
    calibrations,
    habitats,
    joint_plans,
    projections,
    scenarios,
    studies,
)
from app.services.errors import Withheld
from app.services.inputs import members_of, model_of, records_of
from app.services.store import Store
from simcore import Cull, Found, InputError, Plan, find
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions import tracking
from simcore.decisions.chains import joined
from simcore.decisions.crash import crashes
from simcore.decisions.finder import SeasonCull
from simcore.decisions.goals import Goal
from simcore.decisions.season import by_class
from simcore.decisions.tracking import Advice
from simcore.engine.march import March
from simcore.engine.schedule import check_plan
from simcore.errors import quoted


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


class ThisSeason(studies.Question[Advice]):
    starts_from_so_far = False

    so_far: Cull | None = None
    expected: Expected | None = None
    goal: Goal | None = None
    march: March | None = None

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Advice:
        start, seed = projections.starting_point(db, estate)
        start = replace(start, so_far=self.so_far).beside(self.march)
        if expected := self.expected:
            start = start.on(habitats.for_plan(estate, expected.plan))
            advice = tracking.check_course(
                expected.plan, self.goal, expected.hinds, start, seed, expected.stags
            )
        else:
            advice = tracking.steady(start, seed)
        plan = expected.plan if expected else None
        advice.heading = tracking.heading_of(advice, plan, self.goal, start, seed)
        return advice


@dataclass(frozen=True)
class Outlook:
    """`scenario` is the plan that the advice follows. `note` says why an adopted one is not."""

    advice: Advice
    scenario: Scenario | None = None
    note: str = ""
    changed: str = ""  # what the advice was, and what changed it
    joint: str = ""  # the name of the group's plan, if that is what it follows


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


def outlook(db: Store, estate: Estate) -> Outlook:
    """From the estate's own adopted plan, or else its group's, or else to hold the herd steady."""
    if estate.sharing and (row := joint_plans.adopted(db, estate)):
        return _of_the_members(db, estate, row)
    fit = calibrations.finished(db, estate)
    for warning in calibrations.grave_warnings(fit):
        raise Withheld(warning.message.removesuffix("."))
    report, note, found = calibrations.report_of(fit), "", None
    if scenario := adopted(db, estate):
        try:
            found = _by_its_own_plan(db, estate, scenario, report.years[-1].year)
        except InputError as error:
            note = f"Your plan {quoted(scenario.plan['name'])} no longer applies. {error.message}."
    given, expected = (
        found
        or _by_the_joint_plan(db, estate, report.years[-1].year)
        or (Outlook(_advice(db, estate, ThisSeason())), None)
    )
    hoped = {"hinds": expected.hinds, "stags": expected.stags} if expected else {}
    aimed = bool(given.joint or (given.scenario and given.scenario.goal))
    advice = given.advice.with_warnings(crashes(report, hoped, aimed, model_of(estate).words))
    followed = given.scenario.plan["name"] if given.scenario else given.joint or None
    changed = advice_changes.note(db, estate, advice, report.years[-1].estimate, followed)
    return replace(given, advice=advice, note=note, changed=changed)


def prepare(db: Store, calibration_id: int) -> None:
    """Work out an estate's advice as soon as it is fitted."""
    if (row := db.get(CalibrationRow, calibration_id)) and row.status == "done":
        estate = db.get_one(Estate, row.estate_id)
        with suppress(InputError):
            if not calibrations.is_stale(row, estate):
                outlook(db, estate)


def members_advice(db: Store, group: Estate) -> dict[int, Advice]:
    """What each member's own Overview says, for those that have advice for the latest season."""
    found = {}
    for member in members_of(db, group):
        with suppress(InputError):
            found[member.id] = outlook(db, member).advice
    year = max((advice.cull.year for advice in found.values()), default=0)
    return {at: advice for at, advice in found.items() if advice.cull.year == year}


def _of_the_members(db: Store, group: Estate, row: JointPlanRow) -> Outlook:
    name = row.asked["name"]
    if not (each := list(members_advice(db, group).values())):
        raise Withheld("No member's records can support any advice")
    totals = {kind: sum(getattr(advice.due, kind) for advice in each) for kind in KINDS}
    message = f"That is the members' culls under the joint plan {quoted(name)}, added up."
    cull = SeasonCull(year=each[0].cull.year, **totals)
    course = tracking.worst_course(advice.course for advice in each)
    if course in ("too_many", "too_few"):
        message += " Some differ from that plan, to steer back to it."
    heading = joint_plans.heading(db, group, row)
    advice = Advice(cull=cull, course=course, message=message, heading=heading)
    return Outlook(advice.with_progress(records_of(db, group).so_far), joint=name)


def _advice(db: Store, estate: Estate, question: ThisSeason) -> Advice:
    """What has been shot changes the season's cull only once it is more than that."""
    advice, so_far = studies.answer(db, estate, question), records_of(db, estate).so_far
    shot = by_class(so_far, advice.due)
    if any(
        getattr(shot, kind) > min(getattr(advice.cull, kind), getattr(advice.due, kind))
        for kind in KINDS
    ):
        advice = studies.answer(db, estate, question.model_copy(update={"so_far": so_far}))
    return advice.with_progress(so_far)


def _by_its_own_plan(
    db: Store, estate: Estate, scenario: Scenario, year: int
) -> tuple[Outlook, Expected]:
    expected = Expected.model_validate(db.get_one(Adoption, estate.id).expected)
    plan = _whole_plan(db, estate, scenario, min(expected.hinds))
    check_plan(model_of(estate), plan)
    if _course_of(expected.plan) != _course_of(plan):
        expected = adopt(db, estate, scenario)
    if not min(expected.hinds) <= year < max(expected.hinds):
        raise InputError(f"It runs from {min(expected.hinds)} to {max(expected.hinds)}")
    if not any(expected.hinds.values()):  # Blanked when the group's members changed.
        expected = _expect(db, estate, scenario, until=max(expected.hinds))
    question = ThisSeason(expected=expected, goal=scenarios.goal_of(scenario))
    return Outlook(_advice(db, estate, question), scenario), expected


def _by_the_joint_plan(db: Store, estate: Estate, year: int) -> tuple[Outlook, Expected] | None:
    name, part = joint_plans.part_of(db, estate) or ("", None)
    if not part or year >= max(part.hinds):
        return None
    expected = Expected(plan=part.plan, hinds=part.hinds, stags=part.stags)
    advice = _advice(db, estate, ThisSeason(expected=expected, goal=part.goal, march=part.march))
    advice.message = f"This follows the group's joint plan, {quoted(name)}. {advice.message}"
    return Outlook(advice, joint=name), expected


def _course_of(plan: Plan) -> dict[str, Any]:
    """All that bears on what is expected of a plan. It is always followed from the estimate."""
    return plan.model_dump(exclude={"name", "start"}) | {"habitat": plan.needs_habitat}
