"""An estate's stored rows, as the engine's inputs."""

from collections.abc import Sequence

from sqlalchemy import select

from app.db.tables import CountRow, CullRow, Estate, GroupMember
from app.services.store import Store
from simcore import Count, Cull, Options, Records, Setup, build
from simcore.models import check_learns
from simcore.models.base import Learner
from simcore.records.pooling import Member, pooled


def setup_of(estate: Estate) -> Setup:
    return Setup.model_validate(estate, from_attributes=True)


def options_of(estate: Estate) -> Options:
    return Options.model_validate(estate, from_attributes=True)


def model_of(estate: Estate) -> Learner:
    return check_learns(build(setup_of(estate)))


def records_of(db: Store, estate: Estate) -> Records:
    """A group's are its members', pooled."""
    if estate.sharing:
        return pooled(as_members(db, members_of(db, estate)))
    return as_members(db, [estate])[0].records


def members_of(db: Store, group: Estate) -> list[Estate]:
    query = select(Estate).join(GroupMember, GroupMember.estate_id == Estate.id)
    return list(db.scalars(query.where(GroupMember.group_id == group.id).order_by(Estate.id)))


def as_members(db: Store, estates: Sequence[Estate]) -> list[Member]:
    """Each estate with its own records, in two queries however many there are."""
    counts: dict[int, list[Count]] = {estate.id: [] for estate in estates}
    culls: dict[int, list[Cull]] = {estate.id: [] for estate in estates}
    for count in db.scalars(
        select(CountRow).where(CountRow.estate_id.in_(counts)).order_by(CountRow.year)
    ):
        counts[count.estate_id].append(Count.model_validate(count, from_attributes=True))
    for cull in db.scalars(
        select(CullRow).where(CullRow.estate_id.in_(culls)).order_by(CullRow.year)
    ):
        culls[cull.estate_id].append(Cull.model_validate(cull, from_attributes=True))
    return [
        Member(e.name, Records(counts=tuple(counts[e.id]), culls=tuple(culls[e.id])), e.seen)
        for e in estates
    ]
