"""The Records tab."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import ValidationError

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.db.tables import Estate
from app.pages import grid
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import clock, history, records, season, versions
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import Cull, Records
from simcore.base.fields import Year
from simcore.errors import faults
from simcore.observations import OBSERVATIONS

router = APIRouter(prefix="/estates/{estate_id}")
_A_PAGE = 20


@router.get("/records")
def show(request: Request, estate: VisibleEstate, db: Database) -> Response:
    return grid_page(request, db, estate, grid.fill(records_of(db, estate)))


@router.post("/records")
def save(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    if form["action"] == "more":
        grid.add_rows(form, 10)
        return grid_page(request, db, estate, form)
    stored = records_of(db, estate)
    shown = Records.model_validate_json(form["shown"]) if form["shown"] else stored
    if (typed := grid.read(form, shown)) is None:
        return grid_page(request, db, estate, form)
    dropped = grid.dropped(shown, typed)
    if dropped and form["delete"] != ",".join(dropped):
        return grid_page(request, db, estate, form, dropped=dropped)
    if grid.taken_as_whole(shown, typed, year := clock.this_season()):
        if not form["whole"]:
            return grid_page(request, db, estate, form, ask_whole=year)
        typed = typed if form["whole"] == "yes" else grid.so_far(typed, year)
    try:
        records.revise(db, estate, shown, typed)
    except records.Clash as clash:
        form.typed["shown"] = grid.having_seen(shown, clash.entries).model_dump_json()
        form.errors[""] = clash.message
        return grid_page(request, db, estate, form, clashes=clash.entries)
    except ValidationError as error:
        form.errors[""] = faults(error)[0].message
        return grid_page(request, db, estate, form)
    return see(f"/estates/{estate.id}/records?saved")


@router.get("/history")
def show_history(
    request: Request,
    estate: VisibleEstate,
    db: Database,
    page: Annotated[int, Query(ge=1, le=10**6)] = 1,
) -> Response:
    changes, total = history.listed(db, estate, _A_PAGE, (page - 1) * _A_PAGE)
    context = {"changes": changes, "page": page, "more": page * _A_PAGE < total}
    return render(request, "history.html", estate=estate, **context)


@router.post("/history/{change_id}/undo")
def undo(estate: EditableEstate, change_id: Id, db: Database) -> Response:
    history.undo(db, estate, change_id)
    return see(f"/estates/{estate.id}/history")


@router.get("/culls/{year}/ages")
def show_ages(request: Request, estate: VisibleEstate, year: Year, db: Database) -> Response:
    cull = _cull(db, estate, year)
    ages = {f"ages.{kind}.{age}": n for kind, by_age in cull.ages for age, n in by_age.items()}
    return _ages_page(request, estate, cull, Form.showing(ages | {"version": versions.of(cull)}))


@router.post("/culls/{year}/ages")
def save_ages(
    request: Request, estate: EditableEstate, year: Year, form: Posted, db: Database
) -> Response:
    cull = _cull(db, estate, year)
    ages = {
        kind: {age: n for age in _ages(estate, cull) if (n := form.number(f"ages.{kind}.{age}"))}
        for kind, _ in cull.ages
    }
    with form.checking(), form.unless_changed(cull) as etag:
        records.put(db, estate, Cull.model_validate(cull.model_dump() | {"ages": ages}), etag)
        return see(f"/estates/{estate.id}/records?saved")
    return _ages_page(request, estate, cull, form)


def _cull(db: Store, estate: Estate, year: int) -> Cull:
    cull = records.get(db, estate, Cull, year)
    assert isinstance(cull, Cull)
    return cull


def _ages(estate: Estate, cull: Cull) -> range:
    return range(1, max([model_of(estate).classes.oldest, *cull.ages.stags, *cull.ages.hinds]) + 1)


def _ages_page(request: Request, estate: Estate, cull: Cull, form: Form) -> Response:
    context = {"estate": estate, "cull": cull, "form": form, "ages": _ages(estate, cull)}
    return render(request, "ages.html", form.status, **context)


def grid_page(request: Request, db: Store, estate: Estate, form: Form, **more: Any) -> Response:
    stored = records_of(db, estate)
    context = {
        "estate": estate,
        "form": form,
        "stored": stored,
        "main_columns": grid.MAIN_COLUMNS,
        "more_columns": grid.more_columns(model_of(estate).words),
        "kinds": OBSERVATIONS,
        "show_more": grid.uses_more_columns(form),
        "ask_whole": None,
        "differences": season.differences(db, estate, list(stored.cull_in)[-10:]),
        "dropped": [],
        "clashes": [],
    }
    return render(request, "records.html", form.status, **context | more)
