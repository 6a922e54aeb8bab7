"""A joint plan, set out for the group's page and its meeting paper."""

from app import report
from app.charts.figure import Figure
from app.charts.group_map import Patch, group_map
from app.db.tables import Estate, JointPlanRow
from app.files import boundaries
from app.files.writing.download import Download
from app.report import meeting
from app.report.meeting import Meeting, Row
from app.services import advising, clock, joint_plans, marches, privacy, season
from app.services.inputs import members_of, model_of, records_of
from app.services.store import Store
from simcore.decisions.finder import SeasonCull, added
from simcore.decisions.joint import Flow, JointPlan, MemberPlan, Part
from simcore.text.goals import title
from simcore.text.numbers import about


def set_out(db: Store, group: Estate, plan: JointPlan, saved: JointPlanRow | None) -> Meeting:
    """Under the adopted plan, each member's cull is the one that its own Overview gives."""
    members, adopted = members_of(db, group), joint_plans.adopted(db, group)
    advice = advising.members_advice(db, group, saved) if saved and saved is adopted else {}
    year, hidden = plan.projection.years[0].year, privacy.hidden_among(db, members)
    rows = []
    for member, own in zip(members, plan.members, strict=True):
        due = own.seasons[0] if own.seasons else None
        if due and member.id in advice and advice[member.id].due.year == year:
            due = advice[member.id].due
        part = ((adopted and adopted.parts) or {}).get(str(member.id))
        rows.append(
            _row(
                db, member, own, year, due, part and Part.model_validate(part), member.id in hidden
            )
        )
    words = model_of(group).words
    patches = [Patch(r.plan.id, r.plan.name, _lines(r, words.hinds), r.against_aim) for r in rows]
    chart = _map(db, group, patches, plan.flows)
    actions = joint_plans.draft_of(db, saved).actions if saved else []
    whole = added([each.due for each in advice.values()]) if advice else plan.cull
    tasks = [(each.who, each.what, each.by) for each in actions]
    return Meeting(model_of(group), plan, whole, rows, chart, tasks)


def bare_map(db: Store, group: Estate) -> Figure:
    """The members and their marches, with no deer."""
    members = members_of(db, group)
    return _map(db, group, [Patch(each.id, each.name, [], None) for each in members], [])


def _map(db: Store, group: Estate, patches: list[Patch], flows: list[Flow]) -> Figure:
    outlines = marches.boundaries_of(db, group)
    shapes = boundaries.in_metres([*outlines.values()]) if outlines else []
    pairs = marches.of(db, group).pairs
    return group_map(patches, dict(zip(outlines, shapes, strict=True)), pairs, flows)


def paper(db: Store, group: Estate, saved: JointPlanRow) -> Download:
    draft = joint_plans.draft_of(db, saved)
    facts = set_out(db, group, joint_plans.answer(db, group, draft), saved)
    status, sections = (
        "Adopted" if saved.parts else "Proposed",
        (s(facts) for s in meeting.SECTIONS),
    )
    content = report.typeset(group.name, draft.name, status, clock.today(), sections)
    return Download(f"{group.name} {draft.name}", "meeting paper", "pdf", content)


def _row(
    db: Store,
    member: Estate,
    plan: MemberPlan,
    year: int,
    due: SeasonCull | None,
    part: Part | None,
    hidden: bool,
) -> Row:
    closes = season.open_seasons(member).hinds.within(year)[1]
    by = f"{closes.day} {closes:%B %Y}"
    if not (plan.estimate and due):
        return Row(plan, "Not shown", None, None, None, None, None, None, by)
    model, records = model_of(member), records_of(db, member)
    level = plan.goal and plan.goal.level(model)
    shot = privacy.shot_by(db, member, records, due, hidden)
    return Row(
        plan,
        aim=title(plan.goal, model.words) if plan.goal else "Hold steady",
        density=member.area_km2 and plan.estimate["total"].p50 / member.area_km2,
        against_aim=plan.estimate[level[0]].p50 / max(level[1], 1) if level else 1,
        due=due,
        shot=shot if shot.stags + shot.hinds + shot.calves else None,
        last=records.cull_in.get(year - 1),
        last_target=part.hind_culls.get(year - 1) if part else None,
        closes=by,
    )


def _lines(row: Row, hinds: str) -> list[str]:
    if not (row.plan.estimate and row.due):
        return []
    now = (
        f"{row.density:.1f} to the km²"
        if row.density
        else f"{about(row.plan.estimate['total'].p50)} in all"
    )
    shot = f"{row.shot.hinds:,} of " if row.shot else "Shoot "
    return [now, f"{shot}{row.due.hinds:,} {hinds}"]
