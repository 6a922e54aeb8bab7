"""An estate's line transects, the cost of a count, and the trend in its counts."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, UploadFile
from pydantic import Field

from app.access.dependencies import Database, EditableEstate, NamedSurvey, VisibleEstate
from app.api.paging import Page, Paging
from app.api.versions import IfMatch
from app.db.tables import Estate, TransectSurvey
from app.files.formats.transects.asking import Unsettled, key_of, options_of
from app.services import counting, imports, transects
from app.services.errors import Conflict
from app.services.inputs import records_of
from app.services.transects import SavedSurvey, SurveySettings
from simcore import Count, InputError
from simcore.errors import InputErrors
from simcore.surveys import growth
from simcore.surveys.blocks import MAX_BLOCKS
from simcore.surveys.costs import Costs, CountedArea, CountPrices, Wanted, costs
from simcore.surveys.density import Estimate
from simcore.surveys.sightings import AreaUnit, DistanceUnit, Key

router = APIRouter(prefix="/estates/{estate_id}", tags=["Surveys"])


class SurveyWithEstimate(SavedSurvey):
    estimate: Estimate

    @classmethod
    def of(cls, estate: Estate, row: TransectSurvey) -> "SurveyWithEstimate":
        saved = SavedSurvey.model_validate(row, from_attributes=True)
        return cls(**dict(saved), estimate=transects.estimate(estate, row))


class CountToCost(Wanted):
    blocks: tuple[CountedArea, ...] = Field(
        (), max_length=MAX_BLOCKS, description="Left out, it is the estate at its last count"
    )
    prices: CountPrices | None = Field(None, description="Left out, they are the estate's")


@router.get("/transect-surveys")
def list_transect_surveys(estate: VisibleEstate, window: Paging, db: Database) -> Page[SavedSurvey]:
    rows, total = transects.listed(db, estate, window.limit, window.offset)
    return window.page([SavedSurvey.model_validate(r, from_attributes=True) for r in rows], total)


@router.post("/transect-surveys", status_code=201)
def add_transect_survey(
    estate: EditableEstate,
    db: Database,
    file: UploadFile,
    year: Annotated[
        int | None, Form(description="If left out, the chosen survey's or this year")
    ] = None,
    timing: Annotated[str | None, Form(description="spring or summer")] = None,
    truncate: Annotated[float | None, Form()] = None,
    key: Annotated[Key | None, Form()] = None,
    distance_unit: Annotated[DistanceUnit | None, Form()] = None,
    area_unit: Annotated[AreaUnit | None, Form()] = None,
    one_sided: Annotated[bool, Form()] = False,
    size_bias: Annotated[bool, Form()] = False,
    species: Annotated[str | None, Form(description="Which, or all, if it has several")] = None,
    answer: Annotated[list[str] | None, Form(description="QUESTION=ANSWER. Repeatable")] = None,
) -> SurveyWithEstimate:
    """Sightings in Distance's flat layout, with the options of `hindsight transect`."""
    given, name = dict(locals()), imports.file_name(file.filename)
    try:
        row = transects.add(db, estate, file.file.read(), name, given)
    except Unsettled as unsettled:
        refusals = []
        for question in unsettled.open:
            field = "species" if (asked := key_of(question)) == "species" else "answer"
            how = field if field == "species" else f"answer as {asked}=…"
            message = f"{name}: {question.text} Give {how} with one of: {options_of(question)}"
            refusals.append(InputError(message, field))
        raise InputErrors(refusals) from None
    return SurveyWithEstimate.of(estate, row)


@router.get("/transect-surveys/{survey_id}")
def get_transect_survey(estate: VisibleEstate, survey: NamedSurvey) -> SurveyWithEstimate:
    return SurveyWithEstimate.of(estate, survey)


@router.put("/transect-surveys/{survey_id}")
def analyse_it_another_way(
    estate: EditableEstate, survey: NamedSurvey, settings: SurveySettings, db: Database
) -> SurveyWithEstimate:
    transects.change(db, estate, survey, settings)
    return SurveyWithEstimate.of(estate, survey)


@router.delete("/transect-surveys/{survey_id}", status_code=204)
def delete_transect_survey(estate: EditableEstate, survey: NamedSurvey, db: Database) -> None:
    transects.remove(db, survey)


@router.post("/transect-surveys/{survey_id}/count", status_code=201)
def save_it_as_the_count(
    estate: EditableEstate, survey: NamedSurvey, etag: IfMatch, db: Database, replace: bool = False
) -> Count:
    """The estimate and its CV, as the count of the survey's year."""
    if not replace and survey.year in records_of(db, estate).count_in:
        raise Conflict(f"{survey.year} already has a count. Add ?replace=true to replace it")
    return transects.save_as_count(db, estate, survey, etag)


@router.get("/count-prices")
def get_count_prices(estate: VisibleEstate) -> CountPrices:
    return counting.prices_of(estate)


@router.put("/count-prices")
def replace_count_prices(estate: EditableEstate, new: CountPrices, db: Database) -> CountPrices:
    return counting.save_prices(db, estate, new)


@router.post("/count-costs")
def cost_a_count(estate: VisibleEstate, asked: CountToCost, db: Database) -> Costs:
    """Helicopter transects against a ground census. Nothing is saved."""
    if not asked.blocks and "deer_per_km2" not in (own := counting.ground_of(db, estate)):
        raise InputError("This is needed until the estate has an area and a count", "blocks")
    blocks = asked.blocks or [CountedArea.model_validate(own)]
    return costs(blocks, asked, asked.prices or counting.prices_of(estate))


@router.get("/trend")
def get_trend(
    estate: VisibleEstate, asked: Annotated[growth.Asked, Query()], db: Database
) -> growth.Trend:
    return counting.trend(db, estate, asked)
