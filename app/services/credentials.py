"""Sign-ins and API tokens: long random secrets, of which only a hash is kept."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import delete, select

from app.db.people import Credential, User
from app.db.tables import now
from app.services.errors import NotFound
from app.services.store import Store
from simcore.base.fields import Input, Name

SIGNED_IN_FOR = timedelta(days=30)


class TokenRequest(Input):
    name: Name
    read_only: bool = False


def hashed(secret: str) -> str:
    """A fast hash is enough for 256 random bits, which cannot be guessed."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def start_session(db: Store, user: User) -> str:
    secret = secrets.token_urlsafe()
    db.execute(delete(Credential).where(Credential.expires_at < now()))
    db.add(
        Credential(user_id=user.id, secret_hash=hashed(secret), expires_at=now() + SIGNED_IN_FOR)
    )
    db.commit()
    return secret


def end_session(db: Store, secret: str) -> None:
    db.execute(delete(Credential).filter_by(secret_hash=hashed(secret), token_name=None))
    db.commit()


def holder_of(db: Store, secret: str, *, token: bool) -> tuple[User, bool] | None:
    """Whose token or sign-in this is, and whether it can only read."""
    kind = Credential.token_name.is_not(None) if token else Credential.expires_at > now()
    query = select(User, Credential.read_only).join(Credential).where(kind)
    found = db.execute(query.where(Credential.secret_hash == hashed(secret))).first()
    return (found[0], found[1]) if found else None


def make_token(db: Store, user: User, asked: TokenRequest) -> tuple[Credential, str]:
    secret = f"hs_{secrets.token_urlsafe()}"
    token = Credential(
        user_id=user.id,
        secret_hash=hashed(secret),
        token_name=asked.name,
        read_only=asked.read_only,
    )
    db.add(token)
    db.commit()
    return token, secret


def tokens_of(
    db: Store, user: User, limit: int | None = None, offset: int = 0
) -> tuple[list[Credential], int]:
    query = select(Credential).filter_by(user_id=user.id).where(Credential.token_name.is_not(None))
    return db.page(query.order_by(Credential.id), limit, offset)


def revoke_token(db: Store, user: User, token_id: int) -> None:
    token = db.get(Credential, token_id)
    if token is None or token.user_id != user.id or token.token_name is None:
        raise NotFound(f"You have no token {token_id}")
    db.delete(token)
    db.commit()
