"""The Habitat tab: what the grazing does to the heather, and how many deer the ground carries."""

from typing import Any

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.access.transfers import content_of
from app.charts import habitat as charts
from app.charts import plots as plot_charts
from app.db.tables import Estate
from app.files.formats.plots import read_plots
from app.pages import goal_form, habitat_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.waiting import fitted
from app.services import calibrations, habitats
from app.services.inputs import records_of
from app.services.store import Store
from simcore import DensityTarget
from simcore.habitat.carrying import Carrying, density
from simcore.habitat.inputs import KINDS, Habitat
from simcore.text.habitat import LIMITS, advised, basis, state

router = APIRouter(prefix="/estates/{estate_id}/habitat")

# The seasons that the cull finder is first given. Its own page can change that.
_SEASONS = 5


@router.get("")
def show(request: Request, estate: VisibleEstate, db: Database) -> Response:
    """A form sent in the address is tried without being saved."""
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
    with form.checking():
        return _page(request, estate, form, **_answer(db, estate, habitat))
    return _page(request, estate, form, unfitted=True)


@router.post("/plots")
def bring_in_plots(
    request: Request, estate: EditableEstate, db: Database, file: UploadFile | None = None
) -> Response:
    habitat, form, found = habitats.needed(estate), Form(), None
    with form.checking():
        found = read_plots(content_of(file), habitat)
        habitats.add_plots(db, estate, found.plots)
    return render(
        request,
        "habitat/plots_read.html",
        form.status,
        estate=estate,
        form=form,
        read=found,
        KIND_NAMES=KINDS,
    )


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
    dated = habitats.with_its_herds(db, estate, habitat)
    return {
        "found": found,
        "habitat": habitat,
        "deer_known": habitat.deer is not None or habitats.takes_the_estimate(db, estate, habitat),
        "state": state(habitat, found.over),
        "carries": advised(habitat, found.carrying),
        "basis": basis(habitat, found.carrying),
        "limited_by": LIMITS[found.carrying.limited_by],
        "figures": found.years and charts.grazing(found),
        "plots": list(plot_charts.by_kind(dated, estate.area_km2)),
        "plot_key": plot_charts.KEY,
        "goals": _goals(db, estate, found.carrying),
    }


def _goals(db: Store, estate: Estate, carried: Carrying) -> dict[int, str]:
    """The figure and the low end of its range, each as a question for the cull finder."""
    records = records_of(db, estate)
    if not (estate.area_km2 and not records.lack):
        return {}
    by = records.springs[-1] + _SEASONS
    most = carried.advised_deer or carried.deer
    return {
        deer: goal_form.query(DensityTarget(deer_per_km2=density(deer, estate.area_km2), by=by))
        for deer in (most, min(carried.low, most))
        if deer
    }


def _page(request: Request, estate: Estate, form: Form, **answer: Any) -> Response:
    context = {"found": None, "form": form, "trying": "try" in form.typed, **habitat_form.LABELS}
    return render(request, "habitat/tab.html", form.status, estate=estate, **context | answer)
