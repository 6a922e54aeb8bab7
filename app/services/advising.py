"""This season's one cull, which every page, paper and call gives."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.db.tables import CalibrationRow, Estate, JointPlanRow, Json, Scenario
from app.services import (
    advice_changes,
    calibrations,
    finding,
    habitats,
    joint_plans,
    projections,
    scenarios,
    studies,
)
from app.services.errors import Withheld
from app.services.finding import Expected
from app.services.inputs import members_of, model_of, records_of, so_far_of
from app.services.store import Store
from simcore import Cull, InputError
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.decisions import tracking
from simcore.decisions.crash import crashes
from simcore.decisions.finder import added
from simcore.decisions.goals import Goal
from simcore.decisions.season import by_class
from simcore.decisions.tracking import Advice
from simcore.engine.march import March
from simcore.errors import quoted, say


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


class _Followed(NamedTuple):
    outlook: Outlook
    expected: Expected | None = None
    plan: Json | None = None  # as it is stored


def outlook(db: Store, estate: Estate) -> Outlook:
    """From the estate's own adopted plan, or else its group's, or else to hold the herd steady."""
    if estate.sharing and (row := joint_plans.adopted(db, estate)):
        return _of_the_members(db, estate, row)
    report, note, found = calibrations.report_of(calibrations.finished(db, estate)), "", None
    if report.withheld:
        raise Withheld(report.withheld.removesuffix("."))
    if scenario := finding.adopted(db, estate):
        try:
            found = _by_its_own_plan(db, estate, scenario, report.years[-1].year)
        except InputError as error:
            note = f"Your plan {quoted(scenario.plan['name'])} no longer applies. {error.message}."
    given, expected, plan = (
        found
        or _by_the_joint_plan(db, estate, report.years[-1].year)
        or _Followed(Outlook(steady(db, estate)))
    )
    hoped = {"hinds": expected.hinds, "stags": expected.stags} if expected else {}
    aimed = bool(given.joint or (given.scenario and given.scenario.goal))
    advice = given.advice.with_warnings(crashes(report, hoped, aimed, model_of(estate).words))
    changed = advice_changes.note(db, estate, advice, report.years[-1].estimate, plan)
    return replace(given, advice=advice, note=note, changed=changed)


def steady(db: Store, estate: Estate) -> Advice:
    """The cull that would hold the herd as it is, whatever plan has been adopted."""
    return _advice(db, estate, ThisSeason())


def prepare(db: Store, calibration_id: int) -> None:
    """Work out an estate's advice as soon as it is fitted."""
    if (row := db.get(CalibrationRow, calibration_id)) and row.status == "done":
        estate = db.get_one(Estate, row.estate_id)
        with suppress(InputError):
            if not calibrations.is_stale(row, estate):
                outlook(db, estate)


def members_advice(db: Store, group: Estate, row: JointPlanRow) -> dict[int, Advice]:
    """What each member's own Overview says, under the adopted plan in `row`.

    One whose records stop short of the others' season has the cull that the plan now finds for it.
    """
    members, found = members_of(db, group), {}
    for member in members:
        with suppress(InputError):
            found[member.id] = outlook(db, member).advice
    year = max((advice.cull.year for advice in found.values()), default=0)
    found = {at: advice for at, advice in found.items() if advice.cull.year == year}
    if found and len(found) < len(members):
        for own in joint_plans.worked_out(db, group, row).members:
            if own.seasons and own.seasons[0].year == year:
                found.setdefault(
                    own.id, Advice(cull=own.seasons[0], course="on_course", message="")
                )
    return found


def _of_the_members(db: Store, group: Estate, row: JointPlanRow) -> Outlook:
    if not (each := members_advice(db, group, row)):
        raise Withheld("No member's records can support any advice")
    course = tracking.worst_course(advice.course for advice in each.values())
    said = [say("members_added", name=quoted(row.asked["name"]))]
    if course in ("too_many", "too_few"):
        said.append(say("members_steered"))
    if left_out := [member.name for member in members_of(db, group) if member.id not in each]:
        said.append(say("left_out", names=left_out))
    advice = Advice(
        cull=added([advice.due for advice in each.values()]),
        course=course,
        message=" ".join(said),
        heading=joint_plans.heading(db, group, row),
    )
    return Outlook(advice.with_progress(so_far_of(db, group, advice.due)), joint=row.asked["name"])


def _advice(db: Store, estate: Estate, question: ThisSeason) -> Advice:
    """What has been shot changes the season's cull only once it is more than that."""
    advice, so_far = studies.answer(db, estate, question), records_of(db, estate).so_far
    shot = by_class(so_far, advice.due)
    if any(
        getattr(shot, kind) > min(getattr(advice.cull, kind), getattr(advice.due, kind))
        for kind in KINDS
    ):
        advice = studies.answer(db, estate, question.model_copy(update={"so_far": so_far}))
    return advice.with_progress(so_far_of(db, estate, advice.due))


def _by_its_own_plan(db: Store, estate: Estate, scenario: Scenario, year: int) -> _Followed:
    expected = finding.expected_now(db, estate, scenario, year)
    question = ThisSeason(expected=expected, goal=scenarios.goal_of(scenario))
    return _Followed(Outlook(_advice(db, estate, question), scenario), expected, scenario.plan)


def _by_the_joint_plan(db: Store, estate: Estate, year: int) -> _Followed | None:
    row, part = joint_plans.part_of(db, estate) or (None, None)
    if not (row and part) or year >= max(part.hinds):
        return None
    expected = Expected(plan=part.plan, hinds=part.hinds, stags=part.stags)
    advice = _advice(db, estate, ThisSeason(expected=expected, goal=part.goal, march=part.march))
    advice.message = f"{say('follows_jointly', name=quoted(row.asked['name']))} {advice.message}"
    return _Followed(Outlook(advice, joint=row.asked["name"]), expected, row.asked)
