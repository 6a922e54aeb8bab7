"""Links that work once and expire: the first account, invitations, resets and groups' codes.

They are shown to whoever asked, to be passed on by any means, so no mail server is needed.
"""

import secrets
from datetime import timedelta
from typing import Literal, get_args

from sqlalchemy import delete, select

from app.db.people import Link, Membership, User
from app.db.tables import Estate, Role, now
from app.services import accounts, grounds
from app.services.accounts import Person
from app.services.credentials import hashed
from app.services.errors import NotFound
from app.services.store import Store

Purpose = Literal["first", "invitation", "reset", "group"]

PATH = "/join"
LIFETIMES: dict[Purpose, timedelta] = {
    "first": timedelta(days=1),
    "invitation": timedelta(days=7),
    "reset": timedelta(days=1),
    "group": timedelta(days=7),
}
_SPENT = "This link has been used, withdrawn or left too long. Ask for a new one"


def address(origin: str, secret: str) -> str:
    return f"{origin}{PATH}/{secret}"


def issue(
    db: Store,
    purpose: Purpose,
    user: User | None = None,
    estate: Estate | None = None,
    role: Role | None = None,
) -> str:
    secret = secrets.token_urlsafe()
    db.execute(delete(Link).where(Link.expires_at < now()))
    if purpose == "reset" and user:
        db.execute(delete(Link).filter_by(purpose=purpose, user_id=user.id))
    db.add(
        Link(
            secret_hash=hashed(secret),
            purpose=purpose,
            expires_at=now() + LIFETIMES[purpose],
            user_id=user.id if user else None,
            estate_id=estate.id if estate else None,
            role=role,
        )
    )
    db.commit()
    return secret


def find(db: Store, secret: str, *, for_group: bool = False) -> Link:
    """A group's code admits an estate and any other link a person. Neither does for the other."""
    kind = Link.purpose == "group" if for_group else Link.purpose != "group"
    link = db.scalar(select(Link).filter_by(secret_hash=hashed(secret)).where(kind))
    if not link or link.expires_at < now() or (link.purpose == "first" and accounts.any_exist(db)):
        raise NotFound(_SPENT)
    return link


def invitations(db: Store, estate: Estate) -> list[Link]:
    query = (
        select(Link)
        .filter_by(estate_id=estate.id, purpose="invitation")
        .where(Link.expires_at > now())
    )
    return list(db.scalars(query.order_by(Link.id)))


def withdraw(db: Store, estate: Estate, link_id: int) -> None:
    if not db.scalar(delete(Link).filter_by(id=link_id, estate_id=estate.id).returning(Link.id)):
        raise NotFound(f"This estate has no invitation {link_id}")
    db.commit()


def spend(db: Store, link: Link) -> Link:
    """Within the caller's transaction. Of two people who race, only one gets past this."""
    rivals = Link.purpose == "first" if link.purpose == "first" else Link.id == link.id
    if link.id not in db.scalars(delete(Link).where(rivals).returning(Link.id)).all():
        raise NotFound(_SPENT)
    return link


def follow(db: Store, link: Link, person: Person | None, password: str) -> User:
    """Spend the link. An invitation goes to `person`'s new account, or else to the user's own.

    If anything is refused, the link still works.
    """
    try:
        spend(db, link)
        if link.purpose == "reset":
            user = db.get_one(User, link.user_id)
            accounts.set_password(db, user, password, revoke_tokens=True)
        elif not (user := accounts.add(db, person, password) if person else db.user):  # type: ignore[assignment]
            raise NotFound(_SPENT)
        if link.estate_id and link.role:
            held = db.get(Membership, (link.estate_id, user.id))
            role = max(link.role, held.role if held else "viewer", key=get_args(Role).index)
            for herd in grounds.herds_on(db, db.get_one(Estate, link.estate_id)):
                db.merge(Membership(estate_id=herd.id, user_id=user.id, role=role))
        db.commit()
    except BaseException:
        db.rollback()
        raise
    return user
