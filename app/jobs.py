"""The durable queue. DBOS says what to run and when; status and progress live in our own tables.

Those tables are the truth. Every worker compares the queue with them every few seconds, which is
how work survives the death of a process, or of the database.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

from dbos import DBOS, SetEnqueueOptions, SetWorkflowID, WorkflowStatus
from sqlalchemy import select
from sqlalchemy.exc import DatabaseError, IntegrityError, InvalidRequestError, OperationalError
from sqlalchemy.orm.exc import StaleDataError

from app.db import folder, space
from app.db.faults import DAMAGED, cause_of
from app.db.tables import CalibrationRow, Job, OfEstate, RegionalFit, Study, now
from app.services import advising, calibrations, regions, retention, studies, uploads, work
from app.services.store import Store
from app.settings import Settings

_QUEUE = "work"
_RUNNERS: dict[type[Job], Callable[[Store, int], None]] = {
    CalibrationRow: calibrations.run,
    Study: studies.run,
    RegionalFit: regions.run,
}
_SECONDS_TO_STOP = 5

log = logging.getLogger(__name__)


class Queue:
    """DBOS is one to a process, so only one of these can be running."""

    running: "Queue | None" = None

    def start(self, settings: Settings, open_store: Callable[[], Store]) -> None:
        self.open_store, self.works, Queue.running = open_store, settings.jobs, self
        self.lost_after, self.stopping = settings.lost_after, threading.Event()
        if settings.database_url:
            self._launch(settings)
        else:
            self._launch_on_file(settings, Path(settings.jobs_url.database or ""))
        if self.works:
            threading.Thread(target=self._keep_watch, name="watch", daemon=True).start()

    def _launch_on_file(self, settings: Settings, file: Path) -> None:
        """A damaged queue is thrown away, since `_reconcile` fills a new one from our tables."""
        folder.create(file)
        if not folder.is_damaged(file):
            try:
                self._launch(settings)
                DBOS.list_workflows(load_input=False, load_output=False)
                return
            except Exception as error:  # A sound file may still have lost a table or a column.
                DBOS.destroy()
                if cause_of(error) not in (None, DAMAGED):
                    raise
        log.warning("%s is damaged, and is being made again. No records are lost", file.name)
        folder.start_afresh(file)
        self._launch(settings)

    def _launch(self, settings: Settings) -> None:
        DBOS(
            config={
                "name": "hindsight",
                "system_database_url": settings.jobs_url.render_as_string(hide_password=False),
                # New each time: a process that starts again must not be taken for one still alive.
                "executor_id": uuid4().hex,
                # DBOS runs only the work of its own version, so that is fixed.
                "application_version": "1",
                "sys_db_pool_size": 5,
                "use_listen_notify": False,
                "log_level": "WARNING",
            }
        )
        DBOS.listen_queues([_QUEUE] if self.works else [])
        DBOS.launch()
        # Each person has a line of their own, and only one job at the front of it.
        DBOS.register_queue(
            _QUEUE, worker_concurrency=2, partition_concurrency=1, polling_interval_sec=0.2
        )

    def enqueue(self, job: Job) -> None:
        """Does nothing if the queue has this job already."""
        place = f"estate {job.estate_id}" if isinstance(job, OfEstate) else "regions"
        line = f"user {job.asked_by}" if job.asked_by else place
        with SetWorkflowID(job.key), SetEnqueueOptions(queue_partition_key=line):
            DBOS.enqueue_workflow(_QUEUE, _workflow, job.__tablename__, job.id)
        if self.works:
            DBOS.wake_queue(_QUEUE)

    def stop(self) -> None:
        """Jobs that are running are put back, for another worker or the next start."""
        self.stopping.set()
        DBOS.destroy(workflow_completion_timeout_sec=_SECONDS_TO_STOP * self.works)
        Queue.running = None

    def _keep_watch(self) -> None:
        with suppress(DatabaseError), self.open_store() as db:
            retention.prune_all(db)
        while not self.stopping.is_set():
            try:
                self._reconcile()
                self._tidy()
            except OperationalError as error:
                log.warning("The database is unavailable: %s", error.orig)
            except Exception:
                if not self.stopping.is_set():
                    log.exception("The queue could not be checked")
            self.stopping.wait(self.lost_after.total_seconds() / 5)

    def _tidy(self) -> None:
        with self.open_store() as db:
            uploads.expire(db)
        space.give_back(db.get_bind().engine)

    def _reconcile(self) -> None:
        flows = DBOS.list_workflows(load_input=False, load_output=False)
        live = {flow.workflow_id for flow in flows if flow.status in ("ENQUEUED", "PENDING")}
        # Forgetting what has ended keeps the queue small, and frees its key for another try.
        if ended := [flow.workflow_id for flow in flows if flow.workflow_id not in live]:
            DBOS.delete_workflows(ended)
        begun = [flow for flow in flows if flow.status == "PENDING"]
        with self.open_store() as db:
            dead = _silent(db, begun, self.lost_after)
            idle = [
                job for t in _RUNNERS for job in db.scalars(select(t).where(work.unattended(t)))
            ]
        if dead and (recovered := DBOS.recover_workflows(list(dead))):
            log.warning("A worker has gone silent. Its jobs are queued again: %d", len(recovered))
        # A process may die between storing a job and queueing it, or while it runs one unqueued.
        for job in idle:
            if job.key not in live:
                self.enqueue(job)


def _silent(db: Store, begun: list[WorkflowStatus], lost_after: timedelta) -> set[str]:
    """The workers that took jobs some time ago, and show a heartbeat on none of them."""
    keys, lately = [flow.workflow_id for flow in begun], (now() - lost_after).timestamp() * 1000
    beating = {
        key
        for table in _RUNNERS
        for key in db.scalars(
            select(table.key).where(table.key.in_(keys), table.held_until > now())
        )
    }
    alive = {
        flow.executor_id
        for flow in begun
        if flow.workflow_id in beating or (flow.dequeued_at or 0) > lately
    }
    return {flow.executor_id for flow in begun if flow.executor_id} - alive


def run(db: Store, table_name: str, job_id: int) -> None:
    next(r for table, r in _RUNNERS.items() if table.__tablename__ == table_name)(db, job_id)


@DBOS.workflow(name="job", max_recovery_attempts=10)
def _workflow(table_name: str, job_id: int) -> None:
    """A job that this leaves unfinished is queued again by the next `_reconcile`."""
    assert Queue.running
    with suppress(work.Stopping, OperationalError), Queue.running.open_store() as db:
        db.stopping = Queue.running.stopping
        run(db, table_name, job_id)
        if table_name == CalibrationRow.__tablename__:
            # The estate may be deleted meanwhile.
            with suppress(InvalidRequestError, IntegrityError, StaleDataError):
                advising.prepare(db, job_id)
