"""The list of estates, and adding one."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.access.dependencies import Database
from app.pages import estate_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import demo, estates, glances, groups

router = APIRouter()
_A_PAGE = 50
_KEPT = {
    "count": "Counts of the whole ground",
    "index": "Deer seen on outings",
    "sample": "Samples of young to females",
    "deaths": "Deer found dead",
    "losses": "Road deaths and other losses",
}


@router.get("/")
def home(
    request: Request, db: Database, page: Annotated[int, Query(ge=1, le=10**6)] = 1
) -> Response:
    rows, total = estates.listed(db, _A_PAGE, (page - 1) * _A_PAGE)
    return render(
        request,
        "home.html",
        estates=sorted(rows, key=lambda each: not each.sharing),
        glances=glances.of(db, rows),
        page=page,
        more=page * _A_PAGE < total,
    )


@router.post("/demo")
def try_the_caithness_herd(db: Database) -> Response:
    return see(f"/estates/{estates.create_demo(db).id}")


@router.post("/demo/group")
def try_a_made_up_group(db: Database) -> Response:
    return see(f"/estates/{demo.create(db).id}/group/plan")


@router.get("/estates/new")
def new_estate(request: Request) -> Response:
    return render(request, "new_estate.html", form=Form(), kept=_KEPT, **estate_form.CHOICES)


@router.post("/estates")
def add_estate(request: Request, form: Posted, db: Database) -> Response:
    with form.checking():
        settings = estates.EstateSettings.model_validate(estate_form.read(form))
        keeps = [kind for kind in _KEPT if form[f"keeps.{kind}"]]
        return see(f"/estates/{estates.create(db, settings, keeps).id}/records")
    return render(
        request, "new_estate.html", form.status, form=form, kept=_KEPT, **estate_form.CHOICES
    )


@router.get("/groups/new")
def new_group(request: Request, db: Database) -> Response:
    return render(request, "groups/new.html", form=Form(), estates=groups.ungrouped(db))


@router.post("/groups")
def add_group(request: Request, form: Posted, db: Database) -> Response:
    offered = groups.ungrouped(db)
    with form.checking():
        ticked = [each for each in offered if form[f"members.{each.id}"]]
        return see(f"/estates/{groups.form(db, ticked, form['name']).id}")
    return render(request, "groups/new.html", form.status, form=form, estates=offered)


@router.get("/docs")
def api_docs(request: Request) -> Response:
    return render(request, "api.html")
