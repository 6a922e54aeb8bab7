"""What an estate's log adds up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, case, func, select

from app.db.tables import CarcassRow, CullRow, Estate, LogRow, OutingRow
from app.services import clock
from app.services.store import Store
from simcore import Cull
from simcore.classes import KINDS
from simcore.models.larder import weights_from
from simcore.observations import OBSERVATION, Observation
from simcore.records.log import (
    KIND_OF,
    LARDER_PER_KG,
    RECORD_OF,
    Sort,
    none_yet,
    season_of,
    winter_of,
    with_deer,
)

OUTINGS = "Logged outings"
_SEASONS_COMPARED, _FEWEST_COMPARED = 5, 5
_TAGS_NAMED = 5


def kept(table: type[LogRow], estate: Estate) -> ColumnElement[bool]:
    return (table.estate_id == estate.id) & ~table.removed


def culls(db: Store, estate: Estate, seasons: Iterable[int] | None = None) -> dict[int, Cull]:
    """Of the seasons in which any deer was logged as shot."""
    columns = [CarcassRow.season, *(getattr(CarcassRow, name) for name in Sort._fields)]
    query = select(*columns, func.count()).where(
        kept(CarcassRow, estate), CarcassRow.cause == "shot"
    )
    if seasons is not None:
        query = query.where(CarcassRow.season.in_(seasons))
    deer: dict[int, Counter[Sort]] = defaultdict(Counter)
    for season, *sort, many in db.execute(query.group_by(*columns)):
        deer[season][Sort._make(sort)] = many
    return {season: with_deer(none_yet(season), sorts) for season, sorts in sorted(deer.items())}


def repeated_tags(db: Store, estate: Estate, seasons: Iterable[int]) -> list[str]:
    """A few that are on more than one carcass in a season, and so may be one deer logged twice."""
    query = select(CarcassRow.tag).where(
        kept(CarcassRow, estate), CarcassRow.season.in_(seasons), CarcassRow.tag.is_not(None)
    )
    twice = query.group_by(CarcassRow.season, CarcassRow.tag).having(func.count() > 1)
    return list(map(str, db.scalars(twice.order_by(CarcassRow.tag).limit(_TAGS_NAMED))))


def observation(db: Store, estate: Estate, kind: str, season: int) -> Observation | None:
    """The season's index, deaths or losses, as the log has them."""
    fields: dict[str, Any] = {"kind": kind, "year": season}
    if kind == "index":
        fields |= _sightings(db, estate, season)
    else:
        causes = [cause for cause, record in RECORD_OF.items() if record == kind]
        query = select(CarcassRow.animal, func.count()).where(
            kept(CarcassRow, estate), CarcassRow.season == season, CarcassRow.cause.in_(causes)
        )
        if found := {KIND_OF[a]: n for a, n in db.execute(query.group_by(CarcassRow.animal))}:
            fields |= dict.fromkeys(KINDS, 0) | found
    over = (winter_of if kind == "deaths" else season_of)(clock.today()) > season
    return OBSERVATION.validate_python(fields | {"complete": over}) if "stags" in fields else None


def _sightings(db: Store, estate: Estate, season: int) -> dict[str, Any]:
    classes = [getattr(OutingRow, kind) for kind in KINDS]
    parts = sum(classes, OutingRow.unclassified)
    seen = case((OutingRow.total > parts, OutingRow.total), else_=parts)
    query = select(*map(func.sum, (OutingRow.hours, seen, *classes)))
    hours, total, *by_kind = db.execute(
        query.where(kept(OutingRow, estate), OutingRow.season == season)
    ).one()
    if not hours:
        return {}
    # With most of them unclassified, the classes are no guide.
    classified = by_kind if 2 * sum(by_kind) >= total else [None] * len(KINDS)
    fields = dict(zip(KINDS, classified, strict=True)) | {
        "series": OUTINGS,
        "effort": round(hours, 2),
    }
    return fields | ({"total": total} if total > sum(by_kind) else {})


def hinds_in_earlier_seasons(db: Store, estate: Estate, today: date) -> list[tuple[int, int]]:
    """For each that was logged: those shot by this day of the year, and all of them."""
    season = season_of(today)
    query = select(CarcassRow.date, func.count()).where(
        kept(CarcassRow, estate),
        CarcassRow.season.between(season - _SEASONS_COMPARED, season - 1),
        (CarcassRow.cause == "shot") & (CarcassRow.animal == "hind"),
    )
    by_now, whole = Counter[int](), Counter[int]()
    for day, many in db.execute(query.group_by(CarcassRow.date)):
        whole[season_of(day)] += many
        by_now[season_of(day)] += many * (_into_season(day) <= _into_season(today))
    return [(by_now[year], whole[year]) for year in whole if whole[year] >= _FEWEST_COMPARED]


def _into_season(day: date) -> tuple[int, int]:
    return (day.month - 4) % 12, day.day


def larder_kg(estate: Estate) -> ColumnElement[Any]:
    """A carcass's larder weight, or null where it is not known how it was weighed."""
    weighed = func.coalesce(CarcassRow.weighed, estate.weighed or "")
    return CarcassRow.weight_kg * case(LARDER_PER_KG, value=weighed)


def learn_weights(db: Store, estate: Estate) -> bool:
    """From the hinds of finished seasons, within the caller's change. True if they changed."""
    kg, groups = larder_kg(estate), (CarcassRow.milk, CarcassRow.age)
    rows = db.scalars(select(CullRow).filter_by(estate_id=estate.id))
    finished = [row.year for row in rows if row.fields.get("complete", True)]
    query = select(*groups, func.avg(kg), func.count()).where(
        kept(CarcassRow, estate),
        (CarcassRow.cause == "shot") & (CarcassRow.animal == "hind"),
        CarcassRow.season.in_(finished) & CarcassRow.age.is_not(None) & kg.is_not(None),
    )
    weighed: dict[str, dict[int, tuple[float, int]]] = defaultdict(dict)
    for milk, age, mean, many in db.execute(query.group_by(*groups)):
        weighed[{True: "milk_hinds", False: "yeld_hinds", None: "hinds"}[milk]][age or 0] = (
            mean,
            many,
        )
    weights = weights_from(weighed) if estate.model == "hill" else None
    old, estate.logged_kg = estate.logged_kg, weights.model_dump(mode="json") if weights else None
    return old != estate.logged_kg
