"""Accounts and their passwords."""

import re
import threading
import unicodedata
from datetime import timedelta
from functools import cache
from typing import Annotated

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import AfterValidator
from sqlalchemy import delete, exists, func, insert, literal, select, update

from app.db.people import Attempt, Credential, Exploration, Membership, User
from app.db.tables import Estate, now
from app.services.credentials import hashed
from app.services.errors import Conflict, NotFound, TooManyTries
from app.services.store import Store
from simcore import InputError
from simcore.base.fields import Input, Name
from simcore.base.plain_text import plain_text
from simcore.errors import quoted

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 500
_WINDOW = timedelta(minutes=15)
# Wrong passwords allowed in the window. The tightest limit is for one address on one account, so
# that a stranger cannot easily lock its owner out.
_MOST_TRIES = {"both": 5, "account": 25, "address": 50}

HASHER = PasswordHasher()
# Each hash takes 64 MB.
_hashing = threading.Semaphore(2)


def _email(text: str) -> str:
    if not re.fullmatch(r"[^@\s]+@[^@\s]+", text):
        raise InputError(f"{quoted(text)} is not an email address")
    return text.lower()


class Person(Input):
    email: Annotated[Name, AfterValidator(_email)]
    name: Name


def any_exist(db: Store) -> bool:
    return bool(db.scalar(select(exists().select_from(User))))


def everyone(db: Store) -> list[User]:
    return list(db.scalars(select(User).order_by(User.email)))


def by_email(db: Store, email: str) -> User:
    if (user := _lookup(db, email)) is None:
        raise NotFound(f"There is no account for {quoted(email)}")
    return user


def add(db: Store, person: Person, password: str | None) -> User:
    """Within the caller's transaction. The first account takes the estates made before it."""
    user = User(**person.model_dump(), password_hash=None if password is None else _hash(password))
    db.lock("accounts")
    if _lookup(db, person.email):
        raise Conflict("There is already an account with this email address", "email")
    db.add(user)
    db.flush()
    if db.scalar(select(func.count()).select_from(User)) == 1:
        owned = select(Estate.id, literal(user.id), literal("owner"))
        db.execute(insert(Membership).from_select(["estate_id", "user_id", "role"], owned))
        db.execute(update(Exploration).values(user_id=user.id))
    return user


def check_password(db: Store, email: str, password: str, address: str) -> User:
    """The same refusal, in the same time, whether the account or the password is wrong."""
    email = _as_stored(email)
    scopes = {"both": f"{address} {email}", "account": email, "address": address}
    keys = {scope: hashed(f"{scope} {text}") for scope, text in scopes.items()}
    # The try is counted before it is judged, so that many at once cannot slip under the limit.
    db.execute(delete(Attempt).where(Attempt.created_at < now() - _WINDOW))
    db.add_all(tries := [Attempt(against=key) for key in keys.values()])
    db.commit()
    forget = delete(Attempt).where(Attempt.id.in_([each.id for each in tries]))
    for scope, key in keys.items():
        if (db.scalar(select(func.count()).where(Attempt.against == key)) or 0) > _MOST_TRIES[
            scope
        ]:
            db.execute(forget)
            db.commit()
            raise TooManyTries("There have been too many wrong passwords. Try again in 15 minutes")

    user = _lookup(db, email)
    stored = user.password_hash if user else None
    if not _matches(stored or _decoy(), password) or not user or not stored:
        raise InputError("That email address and password do not match", "password")
    db.execute(forget)
    db.execute(delete(Attempt).filter_by(against=keys["both"]))
    db.commit()
    return user


def set_password(db: Store, user: User, password: str, *, revoke_tokens: bool) -> None:
    """Within the caller's transaction. Every browser is signed out."""
    db.get_one(User, user.id).password_hash = _hash(password)
    held = delete(Credential).filter_by(user_id=user.id)
    db.execute(held if revoke_tokens else held.filter_by(token_name=None))


def _lookup(db: Store, email: str) -> User | None:
    return db.scalar(select(User).filter_by(email=_as_stored(email)))


def _as_stored(email: str) -> str:
    return plain_text(email.strip().lower())


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            f"A password needs from {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters",
            "password",
        )
    with _hashing:
        return HASHER.hash(_as_bytes(password))


def _matches(stored: str, password: str) -> bool:
    try:
        with _hashing:
            return HASHER.verify(stored, _as_bytes(password))
    except VerificationError:
        return False


def _as_bytes(password: str) -> bytes:
    """A phone and a laptop may spell one accented letter differently."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return HASHER.hash("no account has this")
