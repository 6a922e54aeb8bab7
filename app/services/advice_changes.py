"""An estate's advice as it was last given, and what changed it."""

import hashlib
import json

from pydantic import BaseModel
from sqlalchemy import select

from app.db.tables import Edit, Estate, Json
from app.services.inputs import model_of
from app.services.store import Store
from simcore.base.summary import Groups
from simcore.decisions.finder import SeasonCull
from simcore.decisions.tracking import Advice, Course
from simcore.errors import quoted
from simcore.text.advice import what_changed

_EDITS_NAMED = 20


class Given(BaseModel):
    cull: SeasonCull
    so_far: SeasonCull | None
    course: Course
    total: float
    hinds: float  # the estimate
    plan: str | None
    plan_version: str = ""
    revision: int
    edit_id: int
    why: str = ""


def last_given(estate: Estate, plan: Json | None) -> Given | None:
    """Unless the records, or the `plan` that it follows, have changed since."""
    given = Given.model_validate(estate.advised) if estate.advised else None
    now = (estate.revision, _version(plan))
    return given if given and (given.revision, given.plan_version) == now else None


def _version(plan: Json | None) -> str:
    return hashlib.sha256(json.dumps(plan, sort_keys=True).encode()).hexdigest()[:16]


def note(db: Store, estate: Estate, advice: Advice, herd: Groups, plan: Json | None) -> str:
    """A group keeps none: two of its estimates would give a member's records away."""
    if estate.sharing:
        return ""
    cull, hinds, name = advice.due, herd["hinds"].p50, plan["name"] if plan else None
    was = Given.model_validate(estate.advised) if estate.advised else None
    if was and was.cull == cull and last_given(estate, plan):
        return was.why
    since = select(Edit).filter_by(estate_id=estate.id).where(Edit.id > (was.edit_id if was else 0))
    edits = db.scalars(since.order_by(Edit.id.desc()).limit(_EDITS_NAMED if was else 1)).all()
    latest = edits[0].id if edits else was.edit_id if was else 0
    now = Given(
        cull=cull,
        so_far=advice.so_far,
        course=advice.course,
        total=herd["total"].p50,
        hinds=hinds,
        plan=name,
        plan_version=_version(plan),
        revision=estate.revision,
        edit_id=latest,
    )
    if was and was.cull == cull:
        now.why = was.why
    elif was and was.cull.year == cull.year:
        causes = [f"the {e['year']} {e['what']}" for edit in edits for e in edit.entries]
        if was.plan != name:
            causes.insert(0, f"adopting {quoted(name)}" if name else "dropping the plan")
        unnamed = (
            "the settings or the log" if was.revision != now.revision else "the plan or the fit"
        )
        causes = list(dict.fromkeys(causes)) or [unnamed]
        now.why = what_changed(was.cull, causes, (was.hinds, hinds), model_of(estate).words)
    estate.advised = now.model_dump(mode="json")
    db.commit()
    return now.why
