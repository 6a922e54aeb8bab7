"""The Habitat tab: what the grazing does to the heather, and how many deer the ground carries."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.charts import habitat as charts
from app.db.tables import Estate
from app.pages import goal_form, habitat_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.waiting import fitted
from app.services import calibrations, habitats
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import DensityTarget
from simcore.habitat.carrying import Carrying, density, overgrazed
from simcore.habitat.inputs import Habitat
from simcore.models import check_grazes
from simcore.text.habitat import carries, state

router = APIRouter(prefix="/estates/{estate_id}/habitat")

# The seasons that the cull finder is first given. Its own page can change that.
_SEASONS = 5


@router.get("")
def show(request: Request, estate: VisibleEstate, db: Database) -> Response:
    """A form sent in the address is tried without being saved."""
    check_grazes(model_of(estate))
    if "try" in request.query_params:
        form = Form(dict(request.query_params))
        habitat = habitat_form.read(form, estate.area_km2)
        with form.checking():
            if habitat:
                habitats.check(estate, habitat)
    else:
        habitat = habitats.of(estate)
        form = habitat_form.fill(habitat)
    if habitat is None or form.errors:
        return _page(request, estate, form)
    if habitats.takes_the_estimate(db, estate, habitat):
        if calibrations.current(db, estate).status == "failed":
            return _page(request, estate, form, unfitted=True)
        if isinstance(waiting := fitted(request, db, estate, "habitat"), Response):
            return waiting
    return _page(request, estate, form, **_answer(db, estate, habitat))


@router.post("")
def save(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    if habitat := habitat_form.read(form, estate.area_km2):
        with form.checking(), form.unless_changed(habitats.of(estate)) as etag:
            habitats.save(db, estate, habitat, etag)
            return see(f"/estates/{estate.id}/habitat")
    return _page(request, estate, form)


@router.get("/delete")
def confirm_deletion(request: Request, estate: EditableEstate) -> Response:
    habitats.needed(estate)
    return render(
        request,
        "confirm.html",
        estate=estate,
        tab="habitat",
        name=f"The habitat of {estate.name}",
        loses="Its vegetation, sheep and climate will be lost. The records and plans are kept.",
        back=f"/estates/{estate.id}/habitat",
    )


@router.post("/delete")
def delete(estate: EditableEstate, db: Database) -> Response:
    habitats.save(db, estate, None)
    return see(f"/estates/{estate.id}/habitat")


def _answer(db: Store, estate: Estate, habitat: Habitat) -> dict[str, Any]:
    found = habitats.grazing(db, estate, habitat)
    over = overgrazed(habitat, found.years[0].use, found.safe_use)
    return {
        "found": found,
        "habitat": habitat,
        "deer_known": habitat.deer is not None or habitats.takes_the_estimate(db, estate, habitat),
        "state": state(habitat, over),
        "carries": carries(habitat, found.carrying),
        "figures": charts.grazing(found),
        "goals": _goals(db, estate, found.carrying),
    }


def _goals(db: Store, estate: Estate, carried: Carrying) -> dict[int, str]:
    """The figure and the low end of its range, each as a question for the cull finder."""
    records = records_of(db, estate)
    if not (estate.area_km2 and records.counts):
        return {}
    by = records.springs[-1] + _SEASONS
    return {
        deer: goal_form.query(DensityTarget(deer_per_km2=density(deer, estate.area_km2), by=by))
        for deer in (carried.deer, carried.low)
        if deer
    }


def _page(request: Request, estate: Estate, form: Form, **answer: Any) -> Response:
    context = {"found": None, "form": form, "trying": "try" in form.typed, **habitat_form.LABELS}
    return render(request, "habitat/tab.html", form.status, estate=estate, **context | answer)
