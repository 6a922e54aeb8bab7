from typing import Annotated, Any

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, create_model

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.files.formats import tidy
from app.services import history, records
from app.services.inputs import records_of
from simcore import Count, Cull, InputError
from simcore.base.fields import Input, Year

router = APIRouter(prefix="/estates/{estate_id}", tags=["Records"])


class TidyRecords(BaseModel):
    years: list[tidy.Row]


@router.get("/records")
def get_records(estate: VisibleEstate, db: Database) -> TidyRecords:
    return TidyRecords(years=tidy.rows_of(records_of(db, estate)))


@router.get("/history")
def list_changes(estate: VisibleEstate, window: Paging, db: Database) -> Page[history.PastChange]:
    """Every change to the records, newest first."""
    return window.page(*history.listed(db, estate, window.limit, window.offset))


@router.post("/history/{change_id}/undo")
def undo_a_change(estate: EditableEstate, change_id: Id, db: Database) -> records.Changes:
    """Refused with 409 if any of the same records has changed again since."""
    return history.undo(db, estate, change_id)


def _add_routes(kind: records.Kind, example: dict[str, int]) -> None:
    """Counts and culls are listed, added, fetched, replaced and deleted in the same way."""
    noun = kind.__name__.lower()
    fields: dict[str, Any] = {
        name: (f.annotation, f) for name, f in kind.model_fields.items() if name != "kind"
    }
    fields["year"] = (Year | None, None)
    body: Any = create_model(f"{kind.__name__}OfYear", __base__=Input, **fields)
    whole: Any = kind

    @router.get(f"/{noun}s", name=f"list_{noun}s", response_model=Page[whole])
    def listed(estate: VisibleEstate, window: Paging, db: Database) -> Any:
        return window.slice(getattr(records_of(db, estate), f"{noun}s"))

    @router.post(f"/{noun}s", name=f"add_{noun}", response_model=whole, status_code=201)
    def add(
        estate: EditableEstate, tally: Annotated[whole, Body(examples=[example])], db: Database
    ) -> Any:
        records.add(db, estate, tally)
        return tally

    @router.get(f"/{noun}s/{{year}}", name=f"get_{noun}", response_model=whole)
    def get(estate: VisibleEstate, year: Year, db: Database, reply: Response) -> Any:
        return tagged(reply, records.get(db, estate, kind, year))

    @router.put(f"/{noun}s/{{year}}", name=f"put_{noun}", response_model=whole)
    def put(
        estate: EditableEstate,
        year: Year,
        given: body,
        etag: IfMatch,
        db: Database,
        reply: Response,
    ) -> Any:
        sent = dict(given)
        if sent["year"] not in (None, year):
            raise InputError(f"The address says {year}, and the body {sent['year']}", "year")
        tally = kind.model_validate(sent | {"year": year})
        reply.status_code = 201 if records.put(db, estate, tally, etag).added else 200
        return tagged(reply, records.get(db, estate, kind, year))

    @router.delete(f"/{noun}s/{{year}}", name=f"delete_{noun}", status_code=204)
    def remove(estate: EditableEstate, year: Year, etag: IfMatch, db: Database) -> None:
        records.remove(db, estate, kind, year, etag)


_add_routes(Count, {"year": 2025, "stags": 120, "hinds": 240, "calves": 90})
_add_routes(Cull, {"year": 2025, "stags": 30, "hinds": 36, "calves": 16})
