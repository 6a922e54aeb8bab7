"""The life of a background job: queued, running, then done or failed.

Whoever runs a job holds it for a few seconds at a time, and a heartbeat renews the hold. So one
process does the work, and another may take over only once the heartbeat has stopped.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self, TypeVar
from uuid import uuid4

from cachetools import LRUCache
from pydantic import BaseModel
from sqlalchemy import ColumnElement, event, func, select, update
from sqlalchemy.exc import DatabaseError, OperationalError
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value

from app.db.faults import cause_of, is_no_room
from app.db.tables import CANCELLED, Job, now
from app.services.errors import Conflict, NoRoom, TooManyTries
from app.services.store import Store
from simcore.base.cancelling import cancellable
from simcore.calibration.result import Progress
from simcore.errors import InputError

J = TypeVar("J", bound=Job)
R = TypeVar("R", bound=BaseModel)

UNFINISHED = ("queued", "running")
FAULT = "Hindsight met a fault. The server's log has the details"
_MOST_ATTEMPTS = 4
_MOST_WAITING = 40
_SECONDS_BETWEEN_BEATS = 0.3
_SECONDS_BETWEEN_LOOKS = 0.05

# Failures that a full disk left no room to record, by the job's key and its number of attempts.
_unrecorded: LRUCache[tuple[str, int], str] = LRUCache(maxsize=1000)
_unrecorded_lock = threading.Lock()

log = logging.getLogger(__name__)


class Stopping(Exception):
    """This process is shutting down, and has put its job back for another."""


class _Withdrawn(Exception):
    """The job was cancelled, deleted or taken over while it ran."""


@event.listens_for(Job, "load", propagate=True)
@event.listens_for(Job, "refresh", propagate=True)
def _show_unrecorded(job: Job, *_: object) -> None:
    """Such a job reads as failed in this process, until there is room for another attempt."""
    loaded = vars(job)
    with _unrecorded_lock:
        error = _unrecorded.get((loaded.get("key", ""), loaded.get("attempts", 0)))
    if error and loaded.get("status") in UNFINISHED:
        set_committed_value(job, "status", "failed")
        set_committed_value(job, "error", error)


def _remember(key: str, attempts: int, error: str) -> None:
    with _unrecorded_lock:
        _unrecorded[key, attempts] = error


def _lack_of_room(error: Exception) -> str | None:
    cause = cause_of(error)
    return f"{cause}. Try again once there is room" if is_no_room(cause) else None


def unattended(table: type[Job]) -> ColumnElement[bool]:
    """Waiting for its turn, or left by a process that died."""
    lapsed = table.held_until.is_(None) | (table.held_until < now())
    return table.status.in_(UNFINISHED) & lapsed


def submit(db: Store, job: Job, *, queue: bool = True) -> None:
    """Store a new job, on behalf of whoever is asking."""
    job.asked_by = db.user.id if db.user else None
    db.add(job)
    db.commit()
    if not queue:
        return
    try:
        db.enqueue(job)
    except DatabaseError as error:  # The job is stored, and so a worker will come across it.
        log.warning("A job could not be queued yet: %s", error.orig)
        if message := _lack_of_room(error):
            _remember(job.key, job.attempts, message)


def check_backlog(db: Store, table: type[J], estate_id: int) -> None:
    """Unfinished jobs are never pruned, so an estate may have only so many of a kind."""
    waiting = select(func.count(table.id)).filter_by(estate_id=estate_id)
    if (db.scalar(waiting.where(table.status.in_(UNFINISHED))) or 0) >= _MOST_WAITING:
        raise TooManyTries(
            f"This estate has {_MOST_WAITING} of these waiting. Let them finish, or cancel some"
        )


def raise_failure(error: str | None, opening: str = "") -> None:
    """Refuse with a job's error, if it has one. `opening` is for a fault in the inputs."""
    if error == CANCELLED:
        raise Conflict(error)
    if error and is_no_room(error):
        raise NoRoom(error)
    if error:
        raise InputError(error if error == FAULT else opening + error)


def reopen(db: Store, job: Job, **columns: Any) -> None:
    """Put a job that is done back to the start, because what it stored is lost or damaged."""
    table = type(job)
    log.warning("Job %s/%d has lost its result, and will be done again", job.__tablename__, job.id)
    fresh = {"status": "queued", "progress": 0.0, "attempts": 0, "held_until": None, "result": None}
    db.execute(update(table).filter_by(id=job.id, status="done").values(fresh | columns))
    db.commit()


def result_of(job: Job, shape: type[R], redo: Callable[[], None]) -> R:
    """The result of a job that is done. If it is damaged, `redo` must store it again."""
    try:
        return shape.model_validate(job.result)
    except ValueError:  # It is not JSON, or not of this shape.
        redo()
    return shape.model_validate(job.result)


