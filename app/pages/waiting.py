"""What a page shows in place of numbers that are not ready."""

from contextlib import suppress
from typing import Literal

from fastapi import APIRouter, Request, Response

from app.access.dependencies import (
    CancellableStudy,
    Database,
    EditableEstate,
    Id,
    NamedCalibration,
    VisibleEstate,
)
from app.db.tables import CalibrationRow, Estate, Study
from app.pages.rendering import render, see
from app.services import calibrations, studies, work
from app.services.errors import Conflict
from app.services.inputs import records_of
from app.services.store import Store
from app.services.work import UNFINISHED

router = APIRouter(prefix="/estates/{estate_id}")


def fitted(request: Request, db: Store, estate: Estate, tab: str) -> CalibrationRow | Response:
    """The current calibration, or else the page that says why there is none."""
    if (records := records_of(db, estate)).lack:
        return render(request, "waiting.html", estate=estate, tab=tab, job=None, records=records)
    row = calibrations.current(db, estate)
    if row.status == "done":
        return row
    return render(request, "waiting.html", estate=estate, tab=tab, job=row)


def studied(
    request: Request, db: Store, estate: Estate, question: studies.Question[studies.A], tab: str
) -> studies.A | Response:
    """The answer, or else a page that shows progress and reloads itself when there is one."""
    if isinstance(row := fitted(request, db, estate, tab), Response):
        return row
    return answered(request, db, estate, question, tab)


def answered(
    request: Request, db: Store, estate: Estate, question: studies.Question[studies.A], tab: str
) -> studies.A | Response:
    """As `studied`, for a question that does not need the estate's own calibration."""
    study = studies.ask(db, estate, question)
    if study.status in UNFINISHED:
        return render(request, "waiting.html", estate=estate, tab=tab, job=study)
    return studies.answer_in(db, study, question)


@router.get("/progress/{kind}/{job_id}")
def progress(
    request: Request,
    estate: VisibleEstate,
    kind: Literal["calibrations", "studies"],
    job_id: Id,
    db: Database,
) -> Response:
    job = db.get(Study, job_id) if kind == "studies" else db.get(CalibrationRow, job_id)
    # Reloading the page of a cancelled study would ask the question again.
    if not (job and job.estate_id == estate.id and (job.status in UNFINISHED or job.cancelled)):
        return Response(status_code=204, headers={"HX-Refresh": "true"})
    return render(request, "parts/progress.html", estate=estate, job=job)


@router.post("/calibrations/{calibration_id}/cancel")
def cancel_calibration(estate: EditableEstate, row: NamedCalibration, db: Database) -> Response:
    with suppress(Conflict):  # It finished first, and the next page will show that.
        work.cancel(db, row)
    return see(f"/estates/{estate.id}")


@router.post("/studies/{study_id}/cancel")
def cancel_study(estate: VisibleEstate, study: CancellableStudy, db: Database) -> Response:
    with suppress(Conflict):
        work.cancel(db, study)
    return see(f"/estates/{estate.id}")
