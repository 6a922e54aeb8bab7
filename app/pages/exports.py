"""Files to take away, and opening an estate file."""

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, NamedScenario, VisibleEstate, Writable
from app.access.transfers import content_of, send
from app.pages.forms import Form
from app.pages.rendering import render, see
from app.services import estate_files, exports
from app.services.exports import Suffix

router = APIRouter()


@router.get("/template.{suffix}")
def template(suffix: Suffix) -> Response:
    return send(exports.template(suffix))


@router.get("/estates/{estate_id}/records.{suffix}")
def records(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    return send(exports.records(db, estate, suffix))


@router.get("/estates/{estate_id}/estimates.{suffix}")
def estimates(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
    return send(exports.estimates(db, estate, suffix))


@router.get("/estates/{estate_id}/plans/{scenario_id}/projection.{suffix}")
def projection(
    estate: VisibleEstate, scenario: NamedScenario, suffix: Suffix, db: Database
) -> Response:
    return send(exports.projection(db, estate, scenario, suffix))


@router.get("/estates/{estate_id}/plans/{scenario_id}/plan.pdf")
def printed_plan(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    return send(exports.printed_plan(db, estate, scenario))


@router.get("/estates/{estate_id}/plans/{scenario_id}/sums.xlsx")
def sums(estate: VisibleEstate, scenario: NamedScenario, db: Database) -> Response:
    return send(exports.sums(db, estate, scenario))


@router.get("/estates/{estate_id}/estate.json")
def estate_file(estate: VisibleEstate, db: Database) -> Response:
    return send(estate_files.write(db, estate))


@router.post("/estate-files")
def open_estate_file(request: Request, db: Writable, file: UploadFile | None = None) -> Response:
    form = Form()
    with form.checking():
        return see(f"/estates/{estate_files.open_as_new(db, content_of(file)).id}")
    return render(request, "open_estate.html", form.status, form=form)
