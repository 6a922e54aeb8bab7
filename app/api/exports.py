"""Files to take away."""

from typing import Any

from fastapi import APIRouter, Response, UploadFile

from app.access.dependencies import Database, NamedScenario, VisibleEstate, Writable
from app.api.estates import SavedEstate
from app.files.writing.download import MEDIA_TYPES, Download
from app.services import estate_files, exports
from app.services.exports import Suffix

router = APIRouter(tags=["Exports"])


def gives(*suffixes: str) -> dict[str, Any]:
    content: dict[str, Any] = {MEDIA_TYPES[suffix]: {} for suffix in suffixes}
    return {"response_class": Response, "responses": {200: {"content": content}}}


def send(file: Download) -> Response:
    return Response(file.content, headers=file.headers)


@router.get("/template.{suffix}", **gives("csv", "xlsx"))
def get_template(suffix: Suffix) -> Response:
    """The tidy headings, with no rows."""
    return send(exports.template(suffix))


@router.get("/estates/{estate_id}/records.{suffix}", **gives("csv", "xlsx"))
def export_records(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    return send(exports.records(db, estate, suffix))


@router.get("/estates/{estate_id}/estimates.{suffix}", **gives("csv", "xlsx"))
def export_estimates(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    """If the calibration is not ready, this waits for it."""
    return send(exports.estimates(db, estate, suffix))


@router.get(
    "/estates/{estate_id}/scenarios/{scenario_id}/projection.{suffix}", **gives("csv", "xlsx")
)
def export_projection(
    estate: VisibleEstate, scenario: NamedScenario, suffix: Suffix, db: Database
) -> Response:
    return send(exports.projection(db, estate, scenario, suffix))


@router.get("/estates/{estate_id}/scenarios/{scenario_id}/plan.pdf", **gives("pdf"))
def print_plan(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    return send(exports.printed_plan(db, estate, scenario))


@router.get("/estates/{estate_id}/scenarios/{scenario_id}/sums.xlsx", **gives("xlsx"))
def export_sums(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    """Each year's balance, with formulas."""
    return send(exports.sums(db, estate, scenario))


@router.get("/estates/{estate_id}/estate.json", **gives("json"))
def export_estate(estate: VisibleEstate, db: Database) -> Response:
    """The estate, whole, for `POST /estate-files` on any installation."""
    return send(estate_files.write(db, estate))


@router.post("/estate-files", status_code=201)
def open_estate_file(file: UploadFile, db: Writable) -> SavedEstate:
    """Makes a new estate from all of the file, or nothing."""
    return SavedEstate.of(estate_files.open_as_new(db, file.file.read()))
