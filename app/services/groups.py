"""Forming a group, joining it and leaving it. Joining takes the consent of both owners."""

from collections.abc import Sequence

from sqlalchemy import delete, select

from app.db.people import Membership
from app.db.tables import Estate, GroupMember
from app.services import estates, links, privacy
from app.services.changes import changing, regroup
from app.services.errors import Conflict, Forbidden, NotFound
from app.services.inputs import records_of
from app.services.store import Store
from simcore import InputError

_MOST_OFFERED = 200


def group_of(db: Store, estate: Estate) -> Estate | None:
    link = db.get(GroupMember, estate.id)
    return db.get(Estate, link.group_id) if link else None


def ungrouped(db: Store) -> list[Estate]:
    """The user's own estates that could join a group."""
    query = select(Estate).where(
        Estate.sharing.is_(None), Estate.id.not_in(select(GroupMember.estate_id))
    )
    if db.user:
        query = query.join(Membership).filter_by(user_id=db.user.id, role="owner")
    return list(db.scalars(query.order_by(Estate.id).limit(_MOST_OFFERED)))


def form(db: Store, members: Sequence[Estate], name: str) -> Estate:
    """A new group of estates that the user owns, with the user as its owner."""
    if not members:
        raise InputError("Tick at least one estate", "members")
    founder = members[0]
    settings = estates.settings_of(founder).model_dump() | {"name": name}
    with changing(db, founder):
        group = estates.add(db, estates.EstateSettings.model_validate(settings))
        gather(db, group, members)
    return group


def could_gather(db: Store, estate: Estate) -> bool:
    """Whether an estate is still empty enough to become a group."""
    return not (estate.sharing or group_of(db, estate) or records_of(db, estate).years)


def gather(db: Store, group: Estate, members: Sequence[Estate]) -> None:
    """Make an empty estate the group of these, within the caller's change."""
    if not could_gather(db, group):
        raise Conflict("Only an estate with no records can become a group")
    group.sharing = "area" if all(member.area_km2 for member in members) else "count"
    group.model, group.preset = members[0].model, members[0].preset
    for member in members:
        _admit(db, group, member)


def invite(db: Store, group: Estate) -> str:
    """The group owner's consent, as a code that admits one estate."""
    must_be_a_group(group)
    return links.issue(db, "group", db.user, group)


def join(db: Store, estate: Estate, code: str, shows_its_herd: bool = False) -> Estate:
    with changing(db, estate):
        try:
            link = links.spend(db, links.find(db, code.strip(), for_group=True))
        except NotFound:
            raise InputError("This code is wrong, used or more than a week old", "code") from None
        _admit(db, group := db.get_one(Estate, link.estate_id), estate)
        db.get_one(GroupMember, estate.id).shows_its_herd = shows_its_herd
    return group


def shows_its_herd(db: Store, estate: Estate) -> bool:
    return bool((link := db.get(GroupMember, estate.id)) and link.shows_its_herd)


def show_its_herd(db: Store, estate: Estate, shown: bool) -> None:
    with changing(db, estate):
        if (link := db.get(GroupMember, estate.id)) is None:
            raise Conflict("This estate is not in a group")
        link.shows_its_herd = shown


def add_own(db: Store, group: Estate, estate_id: int) -> None:
    """Someone who owns both needs no code."""
    must_be_a_group(group)
    estate, role = estates.find(db, estate_id)
    if role != "owner":
        raise Forbidden("Only that estate's owner can bring it in. Give them a code")
    with changing(db, estate):
        _admit(db, group, estate)


def part(db: Store, group: Estate | None, estate_id: int) -> None:
    """Either side can end it. The member's records leave the group with it."""
    link = db.get(GroupMember, estate_id)
    if group is None or link is None or link.group_id != group.id:
        raise NotFound("That estate is not in this group")
    with changing(db, db.get_one(Estate, estate_id)):
        db.execute(delete(GroupMember).filter_by(estate_id=estate_id, group_id=group.id))
        regroup(db, group, after_leaving=True)


def must_be_a_group(estate: Estate) -> None:
    if not estate.sharing:
        raise Conflict("This estate is not a group")


def _admit(db: Store, group: Estate, estate: Estate) -> None:
    if estate.sharing:
        raise Conflict("A group cannot be a member of a group")
    if db.get(GroupMember, estate.id):
        raise Conflict("An estate can be in only one group. It must leave the other first")
    db.add(GroupMember(estate_id=estate.id, group_id=group.id))
    if so_far := records_of(db, estate).so_far:
        privacy.report(db, estate, so_far)
    regroup(db, group)
    privacy.forget_expectation(db, group)
