"""The one way that an estate's records or settings change."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError
from sqlalchemy import update

from app.db.tables import Estate, GroupMember
from app.services import calibrations, privacy
from app.services.errors import Conflict, NotFound
from app.services.inputs import members_of, records_of, setup_of
from app.services.store import Store
from simcore.errors import faults
from simcore.models import herd_of


@contextmanager
def changing(db: Store, estate: Estate) -> Iterator[None]:
    """Hold the estate against other writers, and recalibrate it, and its group, if they changed.

    The body must call `touch` if it changed the estate, and `regroup` if it changed who is in a
    group. A member is always held before its group, so that two writers cannot deadlock.
    """
    try:
        before = _hold(db, estate)
        yield
        if estate.revision != before and (link := db.get(GroupMember, estate.id)):
            regroup(db, db.get_one(Estate, link.group_id))
        db.commit()
    except BaseException:
        db.rollback()
        db.touched.clear()
        raise
    while db.touched:
        if (changed := db.get(Estate, db.touched.pop())) and not records_of(db, changed).lack:
            calibrations.refresh(db, changed)


def touch(db: Store, estate: Estate) -> None:
    """Mark every result made from this estate as stale."""
    estate.revision += 1
    db.touched.add(estate.id)


def regroup(db: Store, group: Estate, *, after_leaving: bool = False) -> None:
    """Bring a group into line with its members. With none left, it keeps its last settings."""
    _hold(db, group)
    if members := members_of(db, group):
        herds = {herd_of(setup_of(e)) for e in (group, *members)}
        if len(herds) > 1:
            raise Conflict("A group and all its members must have the same kind of deer")
        areas = [member.area_km2 for member in members]
        group.area_km2 = sum(filter(None, areas)) if all(areas) else None
        group.seen = max(member.seen for member in members)
    if not after_leaving:
        privacy.check_room(db, members)
    try:
        setup_of(group)
        records_of(db, group)
    except ValidationError as error:
        if privacy.hidden_among(db, members):  # The reason may quote a total.
            raise Conflict("That would make the group's area, count or cull too large") from None
        raise Conflict(f"For the group as a whole: {faults(error)[0].message}") from None
    privacy.forget_failures(db, group)
    if after_leaving:
        privacy.forget_calibrations(db, group)
        privacy.forget_expectation(db, group)
    touch(db, group)


def _hold(db: Store, estate: Estate) -> int:
    """Lock the estate's row, forget whatever was read before that, and give its revision."""
    lock = update(Estate).filter_by(id=estate.id).values(revision=Estate.revision)
    if (revision := db.scalar(lock.returning(Estate.revision))) is None:
        raise NotFound("This estate has been deleted")
    db.expire_all()
    return int(revision)
