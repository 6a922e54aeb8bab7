"""What changed an estate's advice, since it was last something else."""

from pydantic import BaseModel
from sqlalchemy import select

from app.db.tables import Edit, Estate
from app.services.inputs import model_of
from app.services.store import Store
from simcore.decisions.finder import SeasonCull
from simcore.text.advice import what_changed

_EDITS_NAMED = 20


class _Given(BaseModel):
    cull: SeasonCull
    hinds: float  # the estimate
    plan: str | None
    revision: int
    edit_id: int
    why: str = ""


def note(db: Store, estate: Estate, cull: SeasonCull, hinds: float, name: str | None) -> str:
    """A group keeps none: two of its estimates would give a member's records away."""
    if estate.sharing:
        return ""
    was = _Given.model_validate(estate.advised) if estate.advised else None
    if was and (was.cull, was.plan, was.revision) == (cull, name, estate.revision):
        return was.why
    since = select(Edit).filter_by(estate_id=estate.id).where(Edit.id > (was.edit_id if was else 0))
    edits = db.scalars(since.order_by(Edit.id.desc()).limit(_EDITS_NAMED if was else 1)).all()
    latest = edits[0].id if edits else was.edit_id if was else 0
    now = _Given(cull=cull, hinds=hinds, plan=name, revision=estate.revision, edit_id=latest)
    if was and was.cull == cull:
        now.why = was.why
    elif was and was.cull.year == cull.year:
        causes = [f"the {e['year']} {e['what']}" for edit in edits for e in edit.entries]
        if was.plan != name:
            causes.insert(0, f"adopting “{name}”" if name else "dropping the plan")
        unnamed = (
            "the settings or the log" if was.revision != now.revision else "the plan or the fit"
        )
        causes = list(dict.fromkeys(causes)) or [unnamed]
        now.why = what_changed(was.cull, causes, (was.hinds, hinds), model_of(estate).words)
    estate.advised = now.model_dump(mode="json")
    db.commit()
    return now.why
