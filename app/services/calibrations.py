"""Keeping each estate's calibration in step with its records."""

import hashlib
import logging
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

from pydantic import BaseModel, Field
from sqlalchemy import select, update
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import object_session, undefer

from app.db import ensembles
from app.db.faults import is_no_room
from app.db.tables import CalibrationRow, Estate
from app.services import retention, work
from app.services.errors import Conflict
from app.services.inputs import as_members, members_of, options_of, records_of, setup_of
from app.services.store import Store
from simcore import Calibration, Options, Records, Setup, build, calibrate
from simcore.base.fields import is_none
from simcore.base.version import ENGINE_VERSION
from simcore.calibration.reconcile import reconciled
from simcore.calibration.result import UNSETTLED, Progress
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError, Notice

log = logging.getLogger(__name__)


class Inputs(BaseModel):
    setup: Setup
    records: Records
    options: Options
    # For a group: a digest of what its members' own fits are made from, as it is matched to them.
    members: str | None = Field(None, exclude_if=is_none)


def is_stale(row: CalibrationRow, estate: Estate) -> bool:
    return (row.revision, row.version) != (estate.revision, ENGINE_VERSION)


def listed(
    db: Store, estate: Estate, limit: int, offset: int = 0
) -> tuple[list[CalibrationRow], int]:
    """Newest first."""
    query = select(CalibrationRow).filter_by(estate_id=estate.id)
    return db.page(query.order_by(CalibrationRow.id.desc()), limit, offset)


def request(db: Store, estate: Estate, asked: Options) -> CalibrationRow:
    """Calibrate in the background. Until the records next change, projections use this."""
    work.check_backlog(db, CalibrationRow, estate.id)
    options = Options(**options_of(estate).model_dump() | asked.model_dump(exclude_unset=True))
    row = CalibrationRow(estate_id=estate.id, automatic=False, **_columns(db, estate, options))
    return _queue(db, row)


def refresh(db: Store, estate: Estate) -> CalibrationRow | None:
    """Follow a change that has been committed, and which must not now seem to have failed.

    None means that the database refused. The calibration then starts when it is next wanted.
    """
    try:
        return _start(db, estate)
    except OperationalError as error:
        db.rollback()
        log.warning("A change was stored, but its calibration must wait: %s", error.orig)
        return None


def _start(db: Store, estate: Estate) -> CalibrationRow:
    """Calibrate with the estate's own settings. A burst of edits shares one waiting job."""
    columns = _columns(db, estate, options_of(estate))
    latest = _latest(db, estate)
    if latest and latest.automatic and _is_of(latest, columns):  # As when a deer is logged.
        latest.revision = max(latest.revision, estate.revision)
        db.commit()
        return latest
    if latest and latest.automatic:
        waiting = update(CalibrationRow).filter_by(id=latest.id, status="queued")
        waiting = waiting.where(CalibrationRow.revision <= estate.revision)
        if db.scalar(waiting.values(columns).returning(CalibrationRow.id)):
            db.commit()
            db.refresh(latest)
            return latest
    return _queue(db, CalibrationRow(estate_id=estate.id, automatic=True, **columns))


def _is_of(row: CalibrationRow, columns: dict[str, Any]) -> bool:
    same = (row.version, row.inputs) == (columns["version"], columns["inputs"])
    return same and row.status != "failed"


def current(db: Store, estate: Estate) -> CalibrationRow:
    """The calibration of today's records, started now if there is none. It may be unfinished."""
    latest = _latest(db, estate)
    return _start(db, estate) if latest is None or is_stale(latest, estate) else latest


def finished(db: Store, estate: Estate) -> CalibrationRow:
    """The current calibration, done here and now if the queue has not got to it."""
    row = current(db, estate)
    if row.cancelled or is_no_room(row.error):
        row = _start(db, estate)
    if row.status in work.UNFINISHED or is_no_room(row.error):
        run(db, row.id, queued=False)
    _check_fitted(row)
    return row


def report_of(row: CalibrationRow) -> Calibration:
    if row.key not in (read := _store_of(row).reports_read):
        read[row.key] = work.result_of(row, Calibration, lambda: _fit_again(row))
    return read[row.key]


def reports_of(db: Store, estates: Sequence[Estate]) -> dict[int, Calibration]:
    """By estate id, for those that can be fitted. It is one query if all are fitted already."""
    fresh = select(CalibrationRow).join(Estate).options(undefer(CalibrationRow.result))
    fresh = fresh.where(
        Estate.id.in_([each.id for each in estates]), CalibrationRow.status == "done"
    )
    fresh = fresh.where(
        CalibrationRow.revision == Estate.revision, CalibrationRow.version == ENGINE_VERSION
    )
    rows = {row.estate_id: row for row in db.scalars(fresh.order_by(CalibrationRow.id))}
    reports = {}
    for estate in estates:
        with suppress(InputError):
            reports[estate.id] = report_of(rows.get(estate.id) or finished(db, estate))
    return reports


