"""An estate's settings, another species on its ground, and deleting it."""

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, OwnedEstate, VisibleEstate
from app.db.tables import Estate
from app.pages import estate_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import estates, grounds
from simcore import InputError
from simcore.models import HERDS
from simcore.models.setup import HerdSetup

router = APIRouter(prefix="/estates/{estate_id}")


@router.get("/settings")
def show(request: Request, estate: VisibleEstate) -> Response:
    """An import offers its larder weights by putting them in the address, to be looked over."""
    form = estate_form.fill(estates.settings_of(estate))
    form.typed |= {name: kg for name, kg in request.query_params.items() if "larder_kg." in name}
    return _page(request, estate, form)


@router.post("/settings")
def save(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    with form.checking(), form.unless_changed(estates.settings_of(estate)) as etag:
        estates.change(db, estate, estate_form.read(form), etag)
        return see(f"/estates/{estate.id}/settings?saved")
    return _page(request, estate, form)


@router.post("/species")
def add_species(estate: OwnedEstate, form: Posted, db: Database) -> Response:
    if form["species"] not in HERDS:
        raise InputError("Choose a species")
    herd = HerdSetup(**HERDS[form["species"]].model_dump(include={"model", "preset"}))
    return see(f"/estates/{grounds.add_species(db, estate, herd).id}/records")


@router.get("/delete")
def ask(request: Request, estate: OwnedEstate) -> Response:
    return render(
        request,
        "confirm.html",
        estate=estate,
        tab="settings",
        name=estate.name,
        loses="Its counts, culls and plans will go with it.",
        back=f"/estates/{estate.id}/settings",
    )


@router.post("/delete")
def delete(estate: OwnedEstate, db: Database) -> Response:
    estates.remove(db, estate)
    return see("/")


def _page(request: Request, estate: Estate, form: Form) -> Response:
    context = {"estate": estate, "form": form, **estate_form.CHOICES}
    return render(request, "settings.html", form.status, **context)
