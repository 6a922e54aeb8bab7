"""Saved scenarios of the published models. Each is private to the user who saved it."""

from sqlalchemy import Select, select

from app.db.people import Exploration
from app.services import versions
from app.services.errors import NotFound
from app.services.exploring import Explorer, Trial
from app.services.store import Store


def trial_of(saved: Exploration) -> Trial:
    return Trial.model_validate(saved.trial)


def _own(db: Store, model: str) -> Select[Exploration]:
    return select(Exploration).filter_by(user_id=db.user.id if db.user else None, model=model)


def listed(
    db: Store, model: str, limit: int | None = None, offset: int = 0
) -> tuple[list[Exploration], int]:
    return db.page(_own(db, model).order_by(Exploration.id), limit, offset)


def find(db: Store, model: str, saved_id: int) -> Exploration:
    if (saved := db.scalar(_own(db, model).filter_by(id=saved_id))) is None:
        raise NotFound(f"You have no saved scenario {saved_id} of this model")
    return saved


def save(
    db: Store, model: str, trial: Trial, saved: Exploration | None = None, etag: str | None = None
) -> Exploration:
    """Store `trial` as a new scenario, or in place of `saved` if that is still as `etag`."""
    Explorer(model, trial)
    if saved:
        db.lock(f"exploration {saved.id}")
        db.refresh(saved)
        versions.check(etag, trial_of(saved), "This scenario")
    document = trial.model_dump(mode="json")
    document["plan"]["name"] = trial.plan.name or f"Scenario {listed(db, model, 0)[1] + 1}"
    saved = saved or Exploration(user_id=db.user.id if db.user else None, model=model)
    saved.trial = document
    db.add(saved)
    db.commit()
    return saved


def remove(db: Store, saved: Exploration) -> None:
    db.delete(saved)
    db.commit()
