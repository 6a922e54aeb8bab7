"""Keeping a member's own counts and culls from people who have no role on that member.

A group's people may see today's totals. Two sets of totals differ by one member's figures, so an
earlier set is shown only to someone who can see every member that went into it.
"""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import delete, select, update

from app.db.people import Membership
from app.db.tables import (
    Adoption,
    CalibrationRow,
    Estate,
    GroupMember,
    JointPlanRow,
    RegionalFit,
    Study,
)
from app.services.errors import Conflict
from app.services.inputs import as_members, members_of, reported
from app.services.store import Store
from simcore import Cull, Records
from simcore.base.limits import MAX_ANIMALS
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull
from simcore.decisions.season import by_class

_ROOM = MAX_ANIMALS // 2


def hidden_among(db: Store, members: Sequence[Estate]) -> set[int]:
    """The ids of those on which the user has no role."""
    if db.user is None:
        return set()
    seen = db.scalars(select(Membership.estate_id).filter_by(user_id=db.user.id))
    return {member.id for member in members} - set(seen)


def not_showing(db: Store, members: Sequence[Estate]) -> set[int]:
    """Those whose estimates and culls the user may not see in a joint plan."""
    agreed = select(GroupMember.estate_id).where(GroupMember.shows_its_herd.is_(True))
    hidden = hidden_among(db, members)
    return hidden and hidden - set(db.scalars(agreed.where(GroupMember.estate_id.in_(hidden))))


def report(db: Store, estate: Estate, so_far: Cull) -> None:
    """Show the group this tally, unless it has seen one of a later season."""
    member = db.get(GroupMember, estate.id)
    if member and so_far.year >= (member.so_far or {}).get("year", 0):
        member.so_far = so_far.model_dump(include={"year", "total", *KINDS}, exclude_none=True)


def shot_by(db: Store, member: Estate, own: Records, due: SeasonCull, hidden: bool) -> SeasonCull:
    """A member's progress: its recorded cull, or for a `hidden` one only what it has reported."""
    if not hidden and (cull := own.cull_in.get(due.year)):
        return by_class(cull, due)
    return reported(db.get_one(GroupMember, member.id), due)


def withheld(db: Store, estate: Estate, rows: Sequence[CalibrationRow]) -> set[int]:
    """The ids of the calibrations whose records and results the user may not see.

    Today's members are all that need checking, since `forget_calibrations` follows any departure.
    """
    if not (estate.sharing and hidden_among(db, members_of(db, estate))):
        return set()
    return {row.id for row in rows if row.revision != estate.revision}


def check_room(db: Store, members: Sequence[Estate]) -> None:
    """Refuse huge figures by what the user can see, well before the group's own limit is met.

    Otherwise the largest number that was accepted would be the limit less the neighbours' total.
    """
    if not (hidden := hidden_among(db, members)):
        return
    animals: Counter[tuple[int, str]] = Counter()
    for member in as_members(db, [each for each in members if each.id not in hidden]):
        for count in member.records.counts:
            animals[count.year, "count"] += round(
                (count.whole or count.classified) / count.usual_share(member.seen)
            )
        for cull in member.records.culls:
            animals[cull.year, "cull"] += cull.whole or cull.classified
    for (year, noun), number in sorted(animals.items()):
        if number > _ROOM:
            raise Conflict(
                f"The {year} {noun} is too large for a group. Your estates in it may stand for "
                f"up to {_ROOM:,} animals between them"
            )


def forget_calibrations(db: Store, group: Estate) -> None:
    """Once a member has gone, nothing fitted to its records stays."""
    db.execute(delete(Study).filter_by(estate_id=group.id))
    db.execute(update(JointPlanRow).filter_by(estate_id=group.id).values(parts=None))
    db.execute(delete(CalibrationRow).filter_by(estate_id=group.id))


def forget_failures(db: Store, group: Estate) -> None:
    """A failed study's reason is listed, and may quote the herd as it was."""
    db.execute(delete(Study).filter_by(estate_id=group.id, status="failed"))


def forget_expectation(db: Store, group: Estate) -> None:
    """Blank the hinds that the adopted plan expected, which were those of other members.

    The plan stays adopted, and `finding` works them out again when it finds only zeros.
    """
    if adoption := db.get(Adoption, group.id):
        blank = dict.fromkeys(adoption.expected["hinds"], 0.0)
        adoption.expected = adoption.expected | {"hinds": blank, "stags": {}}


def forget_regional_fits(db: Store, estate: Estate) -> None:
    """Each holds a copy of its estates' records, and cannot be opened once one is deleted."""
    fits = db.execute(select(RegionalFit.id, RegionalFit.estate_ids))
    doomed = [fit_id for fit_id, estate_ids in fits if estate.id in estate_ids]
    db.execute(delete(RegionalFit).where(RegionalFit.id.in_(doomed)))