def cancel(db: Store, job: Job) -> None:
    """No result will be stored, and the work stops at its next checkpoint."""
    table = type(job)
    unfinished = update(table).where(table.id == job.id, table.status.in_(UNFINISHED))
    db.execute(unfinished.values(status="failed", error=CANCELLED))
    db.commit()
    db.refresh(job)
    if not job.cancelled:
        raise Conflict("This has finished already, so it cannot be cancelled")


def perform(
    db: Store,
    table: type[J],
    job_id: int,
    work: Callable[[J, Progress], dict[str, Any]],
    *,
    queued: bool = True,
) -> None:
    """Run `work` and store the columns that it returns, unless the job is finished or gone.

    If another has the job in hand, the queue leaves it to them. Any other caller needs the answer,
    and so waits for it.
    """
    while True:
        hold = _Hold(db, table, job_id)
        try:
            if hold.take():
                with hold, cancellable(hold.check):
                    _attempt(db, hold, work)
        except OperationalError as error:
            if not (message := _lack_of_room(error)):
                log.warning("%s lost the database, and will be tried again later", hold)
                raise
            log.warning("%s failed: %s", hold, error.orig)
            hold.fail_for_room(message)
            if not queued:
                raise
        if queued or hold.is_over():
            break
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    db.expire_all()


def _attempt(db: Store, hold: "_Hold", work: Callable[[Any, Progress], dict[str, Any]]) -> None:
    db.expire_all()
    began = time.monotonic()
    try:
        if hold.attempt > _MOST_ATTEMPTS:
            raise InputError("This was interrupted several times, and has been given up")
        log.info("%s began, attempt %d", hold, hold.attempt)
        columns = work(db.get_one(hold.table, hold.job_id), hold.report)
        if hold.record(db, status="done", progress=1.0, **columns):
            log.info("%s done in %.1f s", hold, time.monotonic() - began)
    except _Withdrawn:
        log.info("%s was withdrawn", hold)
    except Stopping:
        hold.record(db, status="queued", progress=0.0, held_until=None, attempts=hold.attempt - 1)
        log.info("%s was put back", hold)
        raise
    except InputError as error:
        hold.record(db, status="failed", error=error.message)
    except OperationalError:
        raise
    except Exception:
        db.rollback()
        if hold.record(db, status="failed", error=FAULT):
            log.exception("%s failed", hold)


class _Hold:
    """The sole right to work on a job. Within `with`, a thread keeps it and stores the progress."""

    def __init__(self, db: Store, table: type[Job], job_id: int) -> None:
        self.db, self.table, self.job_id = db, table, job_id
        self.name, self.attempt, self.share = uuid4().hex, 0, 0.0
        self._over, self._withdrawn = threading.Event(), False
        self._ours = (table.id == job_id, table.status == "running", table.holder == self.name)

    def __str__(self) -> str:
        return f"Job {self.table.__tablename__}/{self.job_id}"

    def take(self) -> bool:
        db, table = self.db, self.table
        if db.stopping.is_set():
            raise Stopping
        free = (table.id == self.job_id) & unattended(table)
        # Look first, so that those who wait do not keep taking SQLite's one lock for writing.
        if db.scalar(select(table.id).where(free)):
            taking = update(table).where(free).values(status="running", holder=self.name)
            taking = taking.values(held_until=now() + db.lost_after, attempts=table.attempts + 1)
            self.attempt = db.scalar(taking.returning(table.attempts)) or 0
        db.commit()
        return self.attempt > 0

    def is_over(self) -> bool:
        status = self.db.scalar(select(self.table.status).filter_by(id=self.job_id))
        self.db.commit()
        return status not in UNFINISHED

    def record(self, db: Session, **columns: Any) -> bool:
        """Whether the job was still ours, and so was changed."""
        ours = update(self.table).where(*self._ours)
        changed = db.scalar(ours.values(columns).returning(self.table.id))
        db.commit()
        return changed is not None

    def fail_for_room(self, error: str) -> None:
        db, table = self.db, self.table
        db.rollback()
        with suppress(OperationalError):
            if self.record(db, status="failed", error=error):
                return
        db.rollback()
        if job := db.execute(select(table.key, table.attempts).filter_by(id=self.job_id)).first():
            _remember(job.key, job.attempts, error)

    def report(self, share: float) -> None:
        self.share = round(min(share, 0.99), 2)
        # An open transaction would keep a restore waiting, and would not outlive a restart.
        self.db.commit()
        self.check()

    def check(self) -> None:
        """Safe on any thread."""
        if self._withdrawn:
            raise _Withdrawn
        if self.db.stopping.is_set():
            raise Stopping

    def _beat(self) -> None:
        stored, renewed, length = self.share, now(), self.db.lost_after
        while not (self._withdrawn or self._over.wait(_SECONDS_BETWEEN_BEATS)):
            with suppress(OperationalError), Session(self.db.get_bind()) as own:
                if self.share == stored and now() < renewed + length / 5:
                    self._withdrawn = not own.scalar(select(self.table.id).where(*self._ours))
                    continue
                stored, renewed = self.share, now()
                self._withdrawn = not self.record(own, progress=stored, held_until=renewed + length)

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
