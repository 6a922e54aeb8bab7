"""What would a count cost?"""

from collections.abc import Mapping
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.charts import surveys as charts
from app.db.tables import Estate
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.surveys import fields
from app.services import counting
from app.services.store import Store
from simcore.surveys.costs import CountedArea, CountPrices, Pilot, Wanted, costs

router = APIRouter(prefix="/estates/{estate_id}/surveys/costs")


@router.get("")
def show(request: Request, estate: VisibleEstate, db: Database) -> Response:
    return _page(request, db, estate, request.query_params)


@router.post("")
def keep_prices(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    if (prices := fields.read(form, CountPrices)) is None:
        return _page(request, db, estate, form.typed)
    counting.save_prices(db, estate, prices)
    rest = {name: text for name, text in form.typed.items() if name not in CountPrices.model_fields}
    return see(f"/estates/{estate.id}/surveys/costs?{urlencode(rest | {'saved': ''})}")


def _page(request: Request, db: Store, estate: Estate, typed: Mapping[str, str]) -> Response:
    form = Form.showing(
        counting.ground_of(db, estate)
        | fields.shown(counting.prices_of(estate))
        | fields.shown(Wanted(), ["cv"])
        | fields.shown(Pilot(), ["cv"], "pilot")
        | dict(typed)
    )
    pilot = fields.read(form, Pilot, ["cv"], "pilot") or Pilot()
    wanted = fields.read(form, Wanted, ["cv"], pilot=pilot, one_sided=bool(form["one_sided"]))
    ground, prices = fields.read(form, CountedArea), fields.read(form, CountPrices)
    found = costs([ground], wanted, prices) if ground and wanted and prices else None
    if form.errors:
        found = None
    if "area_km2" not in typed:  # Nobody has been asked for the ground yet.
        form.errors = {at: text for at, text in form.errors.items() if form[at]}
    return render(
        request,
        "surveys/costs.html",
        form.status,
        estate=estate,
        form=form,
        found=found,
        chart=found and charts.cost_of_precision(found),
        as_published=prices == CountPrices(),
    )
