"""Files to take away, and opening an estate file."""

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, NamedScenario, VisibleEstate, Writable
from app.files.writing.download import Download
from app.pages.forms import Form
from app.pages.rendering import render, see
from app.services import estate_files, exports
from app.services.exports import Suffix
from simcore import InputError

router = APIRouter()


def _send(file: Download) -> Response:
    return Response(file.content, headers=file.headers)


@router.get("/template.{suffix}")
def template(suffix: Suffix) -> Response:
    return _send(exports.template(suffix))


@router.get("/estates/{estate_id}/records.{suffix}")
def records(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    return _send(exports.records(db, estate, suffix))


@router.get("/estates/{estate_id}/estimates.{suffix}")
def estimates(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    return _send(exports.estimates(db, estate, suffix))


@router.get("/estates/{estate_id}/plans/{scenario_id}/projection.{suffix}")
def projection(
    estate: VisibleEstate, scenario: NamedScenario, suffix: Suffix, db: Database
) -> Response:
    return _send(exports.projection(db, estate, scenario, suffix))


@router.get("/estates/{estate_id}/plans/{scenario_id}/plan.pdf")
def printed_plan(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    return _send(exports.printed_plan(db, estate, scenario))


@router.get("/estates/{estate_id}/plans/{scenario_id}/sums.xlsx")
def sums(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    return _send(exports.sums(db, estate, scenario))


@router.get("/estates/{estate_id}/estate.json")
def estate_file(estate: VisibleEstate, db: Database) -> Response:
    return _send(estate_files.write(db, estate))


@router.post("/estate-files")
def open_estate_file(request: Request, db: Writable, file: UploadFile | None = None) -> Response:
    form = Form()
    with form.checking():
        if not (file and file.filename):
            raise InputError("Choose a file", "file")
        return see(f"/estates/{estate_files.open_as_new(db, file.file.read()).id}")
    return render(request, "open_estate.html", form.status, form=form)
