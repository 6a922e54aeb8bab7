"""Weights, ages, milk and pregnancy over the years, from the log."""

from pydantic import BaseModel
from sqlalchemy import case, func, select

from app.db.tables import CarcassRow, Estate
from app.services import log_totals
from app.services.store import Store
from simcore.records.log import KIND_OF


class LarderYear(BaseModel):
    """Of one class in one season. Each share is of those for which it is known."""

    year: int
    kind: str
    shot: int
    weighed: int
    kg: float | None
    kg_sd: float | None
    age: float | None
    milk: float | None
    pregnant: float | None


def larder_years(db: Store, estate: Estate) -> tuple[list[LarderYear], int]:
    """And how many weights are left out, because it is not known how they were taken."""
    kg, groups = log_totals.larder_kg(estate), (CarcassRow.season, CarcassRow.animal)
    shares = (
        case((each.is_(True), 1.0), (each.is_(False), 0.0))
        for each in (CarcassRow.milk, CarcassRow.pregnant)
    )
    query = select(
        *groups,
        func.count(),
        func.count(CarcassRow.weight_kg),
        func.count(kg),
        *map(func.avg, (kg, kg * kg, CarcassRow.age, *shares)),
    ).where(log_totals.kept(CarcassRow, estate), CarcassRow.cause == "shot")
    years, unknown = [], 0
    for year, animal, shot, given, weighed, mean, square, age, milk, pregnant in db.execute(
        query.group_by(*groups).order_by(*groups)
    ):
        unknown += given - weighed
        years.append(
            LarderYear(
                year=year,
                kind=KIND_OF[animal],
                shot=shot,
                weighed=weighed,
                kg=mean,
                kg_sd=max(square - mean**2, 0) ** 0.5 if weighed > 1 else None,
                age=age,
                milk=milk,
                pregnant=pregnant,
            )
        )
    return years, unknown
