"""Noticing that something has changed since a user last saw it."""

import hashlib
import json

from pydantic import BaseModel

from app.services.errors import Conflict


class Outdated(Conflict):
    pass


def of(thing: BaseModel | None) -> str:
    text = json.dumps(thing.model_dump(mode="json") if thing else None, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def check(etag: str | None, stored: BaseModel | None, what: str) -> None:
    """A caller who names no version is taken to mean whichever is there."""
    if etag not in (None, of(stored)):
        raise Outdated(f"{what} had been changed by someone else since you last looked")
