from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Body, Response
from pydantic import Field

from app.access.dependencies import Database, EditableEstate, OwnedEstate, VisibleEstate, Writable
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.db.tables import Estate, Sharing
from app.services import estates
from app.services.estates import EstateSettings

router = APIRouter(tags=["Estates"])


class SavedEstate(EstateSettings):
    id: int
    created_at: datetime
    sharing: Sharing | None = Field(description="How a group shares its cull. Null for an estate")

    @classmethod
    def of(cls, estate: Estate) -> "SavedEstate":
        return cls.model_validate(estate, from_attributes=True)


def _with_etag(estate: Estate, reply: Response) -> SavedEstate:
    tagged(reply, estates.settings_of(estate))
    return SavedEstate.of(estate)


@router.get("/estates")
def list_estates(window: Paging, db: Database) -> Page[SavedEstate]:
    rows, total = estates.listed(db, window.limit, window.offset)
    return window.page(map(SavedEstate.of, rows), total)


@router.post("/estates", status_code=201)
def add_estate(
    settings: Annotated[EstateSettings, Body(examples=[{"name": "Glen", "area_km2": 40}])],
    db: Writable,
) -> SavedEstate:
    return SavedEstate.of(estates.create(db, settings))


@router.post("/demo", status_code=201)
def add_the_caithness_herd(db: Writable) -> SavedEstate:
    return SavedEstate.of(estates.create_demo(db))


@router.get("/estates/{estate_id}")
def get_estate(estate: VisibleEstate, reply: Response) -> SavedEstate:
    return _with_etag(estate, reply)


@router.put("/estates/{estate_id}")
def replace_estate(
    estate: EditableEstate, settings: EstateSettings, etag: IfMatch, db: Database, reply: Response
) -> SavedEstate:
    return _with_etag(estates.change(db, estate, settings.model_dump(), etag), reply)


@router.patch("/estates/{estate_id}")
def change_estate(
    estate: EditableEstate,
    changes: Annotated[dict[str, Any], Body(examples=[{"area_km2": 42}])],
    etag: IfMatch,
    db: Database,
    reply: Response,
) -> SavedEstate:
    """Takes any of the fields that make an estate, and keeps the rest."""
    return _with_etag(estates.change(db, estate, changes, etag), reply)


@router.delete("/estates/{estate_id}", status_code=204)
def delete_estate(estate: OwnedEstate, db: Database) -> None:
    estates.remove(db, estate)
