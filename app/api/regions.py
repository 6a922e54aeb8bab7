"""Many blocks at once: their total by year, and which to count when."""

from fastapi import APIRouter, UploadFile
from pydantic import Field

from app.access.dependencies import Database, Id
from app.api.jobs import Job
from app.api.paging import Page, Paging
from app.services import imports, regions, work
from simcore.surveys.blocks import Blocks
from simcore.surveys.calendar import Calendar, Rules, calendar
from simcore.surveys.regional import Regional

router = APIRouter(tags=["Regions"])


class RegionalInFull(Job):
    stale: bool = Field(description="Its estates' records, or the engine, have changed since")
    result: Regional | None


class CalendarOf(regions.Source, Rules):
    pass


@router.post("/block-previews")
def read_a_file_of_blocks(file: UploadFile) -> Blocks:
    """The `blocks` to send for a regional fit or a calendar. Nothing is saved."""
    return regions.in_file(file.file.read(), imports.file_name(file.filename))


@router.post("/regional-fits", status_code=202)
def start_a_regional_fit(asked: regions.FitOf, db: Database) -> Job:
    """The same figures and seed give the same job back. Your last ten are kept."""
    return Job.model_validate(regions.ask(db, asked))


@router.get("/regional-fits")
def list_regional_fits(window: Paging, db: Database) -> Page[Job]:
    rows, total = regions.listed(db, window.limit, window.offset)
    return window.page(map(Job.model_validate, rows), total)


@router.get("/regional-fits/{fit_id}")
def get_regional_fit(fit_id: Id, db: Database) -> RegionalInFull:
    job = Job.model_validate(fit := regions.find(db, fit_id))
    result = regions.result_of(db, fit) if fit.status == "done" else None
    return RegionalInFull(**dict(job), stale=regions.is_stale(db, fit), result=result)


@router.post("/regional-fits/{fit_id}/cancel")
def cancel_regional_fit(fit_id: Id, db: Database) -> Job:
    work.cancel(db, fit := regions.find(db, fit_id))
    return Job.model_validate(fit)


@router.post("/counting-calendars")
def which_block_to_count_when(asked: CalendarOf, db: Database) -> Calendar:
    return calendar(regions.blocks_of(db, asked), asked)
