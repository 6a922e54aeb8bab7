"""What the herd could yield for good."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, VisibleEstate
from app.charts.heat_map import heat_map
from app.pages.rendering import render
from app.pages.waiting import studied
from app.services import prices, weighing
from app.services.inputs import model_of
from simcore.decisions.lasting_yield import MEASURED_YEARS, SETTLING_YEARS

router = APIRouter(prefix="/estates/{estate_id}")


@router.get("/yield")
def lasting_yield(
    request: Request,
    estate: VisibleEstate,
    db: Database,
    of: Literal["total", "stags", "venison_kg", "net"] = "total",
) -> Response:
    question = weighing.YieldGrid(prices=prices.of(estate), habitat=bool(estate.habitat))
    if isinstance(found := studied(request, db, estate, question, "plans"), Response):
        return found
    words = model_of(estate).words
    measures = {
        "total": f"{words.total.capitalize()} shot",
        "stags": f"{words.stags.capitalize()} shot",
        "venison_kg": "Venison in kg",
        "net": "Net income",
    }
    return render(
        request,
        "weigh/yield.html",
        estate=estate,
        of=of,
        measures=measures,
        found=found,
        peak=found.peak(of),
        years=(SETTLING_YEARS, MEASURED_YEARS),
        heat_map=heat_map(f"{measures[of]} each season", found, of, words),
    )
