"""Files that are kept for a day, for the person who sent them, while they are looked over."""

import math
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, exists, func, select

from app.db.tables import Estate, Upload, now
from app.services.errors import NotFound
from app.services.store import Store
from app.settings import MAX_UPLOAD_BYTES
from simcore import InputError

KEPT_FOR = timedelta(days=1)
# For each person, over all their estates.
QUOTA_FILES, QUOTA_BYTES = 100, 5 * MAX_UPLOAD_BYTES


def keep(db: Store, name: str, content: bytes, estate: Estate | None = None) -> Upload:
    """With an `estate`, the file is for that one alone, and is deleted with it."""
    db.lock(f"uploads of {_owner(db)}")
    if refusal := _over_quota(db, len(content)):
        db.rollback()
        raise InputError(refusal, "file")
    estate_id = estate.id if estate else None
    db.add(upload := Upload(name=name, content=content, user_id=_owner(db), estate_id=estate_id))
    db.commit()
    return upload


def held(db: Store, key: str, estate: Estate | None = None) -> Upload:
    """Another person's file, or another estate's, is refused just as a missing one is."""
    upload = (
        db.scalar(
            select(Upload)
            .filter_by(key=key)
            .where(_own(db) | (Upload.estate_id.is_(None) & Upload.user_id.is_(None) & ~_expired()))
        )
        if key.isalnum()
        else None
    )
    if upload is None or upload.estate_id not in (None, estate.id if estate else None):
        raise NotFound("That file has been imported already, or was left for more than a day")
    return upload


def release(db: Store, upload: Upload) -> None:
    db.execute(delete(Upload).filter_by(key=upload.key))
    db.commit()


def expire(db: Store) -> None:
    """Delete everyone's old files. It writes only if there are some, so can be called often."""
    if db.scalar(select(exists().where(_expired()))):
        db.execute(delete(Upload).where(_expired()))
        db.commit()


def _over_quota(db: Store, size: int) -> str | None:
    """Why there is no room for `size` more bytes, and when there will be."""
    sizes = select(Upload.created_at, func.length(Upload.content)).where(_own(db))
    newest_first = db.execute(sizes.order_by(Upload.created_at.desc())).all()
    for files, (sent_at, length) in enumerate(newest_first, 2):
        size += length
        if files > QUOTA_FILES or size > QUOTA_BYTES:
            hours = math.ceil((sent_at + KEPT_FOR - now()) / timedelta(hours=1))
            return (
                f"You can have {QUOTA_FILES} files, or {QUOTA_BYTES >> 20} MB, waiting to be "
                "imported, and there is no room for this one. Finish importing some of them, or "
                f"try again in {hours} hour{'' if hours == 1 else 's'}"
            )
    return None


def _owner(db: Store) -> int | None:
    return db.user.id if db.user else None


def _own(db: Store) -> ColumnElement[bool]:
    return (Upload.user_id == _owner(db)) & ~_expired()


def _expired() -> ColumnElement[bool]:
    return Upload.created_at < now() - KEPT_FOR
