"""A group's marches and boundaries."""

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.access.transfers import content_of
from app.db.tables import Estate
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import marches, meetings, versions
from app.services.inputs import members_of
from app.services.store import Store

router = APIRouter(prefix="/estates/{estate_id}/group")


@router.get("/marches")
def show_marches(request: Request, estate: VisibleEstate, db: Database) -> Response:
    return _page(request, db, estate, Form())


@router.post("/marches")
def tick_marches(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    ids = [member.id for member in members_of(db, estate)]
    with form.checking(), form.unless_changed(marches.of(db, estate)) as etag:
        pairs = [(one, other) for one in ids for other in ids if form[f"pair.{one}.{other}"]]
        marches.put(db, estate, marches.Marches(pairs=pairs), etag)
        return see(f"/estates/{estate.id}/group/plan")
    return _page(request, db, estate, form)


@router.post("/boundaries")
def map_out(
    request: Request, estate: EditableEstate, db: Database, file: UploadFile | None = None
) -> Response:
    form, mapped = Form(), None
    with form.checking():
        mapped = marches.map_out(db, estate, content_of(file))
    return _page(request, db, estate, form, mapped)


def _page(
    request: Request, db: Store, estate: Estate, form: Form, mapped: marches.Mapped | None = None
) -> Response:
    now, members = marches.of(db, estate), members_of(db, estate)
    ticked = {f"pair.{one}.{other}": "on" for one, other in now.pairs}
    form.typed = form.typed or ticked | {"version": versions.of(now)}
    drawn = members and meetings.bare_map(db, estate)
    context = {"form": form, "mapped": mapped, "members": members, "map": drawn}
    return render(request, "groups/marches.html", form.status, estate=estate, **context)
