"""A group's joint plans: finding, saving and adopting one."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select, update

from app.db.tables import Estate, GroupMember, JointPlanRow, Json
from app.services import calibrations, groups, habitats, marches, privacy, projections, studies
from app.services.changes import changing
from app.services.errors import Conflict
from app.services.inputs import as_members, members_of, records_of, setup_of
from app.services.store import Store
from simcore import InputError, build
from simcore.base.fields import Input, Name, RowId
from simcore.calibration.result import Progress
from simcore.decisions import joint
from simcore.decisions.goals import Goal
from simcore.decisions.goals.target import Target
from simcore.decisions.joint import JointPlan, MemberPlan, Worked
from simcore.decisions.tracking import Heading
from simcore.errors import notice

_MOST_SAVED = 100


class Goals(Input):
    goals: dict[RowId, Goal] = Field(
        default_factory=dict, description="By member id. A member with none holds its herd steady"
    )
    goal: Goal | None = Field(None, description="The group's target, for members with no goal")


class Action(Input):
    who: Name
    what: Name
    by: Name


class Draft(Goals):
    name: Name = "Joint plan"
    actions: Annotated[list[Action], Field(max_length=50)] = Field(
        default_factory=list, description="For the meeting paper, besides the culls and the count"
    )


class FindJointly(studies.Question[Worked]):
    starts_from_so_far = False

    asked: Goals
    pairs: list[tuple[int, int]]
    # Each member that can be fitted: its calibration, and all else that its part depends on.
    members: dict[int, tuple[int, str]]

    def calibration_id(self, db: Store, estate: Estate) -> int:
        return min(calibration for calibration, _ in self.members.values())

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Worked:
        members = []
        for at, each in enumerate(m for m in members_of(db, estate) if m.id in self.members):
            goal, (start, _) = self.asked.goals.get(each.id), projections.starting_point(db, each)
            report = calibrations.report_of(calibrations.finished(db, each))
            start = start.on(habitats.for_plan(each, goal))
            members.append(
                joint.Member(each.id, each.name, records_of(db, each), report, start, goal)
            )
            progress(0.3 * (at + 1) / len(self.members))
        target = self.asked.goal if isinstance(self.asked.goal, Target) else None
        # A density is of the ground that is planned for, and not of members that are left out.
        areas = [member.start.model.setup.area_km2 or 0 for member in members]
        whole = setup_of(estate).model_copy(update={"area_km2": sum(areas) if all(areas) else None})
        worked = joint.plan_jointly(
            members,
            self.pairs,
            build(whole),
            target,
            0,
            lambda done: progress(0.3 + 0.7 * done),
        )
        for member, plan in zip(members, worked.members, strict=True):
            plan.message = f"{member.calibration.withheld or ''} {plan.message}".strip()
        # A plan can be adopted before it has been found, as the made-up group's is.
        if (
            (row := adopted(db, estate))
            and not row.parts
            and _goals_in(draft_of(db, row)) == self.asked
        ):
            row.parts = _parts(worked)
            db.commit()
        return worked


def _goals_in(asked: Goals) -> Goals:
    """Without a draft's name and actions."""
    return Goals(goals=asked.goals, goal=asked.goal)


def _parts(worked: Worked) -> Json:
    return {str(at): part.model_dump(mode="json") for at, part in worked.parts.items()}


def question(db: Store, group: Estate, asked: Goals) -> FindJointly:
    pairs, members = marches.of(db, group).pairs, members_of(db, group)
    if strangers := asked.goals.keys() - {member.id for member in members}:
        raise InputError(f"Estate {min(strangers)} is not in this group", f"goals.{min(strangers)}")
    if asked.goal and (not isinstance(asked.goal, Target) or asked.goal.needs_habitat):
        raise InputError("The group's target is a number of deer or a density", "goal")
    ready = {
        each.id: (
            calibrations.current(db, each).id,
            f"{own.name} {own.records.so_far} {each.habitat}",
        )
        for each, own in zip(members, as_members(db, members), strict=True)
        if not own.records.lack
    }
    if not ready:
        raise InputError(
            "No member has enough records yet. Each needs a count, or culls and deer seen"
        )
    return FindJointly(asked=_goals_in(asked), pairs=pairs, members=ready)