def grave_warnings(row: CalibrationRow) -> list[Notice]:
    """Those for which advice is withheld. They go with every answer that is given all the same."""
    return [each for each in report_of(row).warnings if each.code == UNSETTLED]


def ensemble_of(row: CalibrationRow) -> Ensemble:
    """On the model that it was fitted with, since the estate's may have changed meanwhile."""
    model = build(Setup.model_validate(row.inputs["setup"]))
    if row.ensemble is not None:
        with suppress(ensembles.Damaged):
            return ensembles.unpack(model, row.ensemble)
    if not is_stale(row, _store_of(row).get_one(Estate, row.estate_id)):
        _fit_again(row)
        if row.ensemble is not None:
            return ensembles.unpack(model, row.ensemble)
    raise Conflict("The records changed while this was being worked out. Try again")


def seed_of(row: CalibrationRow) -> int:
    return int(row.inputs["options"]["seed"])


def remove(db: Store, row: CalibrationRow) -> None:
    db.delete(row)
    db.commit()


def run(db: Store, calibration_id: int, *, queued: bool = True) -> None:
    def fit(row: CalibrationRow, progress: Progress) -> dict[str, Any]:
        inputs = Inputs.model_validate(row.inputs)
        fitted = calibrate(build(inputs.setup), inputs.records, inputs.options, progress)
        if inputs.members:
            with suppress(
                InputError
            ):  # A member that cannot be fitted leaves the pooled fit alone.
                members = members_of(db, db.get_one(Estate, row.estate_id))
                fitted = reconciled(fitted, [report_of(finished(db, each)) for each in members])
        return {
            "result": fitted.calibration.model_dump(mode="json"),
            "ensemble": ensembles.pack(fitted.ensemble),
        }

    work.perform(db, CalibrationRow, calibration_id, fit, queued=queued)
    with suppress(OperationalError):  # The next calibration will prune in its place.
        if estate_id := db.scalar(select(CalibrationRow.estate_id).filter_by(id=calibration_id)):
            retention.prune(db, estate_id)
            db.commit()
    db.rollback()


def _check_fitted(row: CalibrationRow) -> None:
    work.raise_failure(row.error, "The records could not be fitted: ")


def _fit_again(row: CalibrationRow) -> None:
    """Here and now, from the same inputs and seed, and so with the same result."""
    db = _store_of(row)
    work.reopen(db, row, ensemble=None, version=ENGINE_VERSION)
    run(db, row.id, queued=False)
    _check_fitted(row)


def _store_of(row: CalibrationRow) -> Store:
    return cast(Store, object_session(row))


def _latest(db: Store, estate: Estate) -> CalibrationRow | None:
    """The newest that counts: one that was asked for and failed does not hide the estate's own."""
    usable = CalibrationRow.automatic | (CalibrationRow.status != "failed")
    query = select(CalibrationRow).filter_by(estate_id=estate.id).where(usable)
    return db.scalar(query.order_by(CalibrationRow.id.desc()).limit(1))


def _columns(db: Store, estate: Estate, options: Options) -> dict[str, Any]:
    records = records_of(db, estate).without_the_open_season
    records.springs  # noqa: B018 - refuses records that cannot give an estimate
    inputs = Inputs(setup=setup_of(estate), records=records, options=options)
    if estate.sharing and options.method == "filter":
        members = members_of(db, estate)
        own = [member.records.without_the_open_season for member in as_members(db, members)]
        made_from = own, [(setup_of(each), options_of(each)) for each in members]
        inputs.members = hashlib.sha256(repr(made_from).encode()).hexdigest()
    return {
        "inputs": inputs.model_dump(mode="json"),
        "revision": estate.revision,
        "version": ENGINE_VERSION,
    }


def _queue(db: Store, row: CalibrationRow) -> CalibrationRow:
    """Add a job, and let go of what is stale: its simulations, and all but its newest results."""
    stale = (CalibrationRow.estate_id == row.estate_id) & (CalibrationRow.revision < row.revision)
    retention.prune(db, row.estate_id)
    holding = CalibrationRow.ensemble.is_not(None)
    db.execute(update(CalibrationRow).where(stale, holding).values(ensemble=None))
    work.submit(db, row)
    return row
