"""Each estate's season in a few figures, from the advice that it was last given."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select

from app.db.tables import Adoption, Estate, GroupMember, JointPlanRow, Scenario
from app.services.advice_changes import Given, last_given
from app.services.store import Store
from simcore.decisions.tracking import Course, worst_course


class Glance(NamedTuple):
    year: int
    hinds_due: int
    hinds_shot: int
    herd: float
    course: Course


def of(db: Store, estates: Sequence[Estate]) -> dict[int, Glance]:
    """Only for those whose Overview would say the same. A group's is the sum of its members'."""
    ids = [each.id for each in estates]
    group_of = {
        each.estate_id: each.group_id
        for each in db.scalars(
            select(GroupMember).where(
                GroupMember.estate_id.in_(ids) | GroupMember.group_id.in_(ids)
            )
        )
    }
    own = select(Adoption.estate_id, Scenario.plan).join(Scenario)
    plans = dict(db.execute(own.where(Adoption.estate_id.in_(ids))).all())
    joint = select(JointPlanRow.estate_id, JointPlanRow.asked).where(
        JointPlanRow.estate_id.in_(set(group_of.values())), JointPlanRow.parts.is_not(None)
    )
    jointly = dict(db.execute(joint).all())

    given = {}
    for estate in estates:
        group = group_of.get(estate.id)
        if group and (group not in jointly or estate.id in plans):
            continue  # It may lead with its share of the group's cull.
        if last := last_given(estate, jointly[group] if group else plans.get(estate.id)):
            given[estate.id] = last
    found = {at: _added([each]) for at, each in given.items()}
    for group in jointly.keys() & set(ids):
        members = [at for at in group_of if group_of[at] == group]
        if set(members) <= given.keys() and len({found[at].year for at in members}) == 1:
            found[group] = _added([given[at] for at in members])
    return found


def _added(each: Sequence[Given]) -> Glance:
    return Glance(
        year=each[0].cull.year,
        hinds_due=sum(given.cull.hinds for given in each),
        hinds_shot=sum(given.so_far.hinds for given in each if given.so_far),
        herd=sum(given.total for given in each),
        course=worst_course(given.course for given in each),
    )
