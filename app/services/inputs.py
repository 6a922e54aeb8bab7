"""An estate's stored rows, as the engine's inputs."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select

from app.db.tables import CountRow, CullRow, Estate, GroupMember, Json, ObservationRow
from app.services.store import Store
from simcore import Cull, Options, Records, Setup, build
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull, added
from simcore.decisions.season import by_class
from simcore.models import check_learns
from simcore.models.base import Learner
from simcore.models.setup import HerdSetup
from simcore.records.pooling import Member, pooled


def setup_of(estate: Estate) -> Setup:
    """Weights that were typed come before those that the log gives."""
    given = {name: getattr(estate, name) for name in HerdSetup.model_fields}
    return Setup.model_validate(given | {"larder_kg": estate.larder_kg or estate.logged_kg})


def options_of(estate: Estate) -> Options:
    return Options.model_validate(estate, from_attributes=True)


def model_of(estate: Estate) -> Learner:
    return check_learns(build(setup_of(estate)))


def records_of(db: Store, estate: Estate) -> Records:
    """A group's are its members', pooled."""
    if estate.sharing:
        return pooled(as_members(db, members_of(db, estate)))
    return as_members(db, [estate])[0].records


def so_far_of(db: Store, estate: Estate, due: SeasonCull) -> Cull | None:
    """What has been shot of `due`. A group's is what has been reported, until all have a tally."""
    so_far = records_of(db, estate).so_far
    if estate.sharing and not (so_far and so_far.year == due.year):
        rows = db.scalars(select(GroupMember).filter_by(group_id=estate.id))
        shot = added([by_class(None, due), *(reported(row, due) for row in rows)]).model_dump()
        return Cull(**shot, complete=False) if any(shot[kind] for kind in KINDS) else so_far
    return so_far


def reported(member: GroupMember, due: SeasonCull) -> SeasonCull:
    """Its tally in the season of `due`, as the group last saw it."""
    told = member.so_far if member.so_far and member.so_far["year"] == due.year else None
    return by_class(Cull(**told) if told else None, due)


def members_of(db: Store, group: Estate) -> list[Estate]:
    query = select(Estate).join(GroupMember, GroupMember.estate_id == Estate.id)
    return list(db.scalars(query.where(GroupMember.group_id == group.id).order_by(Estate.id)))


def as_members(db: Store, estates: Sequence[Estate]) -> list[Member]:
    """Each estate with its own records, in at most three queries however many there are."""
    keys = {estate.id: (estate, estate.revision) for estate in estates}
    if unread := [at for at, key in keys.items() if key not in db.records_read]:
        db.records_read |= {keys[at]: own for at, own in _read(db, unread).items()}
    return [Member(e.name, db.records_read[keys[e.id]], e.seen) for e in estates]


def _read(db: Store, ids: list[int]) -> dict[int, Records]:
    tables = {"counts": CountRow, "culls": CullRow, "observations": ObservationRow}
    found: dict[int, dict[str, list[Json]]] = {at: {name: [] for name in tables} for at in ids}
    table: Any
    for name, table in tables.items():
        query = select(table).where(table.estate_id.in_(ids))
        for row in db.scalars(query.order_by(*table.__table__.primary_key)):
            found[row.estate_id][name].append(row.fields)
    return {at: Records.model_validate(fields) for at, fields in found.items()}