def answer(db: Store, group: Estate, asked: Goals) -> JointPlan:
    return shown(db, group, studies.answer(db, group, question(db, group, asked)))


def shown(db: Store, group: Estate, worked: Worked) -> JointPlan:
    """With only what the user may see."""
    members, planned = members_of(db, group), {each.id: each for each in worked.members}
    hidden = privacy.not_showing(db, members)
    left_out = [member.name for member in members if member.id not in planned]
    return JointPlan(
        projection=worked.projection,
        cull=worked.cull,
        members=[
            planned[m.id] if m.id in planned.keys() - hidden else MemberPlan(id=m.id, name=m.name)
            for m in members
        ],
        flows=[flow for flow in worked.flows if not {flow.source, flow.to} & hidden],
        message=worked.message,
        warnings=[notice("left_out", names=left_out)] if left_out else [],
    )


def listed(db: Store, group: Estate) -> list[JointPlanRow]:
    groups.must_be_a_group(group)
    return list(
        db.scalars(select(JointPlanRow).filter_by(estate_id=group.id).order_by(JointPlanRow.id))
    )


def adopted(db: Store, group: Estate) -> JointPlanRow | None:
    return db.scalar(
        select(JointPlanRow).filter_by(estate_id=group.id).where(JointPlanRow.parts.is_not(None))
    )


def draft_of(db: Store, row: JointPlanRow) -> Draft:
    """Without the goals of members that have since left, or years that have since passed."""
    draft, ids = Draft.model_validate(row.asked), select(GroupMember.estate_id)
    members = [db.get_one(Estate, at) for at in db.scalars(ids.filter_by(group_id=row.estate_id))]
    ready = [own.records.without_the_open_season for own in as_members(db, members)]
    year = max((records.springs[-1] for records in ready if not records.lack), default=0)

    def today(goal: Goal) -> Goal:
        return goal.from_year(year) if isinstance(goal, Target) and goal.by <= year else goal

    goals = {m.id: today(draft.goals[m.id]) for m in members if m.id in draft.goals}
    return draft.model_copy(update={"goals": goals, "goal": draft.goal and today(draft.goal)})


def save(db: Store, group: Estate, draft: Draft) -> JointPlanRow:
    answer(db, group, draft)
    with changing(db, group):
        if len(listed(db, group)) >= _MOST_SAVED:
            raise Conflict(f"A group may keep {_MOST_SAVED} joint plans. Delete one first")
        db.add(row := JointPlanRow(estate_id=group.id, asked=draft.model_dump(mode="json")))
    return row


def worked_out(db: Store, group: Estate, row: JointPlanRow) -> Worked:
    """From today's records, with every member's figures."""
    return studies.answer(db, group, question(db, group, draft_of(db, row)))


def adopt(db: Store, group: Estate, row: JointPlanRow | None) -> None:
    """With None, the group stops following any."""
    worked = row and worked_out(db, group, row)
    with changing(db, group):
        db.execute(update(JointPlanRow).filter_by(estate_id=group.id).values(parts=None))
        if row and worked:
            if worked.parts.keys() - {member.id for member in members_of(db, group)}:
                raise Conflict("The group changed while this was being worked out. Try again")
            db.execute(update(JointPlanRow).filter_by(id=row.id).values(parts=_parts(worked)))


def heading(db: Store, group: Estate, row: JointPlanRow) -> Heading | None:
    """Where the plan leads the group. None while that is being worked out again."""
    asked = question(db, group, draft_of(db, row))
    if (study := studies.ask(db, group, asked)).status != "done":
        return None
    years = studies.answer_in(db, study, asked).projection.years
    return Heading(group="total", aim=None, springs={y.year: y.herd["total"] for y in years})


def remove(db: Store, row: JointPlanRow) -> None:
    db.delete(row)
    db.commit()


def part_of(db: Store, member: Estate) -> tuple[JointPlanRow, joint.Part] | None:
    """Its group's adopted plan, and its own part in it."""
    row = (group := groups.group_of(db, member)) and adopted(db, group)
    if row and (part := (row.parts or {}).get(str(member.id))):
        return row, joint.Part.model_validate(part)
    return None
