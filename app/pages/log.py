"""The Log tab. `static/log.js` makes it work with no signal; without that, its forms just post."""

from contextlib import suppress
from typing import Annotated, Any, Literal
from uuid import uuid4

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.db.tables import Estate
from app.pages import log_form
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import advising, calibrations, clock, grounds, log, log_totals, season, shares
from app.services.errors import Conflict
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import InputError
from simcore.records.log import Carcass, Outing

router = APIRouter(prefix="/estates/{estate_id}")
Book = Literal["carcasses", "outings"]
Page = Annotated[int, Query(ge=1, le=10**6)]
_A_PAGE = 25


@router.get("/log")
def show(
    request: Request, estate: VisibleEstate, db: Database, book: Book = "carcasses", page: Page = 1
) -> Response:
    return _page(request, db, estate, Form(), book, page)


@router.get("/log.webmanifest")
def manifest(estate: VisibleEstate) -> Response:
    """So that the log can be added to a phone's home screen."""
    icons = [{"src": "/static/icon.png", "sizes": "512x512", "type": "image/png"}]
    content = {
        "name": f"{estate.name}: deer log",
        "short_name": "Deer log",
        "start_url": f"/estates/{estate.id}/log",
        "scope": "/",
        "display": "standalone",
        "background_color": "#fbfaf6",
        "theme_color": "#5e3a6e",
        "icons": icons,
    }
    return JSONResponse(content, media_type="application/manifest+json")


@router.post("/log/{book}")
def add(
    request: Request, estate: EditableEstate, book: Book, form: Posted, db: Database
) -> Response:
    herds, key = {str(each.id): each for each in grounds.herds_on(db, estate)}, form["key"][:100]
    with form.checking():
        if book == "outings":  # One with no roe seen is a blank day for the roe.
            entries = [(herd, log_form.read(form, Outing, f"{at}.")) for at, herd in herds.items()]
        elif (herd := herds.get(form["animal"].partition(" ")[0])) is None:
            raise InputError("Choose which it was", "animal")
        else:
            entries = [
                (herd, log_form.read(form, Carcass, animal=form["animal"].partition(" ")[2]))
            ]
        for herd, entry in entries:
            log.add(db, herd, entry, key or None)
        return see(f"/estates/{estate.id}/log?book={book}")
    return _page(request, db, estate, form, book, 1)


@router.get("/log/{book}/{entry_id}")
def show_entry(
    request: Request, estate: VisibleEstate, book: Book, entry_id: Id, db: Database
) -> Response:
    kind = log_form.KINDS[book]
    form = log_form.fill(log.entry_in(log.find(db, estate, kind, entry_id), kind))
    return render(request, "log/entry.html", estate=estate, form=form, book=book, entry_id=entry_id)


@router.post("/log/{book}/{entry_id}")
def change_entry(
    request: Request, estate: EditableEstate, book: Book, entry_id: Id, form: Posted, db: Database
) -> Response:
    kind, back = log_form.KINDS[book], f"/estates/{estate.id}/log?book={book}"
    if form["action"] == "put back":
        log.put_back(db, estate, kind, entry_id)
        return see(back)
    if form["action"] == "remove":
        log.remove(db, estate, kind, entry_id)
        return see(f"{back}&removed={entry_id}")
    stored = log.entry_in(log.find(db, estate, kind, entry_id), kind)
    with form.checking(), form.unless_changed(stored) as etag:
        log.correct(db, estate, entry_id, log_form.read(form, kind), etag)
        return see(back)
    context = {"estate": estate, "form": form, "book": book, "entry_id": entry_id}
    return render(request, "log/entry.html", form.status, **context)


def progress_of(db: Store, estate: Estate) -> season.Progress | None:
    """Against a member's share, if it has one. None while there is no advice to be had at once."""
    with suppress(InputError):
        if records_of(db, estate).so_far and calibrations.current(db, estate).status == "done":
            due = advising.outlook(db, estate).advice.due
            with suppress(Conflict):
                due = shares.own_share(db, estate).cull
            return season.progress(db, estate, due)
    return None


def _page(
    request: Request, db: Store, estate: Estate, form: Form, book: Book, page: int
) -> Response:
    kind, herds, first = log_form.KINDS[book], grounds.herds_on(db, estate), (page - 1) * _A_PAGE
    # With one species the database skips to the page. With several, their entries are merged here.
    skip = first if len(herds) == 1 else 0
    found = {herd: log.listed(db, herd, kind, first + _A_PAGE - skip, skip) for herd in herds}
    rows = sorted(
        ((herd, row) for herd, (rows, _) in found.items() for row in rows),
        key=lambda each: (each[1].date, each[1].id),
        reverse=True,
    )[first - skip :][:_A_PAGE]
    seasons = sorted({row.season for _, row in rows})
    form.typed = {"date": str(clock.today()), "key": uuid4().hex} | form.typed
    context: dict[str, Any] = {
        "herds": {herd: model_of(herd) for herd in herds},
        "progress": {herd: progress_of(db, herd) for herd in herds},
        "entries": [(herd, row.id, log.entry_in(row, kind)) for herd, row in rows],
        "differences": {herd: season.differences(db, herd, seasons) for herd in herds},
        "twice": [tag for herd in herds for tag in log_totals.repeated_tags(db, herd, seasons)],
        "more": page * _A_PAGE < sum(total for _, total in found.values()),
    }
    return render(
        request,
        "log/log.html",
        form.status,
        estate=estate,
        form=form,
        book=book,
        page=page,
        **context,
    )
