"""The form for an estate's prices and larder weights."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.db.tables import Estate
from app.pages.forms import Form, Posted, percent_of
from app.pages.rendering import render, see
from app.services import prices, versions
from app.services.inputs import model_of
from simcore.decisions.money import Prices, larder_kg

router = APIRouter(prefix="/estates/{estate_id}")

_SHARES = ("stags_let", "hinds_let")
_WEIGHTS = ("stag_kg", "hind_kg", "calf_kg")


@router.get("/prices")
def show(request: Request, estate: VisibleEstate) -> Response:
    stored = prices.of(estate)
    values = stored.model_dump()
    shares = {name: percent_of(values[name]) for name in _SHARES}
    return _page(request, estate, Form.showing(values | shares | {"version": versions.of(stored)}))


@router.post("/prices")
def save(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    values: dict[str, Any] = {}
    for name in Prices.model_fields:
        with form.checking():
            values[name] = form.share(name) if name in _SHARES else form.number(name)
            if values[name] is None and name not in _WEIGHTS:
                form.errors[name] = "This is needed. Enter 0 if there is none"
    with form.checking(), form.unless_changed(prices.of(estate)) as etag:
        new = Prices.model_validate(values)
        if not form.errors:
            prices.save(db, estate, new, etag)
            return see(f"/estates/{estate.id}/prices?saved")
    return _page(request, estate, form)


def _page(request: Request, estate: Estate, form: Form) -> Response:
    model = model_of(estate)
    weights = larder_kg(model, Prices())
    usual = {
        name: " to ".join(dict.fromkeys(f"{kg:.0f}" for kg in (each.min(), each.max())))
        for name, rows in zip(_WEIGHTS, model.classes.kinds, strict=True)
        for each in [weights[rows]]
    }
    return render(request, "weigh/prices.html", form.status, estate=estate, form=form, usual=usual)
