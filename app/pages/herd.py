"""The Overview and Herd tabs: what the records say."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.charts import herd as charts
from app.charts.records import against_the_fit
from app.pages import goal_form
from app.pages.log import progress_of
from app.pages.rendering import render, see
from app.pages.waiting import fitted
from app.services import (
    advising,
    calibrations,
    clock,
    grounds,
    groups,
    scenarios,
    season,
    shares,
)
from app.services.errors import Conflict, Withheld
from app.services.inputs import as_members, members_of, model_of, records_of
from simcore import Options
from simcore.calibration.direction import direction, yearly_change
from simcore.classes import KINDS
from simcore.records.pooling import gaps
from simcore.text.records import findings, what_would_help

router = APIRouter(prefix="/estates/{estate_id}")


@router.get("")
def overview(request: Request, estate: VisibleEstate, db: Database) -> Response:
    if isinstance(row := fitted(request, db, estate, "overview"), Response):
        return row
    calibration, records = calibrations.report_of(row), records_of(db, estate)
    outlook, share = None if calibration.withheld else advising.outlook(db, estate), None
    with suppress(Conflict, Withheld):
        share = shares.own_share(db, estate)
    goal = scenarios.goal_of(outlook.scenario) if outlook and outlook.scenario else None
    words, ahead = model_of(estate).words, outlook.advice.heading if outlook else None
    return render(
        request,
        "overview/page.html",
        estate=estate,
        calibration=calibration,
        records=records,
        outlook=outlook,
        this_season=clock.this_season(),
        progress=outlook
        and season.progress(db, estate, share.cull if share else outlook.advice.due),
        unclosed=season.unclosed(db, estate),
        others={
            herd: progress_of(db, herd)
            for herd in grounds.herds_on(db, estate)
            if herd is not estate
        },
        share=share,
        gaps=gaps(as_members(db, members_of(db, estate))) if estate.sharing else [],
        group=groups.group_of(db, estate),
        goal_query=goal and goal_form.query(goal),
        going={
            group: direction([year.estimate[group] for year in calibration.years])
            for group in (*KINDS, "total")
        },
        change=yearly_change([year.estimate["total"] for year in calibration.years]),
        history=charts.heading(calibration, records, words, ahead)
        if ahead
        else charts.history(calibration, records, words, "total"),
        ahead=ahead,
        would_help=what_would_help(calibration, words),
    )


@router.get("/herd")
def herd(request: Request, estate: VisibleEstate, db: Database) -> Response:
    if isinstance(row := fitted(request, db, estate, "herd"), Response):
        return row
    calibration, records = calibrations.report_of(row), records_of(db, estate)
    model = model_of(estate)
    words = model.words
    return render(
        request,
        "herd.html",
        estate=estate,
        calibration=calibration,
        histories=[charts.history(calibration, records, words, k, forecasts=True) for k in KINDS],
        ages=charts.pyramid(
            f"Ages in spring {calibration.years[-1].year}", calibration.ages, model
        ),
        records=records,
        series=list(against_the_fit(calibration, words)),
        findings=list(findings(calibration, words)),
        would_help=what_would_help(calibration, words),
        rates=list(charts.rates(calibration, words)),
    )


@router.post("/calibrations")
def try_again(estate: EditableEstate, db: Database) -> Response:
    calibrations.request(db, estate, Options())
    return see(f"/estates/{estate.id}")
