"""Who has which role on an estate. Every estate keeps at least one owner."""

from sqlalchemy import delete, select

from app.db.people import Link, Membership, User
from app.db.tables import Estate, Role
from app.services import grounds
from app.services.changes import changing
from app.services.errors import Conflict, NotFound
from app.services.store import Store
from simcore.errors import quoted


def of(db: Store, estate: Estate) -> list[tuple[User, Role]]:
    query = select(User, Membership.role).join(Membership).where(Membership.estate_id == estate.id)
    return [(user, role) for user, role in db.execute(query.order_by(User.id))]


def change(db: Store, estate: Estate, user_id: int, role: Role | None) -> None:
    """Give someone who is already a member another role, or none."""
    if db.get(Membership, (estate.id, user_id)) is None:
        raise NotFound("That person has no role on this estate")
    grant(db, estate, user_id, role)


def grant(db: Store, estate: Estate, user_id: int, role: Role | None) -> None:
    with changing(db, estate):
        _set(db, estate, user_id, role)


def remove_account(db: Store, user: User) -> None:
    query = select(Estate).join(Membership).where(Membership.user_id == user.id)
    for estate in db.scalars(query).all():
        _set(db, estate, user.id, None)
    db.delete(user)
    db.commit()


def _set(db: Store, estate: Estate, user_id: int, role: Role | None) -> None:
    """On every species of its ground."""
    for herd in grounds.herds_on(db, estate):
        theirs = {"estate_id": herd.id, "user_id": user_id}
        if role != "owner":
            if [user.id for user, held in of(db, herd) if held == "owner"] == [user_id]:
                raise Conflict(f"{quoted(herd.name)} needs an owner. Make someone else one first")
            # Or they could let themselves back in with an invitation of their own.
            db.execute(delete(Link).filter_by(**theirs))
        if role:
            db.merge(Membership(**theirs, role=role))
        else:
            db.execute(delete(Membership).filter_by(**theirs))
