"""Beside the log: closing a season, the larder over the years, and the annual return."""

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.charts.larder import weights
from app.db.tables import Estate
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import clock, grounds, returns, season
from app.services.inputs import model_of, records_of
from app.services.larder import larder_years
from app.services.store import Store
from simcore.base.fields import Year
from simcore.classes import KINDS

router = APIRouter(prefix="/estates/{estate_id}")
_ENDS = [(kind, end) for kind in KINDS[:2] for end in ("opens", "closes")]


@router.post("/culls/{year}/close")
def close(estate: EditableEstate, year: Year, db: Database) -> Response:
    season.close(db, estate, year)
    return see(f"/estates/{estate.id}")


@router.get("/larder")
def larder(request: Request, estate: VisibleEstate, db: Database) -> Response:
    (years, unknown), words = larder_years(db, estate), model_of(estate).words
    charts = [
        weights(kind, {y.year: (y.kg, y.kg_sd, y.weighed) for y in own}, words)
        for kind in KINDS
        if (own := [y for y in years if y.kind == kind and y.kg])
    ]
    context = {"years": years, "unknown": unknown, "charts": charts}
    return render(
        request,
        "log/larder.html",
        estate=estate,
        form=Form.showing({"weighed": estate.weighed}),
        **context,
    )


@router.post("/larder")
def say_how_weighed(estate: EditableEstate, form: Posted, db: Database) -> Response:
    given = {"open_seasons": estate.open_seasons, "weighed": form["weighed"] or None}
    season.set_stalking(db, estate, season.Stalking.model_validate(given))
    return see(f"/estates/{estate.id}/larder")


@router.get("/return")
def annual_return(
    request: Request, estate: VisibleEstate, db: Database, year: Year | None = None
) -> Response:
    form, open_ = Form(), season.open_seasons(estate)
    for kind, end in _ENDS:
        month, day = getattr(getattr(open_, kind), end).split("-")
        form.typed |= {f"{kind}.{end}.month": month, f"{kind}.{end}.day": day.lstrip("0")}
    return _return_page(request, db, estate, form, year)


@router.post("/return")
def set_open_seasons(
    request: Request, estate: EditableEstate, form: Posted, db: Database
) -> Response:
    days: dict[str, dict[str, str]] = {kind: {} for kind, _ in _ENDS}
    for kind, end in _ENDS:
        days[kind][end] = f"{form[f'{kind}.{end}.month']}-{form[f'{kind}.{end}.day'].strip():0>2}"
    with form.checking():
        given = season.Stalking.model_validate({"open_seasons": days, "weighed": estate.weighed})
        season.set_stalking(db, estate, given)
        return see(f"/estates/{estate.id}/return")
    return _return_page(request, db, estate, form, None)


def _return_page(
    request: Request, db: Store, estate: Estate, form: Form, year: int | None
) -> Response:
    herds = grounds.herds_on(db, estate)
    years = sorted({year for herd in herds for year in records_of(db, herd).cull_in})
    year = year or max(years, default=clock.this_season())
    table = returns.return_table(db, estate, year)
    context = {"year": year, "years": years[-8:], "table": table, "note": returns.NOT_OFFICIAL}
    context["checks"] = [text for label, text in table.about if label == returns.CHECK]
    return render(request, "log/return.html", form.status, estate=estate, form=form, **context)
