"""A database session that can also hand work to the queue."""

import threading
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from sqlalchemy import Engine, Select, func, select
from sqlalchemy.orm import Session, sessionmaker

from app.db import space
from app.db.engine import take_lock
from app.db.people import User
from app.db.tables import Estate, Job, OfEstate
from app.services import receipts
from app.services.errors import NotFound
from app.settings import LOST_AFTER
from simcore import Calibration, Records

Row = TypeVar("Row", bound=OfEstate)
T = TypeVar("T")


class Store(Session):
    def __init__(
        self, *, enqueue: Callable[[Job], None], lost_after: timedelta, **options: Any
    ) -> None:
        super().__init__(**options)
        self.enqueue, self.lost_after = enqueue, lost_after
        # Set when the worker that is using this has been told to stop.
        self.stopping = threading.Event()
        # The ids of estates that have been changed and not yet recalibrated.
        self.touched: set[int] = set()
        # Nobody, in a job or while there are no accounts.
        self.user: User | None = None
        # A page asks for these many times. Records are by estate and revision, and reports by job.
        self.records_read: dict[tuple[Estate, int], Records] = {}
        self.reports_read: dict[str, Calibration] = {}

    @property
    def actor(self) -> str:
        """Who the history will say made the changes."""
        return self.user.name if self.user else "This computer"

    def rollback(self) -> None:
        super().rollback()
        self.records_read.clear()

    def close(self) -> None:
        super().close()
        if self.info.pop("wrote", False):
            space.give_back(self.get_bind().engine)

    def lock(self, name: str) -> None:
        """For a check and a write that must not be split, where there is no row yet to hold."""
        take_lock(self.connection(), name)

    def find(self, table: type[Row], estate: Estate, row_id: int, noun: str) -> Row:
        row = self.get(table, row_id)
        if row is None or row.estate_id != estate.id:
            raise NotFound(f"This estate has no {noun} {row_id}")
        return row

    def page(self, query: Select[T], limit: int | None, offset: int) -> tuple[list[T], int]:
        """Some of the query's rows, and how many there are in all."""
        total = self.scalar(select(func.count()).select_from(query.order_by(None).subquery()))
        return list(self.scalars(query.limit(limit).offset(offset))), total or 0


receipts.keep_for(Store)


def store_opener(
    engine: Engine, enqueue: Callable[[Job], None], lost_after: timedelta = LOST_AFTER
) -> Callable[[], Store]:
    return sessionmaker(
        engine, class_=Store, enqueue=enqueue, lost_after=lost_after, expire_on_commit=False
    )
