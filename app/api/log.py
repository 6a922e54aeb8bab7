from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Header, Query, Response
from pydantic import create_model

from app.access.dependencies import Database, EditableEstate, Id, OwnedEstate, VisibleEstate
from app.api.estates import SavedEstate
from app.api.exports import gives, send
from app.api.paging import Page, Paging, Window
from app.api.versions import IfMatch, tagged
from app.db.tables import LogRow
from app.services import clock, exports, grounds, log, returns, season
from app.services.exports import Suffix
from simcore.base.fields import Year
from simcore.models.setup import HerdSetup
from simcore.records.log import Carcass, LogEntry, Outing

router = APIRouter(prefix="/estates/{estate_id}", tags=["The season"])

Key = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,100}$",
        description="Any text of your own. An entry that is sent again with it is not added twice",
    ),
]


def _today(
    utc_offset: Annotated[
        int | None,
        Header(ge=-720, le=840, description="Minutes ahead of UTC, if not where the server is"),
    ] = None,
) -> Any:
    return clock.today(utc_offset)


Today = Annotated[Any, Depends(_today)]


class LogWindow(Window):
    season: Year | None = None


def _add_routes(kind: type[LogEntry], path: str, example: dict[str, Any]) -> None:
    """Carcasses and outings are listed, added, fetched, corrected and deleted in the same way."""
    noun = log.NOUNS[kind]
    # An id that is sent is ignored, so that a reply can be sent back as it came.
    saved: Any = create_model(f"Saved{kind.__name__}", __base__=kind, id=(int | None, None))
    sent: Any = Annotated[saved, Body(examples=[example])]

    def plain(given: LogEntry) -> LogEntry:
        return kind.model_construct(**{name: getattr(given, name) for name in kind.model_fields})

    def shown(row: LogRow, reply: Response | None = None) -> Any:
        entry = log.entry_in(row, kind)
        return dict(tagged(reply, entry) if reply else entry) | {"id": row.id}

    @router.get(f"/{path}", name=f"list_{path}", response_model=Page[saved])
    def listed(estate: VisibleEstate, window: Annotated[LogWindow, Query()], db: Database) -> Any:
        """The latest first."""
        rows, total = log.listed(db, estate, kind, window.limit, window.offset, window.season)
        return window.page(map(shown, rows), total)

    @router.get(f"/{path}.{{suffix}}", name=f"export_{path}", **gives("csv", "xlsx"))
    def export(estate: VisibleEstate, suffix: Suffix, db: Database) -> Response:
        return send(exports.log(db, estate, kind, suffix))

    @router.post(f"/{path}", name=f"add_{noun}", response_model=saved, status_code=201)
    def add(
        estate: EditableEstate,
        given: sent,
        db: Database,
        reply: Response,
        today: Today,
        key: Key = None,
    ) -> Any:
        return shown(log.add(db, estate, plain(given), key, today), reply)

    @router.get(f"/{path}/{{entry_id}}", name=f"get_{noun}", response_model=saved)
    def get(estate: VisibleEstate, entry_id: Id, db: Database, reply: Response) -> Any:
        return shown(log.find(db, estate, kind, entry_id), reply)

    @router.put(f"/{path}/{{entry_id}}", name=f"put_{noun}", response_model=saved)
    def put(
        estate: EditableEstate,
        entry_id: Id,
        given: sent,
        etag: IfMatch,
        db: Database,
        reply: Response,
        today: Today,
    ) -> Any:
        return shown(log.correct(db, estate, entry_id, plain(given), etag, today), reply)

    @router.delete(f"/{path}/{{entry_id}}", name=f"delete_{noun}", status_code=204)
    def remove(estate: EditableEstate, entry_id: Id, etag: IfMatch, db: Database) -> None:
        log.remove(db, estate, kind, entry_id, etag)


_add_routes(Carcass, "carcasses", {"date": "2025-11-20", "animal": "hind", "age": 5, "milk": True})
_add_routes(Outing, "outings", {"date": "2025-11-20", "hours": 4, "hinds": 12, "calves": 5})


@router.get("/stalking")
def get_open_seasons_and_weighing(estate: VisibleEstate) -> season.Stalking:
    return season.stalking_of(estate)


@router.put("/stalking")
def set_open_seasons_and_weighing(
    estate: EditableEstate, stalking: season.Stalking, db: Database
) -> season.Stalking:
    season.set_stalking(db, estate, stalking)
    return season.stalking_of(estate)


@router.get("/returns/{year}.{suffix}", **gives("csv", "xlsx"))
def export_the_annual_return(
    estate: VisibleEstate, year: Year, suffix: Suffix, db: Database
) -> Response:
    return send(exports.annual_return(db, estate, year, suffix))


@router.get("/returns/{year}", description=returns.NOT_OFFICIAL)
def get_the_annual_return(
    estate: VisibleEstate, year: Year, window: Paging, db: Database
) -> Page[returns.ReturnRow]:
    return window.slice(returns.annual_return(db, estate, year))


@router.get("/species")
def list_the_species_on_its_ground(
    estate: VisibleEstate, window: Paging, db: Database
) -> Page[SavedEstate]:
    return window.slice([SavedEstate.of(each) for each in grounds.herds_on(db, estate)])


@router.post("/species", status_code=201)
def add_a_species_to_its_ground(
    estate: OwnedEstate,
    herd: Annotated[HerdSetup, Body(examples=[{"model": "general", "preset": "roe"}])],
    db: Database,
) -> SavedEstate:
    """It is an estate of its own, with this one's name and people."""
    return SavedEstate.of(grounds.add_species(db, estate, herd))
