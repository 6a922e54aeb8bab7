"""The log as tables: a season's figures for the annual return, and every entry."""

from collections import Counter, defaultdict

from pydantic import BaseModel, Field
from sqlalchemy import func, select

from app.db.tables import CarcassRow, Estate
from app.files.writing.spreadsheets import Cell, Table
from app.services import grounds, log, log_totals, season
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore.classes import KINDS
from simcore.errors import say
from simcore.observations.base import Tally
from simcore.records.log import KIND_OF, Carcass, LogEntry, season_of
from simcore.text.numbers import season as season_name
from simcore.text.season import LANDS

NOT_OFFICIAL = "This is a help for filling in the annual return. It is not the official form."
CHECK = "Check"
_NO_LAND, _NOT_LOGGED = "Land not given", "Typed as totals"


class ReturnRow(BaseModel):
    species: str
    land: str
    males_in_season: int = Field(0, title="Males in season")
    males_out_of_season: int = Field(0, title="Males out of season")
    females_in_season: int = Field(0, title="Females in season")
    females_out_of_season: int = Field(0, title="Females out of season")
    males_undated: int = Field(0, title="Males, no date")
    females_undated: int = Field(0, title="Females, no date")
    calves: int = Field(0, title="Young")
    unclassified: int = Field(0, title="Not classified")
    shot: int = Field(0, title="All shot")
    found_dead: int = Field(0, title="Found dead")
    other_deaths: int = Field(0, title="Other deaths")


def annual_return(db: Store, estate: Estate, year: int) -> list[ReturnRow]:
    """For every species on the ground, from 1 April to 31 March."""
    return [row for herd in grounds.herds_on(db, estate) for row in _of_one_herd(db, herd, year)]


def _of_one_herd(db: Store, estate: Estate, year: int) -> list[ReturnRow]:
    columns = (
        CarcassRow.date,
        CarcassRow.season,
        CarcassRow.animal,
        CarcassRow.cause,
        CarcassRow.land,
    )
    query = select(*columns, func.count()).where(
        log_totals.kept(CarcassRow, estate), CarcassRow.season.between(year - 1, year)
    )
    open_, logged = season.open_seasons(estate), Counter[str]()
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for day, of_season, animal, cause, land, many in db.execute(query.group_by(*columns)):
        kind, dead = KIND_OF[animal], "found_dead" if cause == "found_dead" else "other_deaths"
        logged[kind if cause == "shot" else dead] += many * (of_season == year)
        if season_of(day) != year:
            continue
        name = kind if cause == "shot" else dead
        if name in ("stags", "hinds"):
            when = "in" if getattr(open_, kind).includes(day) else "out_of"
            name = f"{'males' if kind == 'stags' else 'females'}_{when}_season"
        rows[LANDS.get(land or "", _NO_LAND)].update({name: many, "shot": many * (cause == "shot")})
    if typed := _not_logged(db, estate, year, logged):
        rows[_NOT_LOGGED] = typed
    species = (model_of(estate).species or "").capitalize()
    order = [*LANDS.values(), _NO_LAND, _NOT_LOGGED]
    return [ReturnRow(species=species, land=land, **rows[land]) for land in order if land in rows]


def _not_logged(db: Store, estate: Estate, year: int, logged: Counter[str]) -> Counter[str]:
    records, typed = records_of(db, estate), Counter[str]()
    if cull := records.cull_in.get(year):
        names = ("males_undated", "females_undated", "calves")
        for name, kind in zip(names, KINDS, strict=True):
            typed[name] = max((getattr(cull, kind) or 0) - logged[kind], 0)
        typed["unclassified"] = max(cull.number - sum(logged[k] for k in KINDS) - typed.total(), 0)
        typed["shot"] = typed.total()
    for name, kind in (("found_dead", "deaths"), ("other_deaths", "losses")):
        found = (o for o in records.observations if (o.kind, o.year) == (kind, year))
        typed[name] = sum(o.number for o in found if isinstance(o, Tally)) - logged[name]
    return +typed


def _checks(db: Store, estate: Estate, year: int) -> list[str]:
    """Where the log has deer that the season's closed cull lacks."""
    return [
        say("log_has_more", species=model_of(herd).species, recorded=own.number)
        for herd in grounds.herds_on(db, estate)
        for own, _ in season.differences(db, herd, [year])
        if sum(row.shot for row in _of_one_herd(db, herd, year)) > own.number
    ]


def return_table(db: Store, estate: Estate, year: int) -> Table:
    """A column for undated or unclassified deer is there only if it has some."""
    rows = annual_return(db, estate, year)
    fields = {
        name: field.title or name.capitalize()
        for name, field in ReturnRow.model_fields.items()
        if not name.endswith(("undated", "unclassified")) or any(getattr(row, name) for row in rows)
    }
    about = [("Estate", estate.name), ("Season", season_name(year)), ("Note", NOT_OFFICIAL)]
    about += [(CHECK, each) for each in _checks(db, estate, year)]
    cells = [[getattr(row, name) for name in fields] for row in rows]
    return Table("Annual return", list(fields.values()), cells, about=about)


def log_table(db: Store, estate: Estate, kind: type[LogEntry]) -> Table:
    """The whole log, the oldest first."""
    table, names = log.TABLES[kind], sorted(kind.model_fields, key=lambda n: n in ("place", "who"))
    query = select(*(getattr(table, name) for name in names)).where(log_totals.kept(table, estate))

    def cell(value: object) -> Cell:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return value if value is None or isinstance(value, int | float) else str(value)

    rows = [list(map(cell, row)) for row in db.execute(query.order_by(table.date, table.id))]
    return Table("Carcasses" if kind is Carcass else "Outings", names, rows)
