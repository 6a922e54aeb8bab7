"""A grid for each kind of observation, made from its definition."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.db.tables import Estate
from app.files.formats import tidy
from app.files.formats.fields import choices_of, is_a, parse_cells
from app.pages import grid
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import observations, versions
from app.services.errors import NotFound
from app.services.inputs import model_of
from simcore.errors import quoted
from simcore.observations import OBSERVATIONS
from simcore.observations.base import Observation

router = APIRouter(prefix="/estates/{estate_id}/records")


@router.get("/{sort}")
def show(request: Request, estate: VisibleEstate, sort: str, db: Database) -> Response:
    kind, values = _kind(sort), dict[str, object]()
    stored = [each for each in observations.listed(db, estate).items() if each[1].kind == sort]
    for at, (observation_id, each) in enumerate(stored):
        cells = each.model_dump(exclude_defaults=True) | {
            "id": observation_id,
            "version": versions.of(each),
        }
        values |= {f"row.{at}.{name}": value for name, value in cells.items()}
    form = Form.showing(values)
    _add_rows(form, kind, 3 if stored else 6)
    return _page(request, estate, sort, form)


@router.post("/{sort}")
def save(
    request: Request, estate: EditableEstate, sort: str, form: Posted, db: Database
) -> Response:
    kind = _kind(sort)
    if form["action"] == "more":
        _add_rows(form, kind, 10)
        return _page(request, estate, sort, form)
    new, etags = {}, {}
    for at in form.rows("row"):
        known, etag = form[f"row.{at}.id"], form[f"row.{at}.version"]
        with form.checking(f"row.{at}"):
            observation = _read(form, kind, at)
            key = int(known) if known.isdecimal() and len(known) < 10 else -1 - at
            if versions.of(observation) != (etag or versions.of(None)):
                new[key], etags[key] = observation, etag
    deleted = sum(each is None for each in new.values())
    if not form.errors and deleted and form["delete"] != str(deleted):
        return _page(request, estate, sort, form, deleted=deleted)
    with form.checking():
        if not form.errors:
            observations.change(db, estate, new, etags, "Typed in")
            return see(f"/estates/{estate.id}/records/{sort}?saved")
    return _page(request, estate, sort, form)


def _kind(sort: str) -> type[Observation]:
    if sort not in OBSERVATIONS:
        raise NotFound(f"There are no records of the kind {quoted(sort)}")
    return OBSERVATIONS[sort]


def _is_wording(kind: type[Observation], field: str) -> bool:
    return bool(choices_of(kind, field)) or is_a(str, kind, field) or is_a(bool, kind, field)


def _add_rows(form: Form, kind: type[Observation], number: int) -> None:
    """Each is ready for another record like the last."""
    last = max(form.rows("row"), default=-1)
    alike = {
        name: form[f"row.{last}.{name}"] for name in tidy.fields_of(kind) if _is_wording(kind, name)
    }
    for at in range(last + 1, last + 1 + number):
        form.typed |= {f"row.{at}.{name}": text for name, text in (alike | {"year": ""}).items()}


def _read(form: Form, kind: type[Observation], at: int) -> Observation | None:
    given = parse_cells(kind, {name: form[f"row.{at}.{name}"] for name in tidy.fields_of(kind)})
    if all(_is_wording(kind, name) for name in given):
        return None
    return kind.model_validate(given | {"year": tidy.parse_year(form[f"row.{at}.year"])})


def _page(request: Request, estate: Estate, sort: str, form: Form, deleted: int = 0) -> Response:
    kind, words = OBSERVATIONS[sort], model_of(estate).words
    # Numbers come first, so that a block of them can be pasted beside the years.
    fields = ["year", *sorted(tidy.fields_of(kind), key=lambda name: _is_wording(kind, name))]
    context: dict[str, Any] = {
        "columns": {name: grid.described(kind, name, words) for name in fields},
        "texts": {
            name: kind.model_fields[name].default for name in fields if is_a(str, kind, name)
        },
    }
    return render(
        request,
        "observations.html",
        form.status,
        estate=estate,
        sort=sort,
        form=form,
        deleted=deleted,
        **context,
    )
