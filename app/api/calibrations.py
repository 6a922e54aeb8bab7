from fastapi import APIRouter
from pydantic import Field

from app.access.dependencies import Database, EditableEstate, NamedCalibration, VisibleEstate
from app.api.jobs import Job
from app.api.paging import Page, Paging
from app.db.tables import CalibrationRow, Estate, Json
from app.services import calibrations, privacy, work
from app.services.store import Store
from simcore import Calibration, Options, Records

router = APIRouter(prefix="/estates/{estate_id}/calibrations", tags=["Calibrations"])


class CalibrationJob(Job):
    stale: bool = Field(description="The records, settings or engine have changed since")
    withheld: bool = Field(
        description="It was made from a group's earlier totals, and you do not have a role on "
        "every member. Its records are then empty, and its result is null"
    )


class CalibrationInFull(CalibrationJob):
    inputs: Json = Field(description="The records, settings and seed that it was made from")
    result: Calibration | None


def _jobs(db: Store, estate: Estate, *rows: CalibrationRow) -> list[CalibrationJob]:
    withheld, jobs = privacy.withheld(db, estate, rows), []
    for row in rows:
        job = CalibrationJob(
            **dict(Job.model_validate(row)),
            stale=calibrations.is_stale(row, estate),
            withheld=row.id in withheld,
        )
        if job.withheld and row.error and not row.cancelled:  # The reason may quote a total.
            job.error = "The group's earlier records could not be fitted"
        jobs.append(job)
    return jobs


@router.get("")
def list_calibrations(estate: VisibleEstate, window: Paging, db: Database) -> Page[CalibrationJob]:
    """Newest first. One starts by itself whenever the records change."""
    rows, total = calibrations.listed(db, estate, window.limit, window.offset)
    return window.page(_jobs(db, estate, *rows), total)


@router.post("", status_code=202)
def calibrate(
    estate: EditableEstate, db: Database, options: Options | None = None
) -> CalibrationJob:
    """Projections use this calibration until the records next change."""
    return _jobs(db, estate, calibrations.request(db, estate, options or Options()))[0]


@router.get("/{calibration_id}")
def get_calibration(
    estate: VisibleEstate, row: NamedCalibration, db: Database
) -> CalibrationInFull:
    (job,) = _jobs(db, estate, row)
    if job.withheld:
        inputs = row.inputs | {"records": Records().model_dump(mode="json")}
        return CalibrationInFull(**dict(job), inputs=inputs, result=None)
    result = calibrations.report_of(row) if row.status == "done" else None
    return CalibrationInFull(**dict(job), inputs=row.inputs, result=result)


@router.post("/{calibration_id}/cancel")
def cancel_calibration(
    estate: EditableEstate, row: NamedCalibration, db: Database
) -> CalibrationJob:
    """Stop one that is queued or running. One that has finished gives a 409."""
    work.cancel(db, row)
    return _jobs(db, estate, row)[0]


@router.delete("/{calibration_id}", status_code=204)
def delete_calibration(estate: EditableEstate, row: NamedCalibration, db: Database) -> None:
    calibrations.remove(db, row)
