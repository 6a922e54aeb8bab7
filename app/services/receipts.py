"""What a request has stored so far, so that a reply which reports a fault can say so truly."""

from contextvars import ContextVar
from dataclasses import dataclass

from sqlalchemy import event
from sqlalchemy.orm import ORMExecuteState, Session

from app.db.tables import Job


@dataclass
class Receipt:
    """Jobs are left out: they can be made again, and are not what the user asked to keep."""

    saved: bool = False
    # A commit has been sent, and has not been answered.
    committing: bool = False


current: ContextVar[Receipt | None] = ContextVar("receipt", default=None)


def keep_for(sessions: type[Session]) -> None:
    """Fill in the current receipt, and set `info["wrote"]` on a session that writes anything."""

    def note(db: Session, tables: set[type]) -> None:
        db.info["wrote"] = True
        if not all(issubclass(table, Job) for table in tables):
            db.info["unsaved"] = True

    @event.listens_for(sessions, "do_orm_execute")
    def executing(state: ORMExecuteState) -> None:
        if state.is_insert or state.is_update or state.is_delete:
            note(state.session, {mapper.class_ for mapper in state.all_mappers})

    @event.listens_for(sessions, "before_flush")
    def flushing(db: Session, *_: object) -> None:
        note(db, {type(row) for row in (*db.new, *db.dirty, *db.deleted)})

    @event.listens_for(sessions, "before_commit")
    def committing(db: Session) -> None:
        db.flush()
        if db.info.get("unsaved") and (receipt := current.get()):
            receipt.committing = True

    @event.listens_for(sessions, "after_commit")
    def committed(db: Session) -> None:
        if db.info.pop("unsaved", False) and (receipt := current.get()):
            receipt.saved, receipt.committing = True, False

    @event.listens_for(sessions, "after_rollback")
    def rolled_back(db: Session) -> None:
        db.info.pop("unsaved", None)
