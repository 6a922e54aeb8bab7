"""An estate's line transect surveys. No estimate is stored, so none is ever stale."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, Literal

from pydantic import BaseModel
from sqlalchemy import select

from app.db.tables import Estate, TransectSurvey, now
from app.files.formats.sightings import choices_from, read_sightings
from app.services import records, versions
from app.services.store import Store
from simcore import Count, InputError
from simcore.base.fields import Input, Name, Year
from simcore.observations.count import FurtherCount
from simcore.records import Records
from simcore.surveys import density
from simcore.surveys.sightings import Analysis, Survey

_estimate = lru_cache(maxsize=8)(density.estimate)


class SurveySettings(Input):
    name: Name
    year: Year
    timing: Literal["spring", "summer"] = "spring"
    analysis: Analysis = Analysis()


class SavedSurvey(BaseModel):
    id: int
    name: str
    year: int
    timing: str
    analysis: Analysis


def listed(
    db: Store, estate: Estate, limit: int | None = None, offset: int = 0
) -> tuple[list[TransectSurvey], int]:
    """Newest first."""
    query = select(TransectSurvey).filter_by(estate_id=estate.id)
    return db.page(
        query.order_by(TransectSurvey.year.desc(), TransectSurvey.id.desc()), limit, offset
    )


def add(
    db: Store, estate: Estate, content: bytes, name: str, given: Mapping[str, Any]
) -> TransectSurvey:
    """`given` holds any of the settings, the analysis's fields, `species` and a list as `answer`.

    Nothing is kept if it fails, or if the file is `Unsettled`.
    """
    choices = choices_from(given.get("species"), given.get("answer") or ())
    survey, units = read_sightings(content, name, choices)
    chosen = {field: value for field, value in given.items() if value is not None}
    analysis = Analysis.model_validate(units | _among(Analysis, chosen))
    usual = {"name": name, "year": _year_of(survey), "analysis": analysis}
    settings = SurveySettings.model_validate(usual | _among(SurveySettings, chosen))
    _estimate(survey, analysis, estate.area_km2)
    db.add(row := new_row(estate, settings, survey))
    db.commit()
    return row


def _year_of(survey: Survey) -> int:
    """That of the survey which was chosen from the file, or else this one."""
    years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", survey.subset))
    return int(years.pop()) if len(years) == 1 else now().year


def new_row(estate: Estate, settings: SurveySettings, survey: Survey) -> TransectSurvey:
    return TransectSurvey(
        estate_id=estate.id,
        survey=survey.model_dump(mode="json", exclude_defaults=True),
        **settings.model_dump(mode="json", include=set(SurveySettings.model_fields)),
    )


def change(db: Store, estate: Estate, row: TransectSurvey, settings: SurveySettings) -> None:
    _estimate(Survey.model_validate(row.survey), settings.analysis, estate.area_km2)
    for field, value in settings.model_dump(mode="json").items():
        setattr(row, field, value)
    db.commit()


def remove(db: Store, row: TransectSurvey) -> None:
    """A count that was saved from it stays in the records."""
    db.delete(row)
    db.commit()


def estimate(estate: Estate, row: TransectSurvey) -> density.Estimate:
    analysis = Analysis.model_validate(row.analysis)
    return _estimate(Survey.model_validate(row.survey), analysis, estate.area_km2)


def as_count(row: TransectSurvey, found: density.Estimate) -> Count:
    if found.abundance is None:
        raise InputError("A count needs an area. Give the estate's in Settings, or one in the file")
    total, cv = round(found.abundance), max(round(found.cv, 4), 0.01)
    return Count.model_validate(
        {"year": row.year, "timing": row.timing, "total": total, "cv": cv, "method": "transect"}
    )


def save_as_count(db: Store, estate: Estate, row: TransectSurvey, etag: str | None) -> Count:
    """In place of any count of that year, provided that it is the version `etag`."""
    count = as_count(row, estimate(estate, row))

    def edit(stored: records.Tallies) -> records.Tallies:
        versions.check(etag, stored.get((count.year, "count")), f"The {count.year} count")
        return stored | {(count.year, "count"): count}

    records.rewrite(db, estate, edit, f"Estimated from {row.name}")
    return count


def save_beside(db: Store, estate: Estate, row: TransectSurvey) -> Count:
    """As a further count of its year, in place of any earlier one by transect."""
    count = FurtherCount.model_validate(as_count(row, estimate(estate, row)).model_dump())
    records.merge(db, estate, Records(observations=(count,)), f"Estimated from {row.name}")
    return count


def _among(kind: type[BaseModel], given: Mapping[str, Any]) -> dict[str, Any]:
    return {field: given[field] for field in kind.model_fields if field in given}
