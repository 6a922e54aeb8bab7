"""Weighing one plan against another. Each call waits for its answer, and saves no plan."""

from fastapi import APIRouter, Response
from pydantic import Field

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.api.versions import IfMatch, tagged
from app.services import prices, studies, weighing
from simcore import Plan
from simcore.base.fields import Input
from simcore.decisions.aims import Aims
from simcore.decisions.counting import CountWorth
from simcore.decisions.lasting_yield import LastingYield
from simcore.decisions.money import Prices
from simcore.decisions.risk import MOST_COMPARED, Comparison
from simcore.decisions.runs import Runs
from simcore.decisions.sensitivity import Sensitivity
from simcore.decisions.stress import Stress

router = APIRouter(prefix="/estates/{estate_id}", tags=["Weighing plans"])


class PlansToCompare(Input):
    plans: tuple[Plan, ...] = Field(min_length=1, max_length=MOST_COMPARED)
    aims: Aims = Aims()


class PlanToWeigh(Input):
    plan: Plan
    aims: Aims = Aims()


class PlanToStress(PlanToWeigh):
    stress: Stress


@router.get("/prices")
def get_prices(estate: VisibleEstate, reply: Response) -> Prices:
    return tagged(reply, prices.of(estate))


@router.put("/prices")
def replace_prices(
    estate: EditableEstate, new: Prices, etag: IfMatch, db: Database, reply: Response
) -> Prices:
    return tagged(reply, prices.save(db, estate, new, etag))


@router.post("/comparisons")
def compare(estate: VisibleEstate, asked: PlansToCompare, db: Database) -> Comparison:
    """Up to four plans, on the same parameters and winters, over the seasons that they share."""
    aims = weighing.settle(db, estate, asked.plans, asked.aims)
    question = weighing.Compare(plans=asked.plans, aims=aims, prices=prices.of(estate))
    return studies.answer(db, estate, question)


@router.post("/stress-tests")
def stress_test(estate: VisibleEstate, asked: PlanToStress, db: Database) -> Comparison:
    """Two outcomes: the plan as it stands, and then under the stress."""
    aims = weighing.settle(db, estate, [asked.plan], asked.aims)
    question = weighing.StressTest(
        plan=asked.plan, aims=aims, prices=prices.of(estate), stress=asked.stress
    )
    return studies.answer(db, estate, question)


@router.post("/sensitivities")
def what_matters_most(estate: VisibleEstate, asked: PlanToWeigh, db: Database) -> Sensitivity:
    aims = weighing.settle(db, estate, [asked.plan], asked.aims)
    return studies.answer(db, estate, weighing.WhatMatters(plan=asked.plan, aims=aims))


@router.post("/count-intervals")
def what_a_count_is_worth(estate: VisibleEstate, asked: PlanToWeigh, db: Database) -> CountWorth:
    aims = weighing.settle(db, estate, [asked.plan], asked.aims)
    return studies.answer(db, estate, weighing.HowOftenToCount(plan=asked.plan, aims=aims))


@router.post("/lasting-yields")
def lasting_yield(estate: VisibleEstate, db: Database, habitat: bool = False) -> LastingYield:
    return studies.answer(db, estate, weighing.YieldGrid(prices=prices.of(estate), habitat=habitat))


@router.post("/runs")
def single_runs(estate: VisibleEstate, plan: Plan, db: Database) -> Runs:
    return weighing.single_runs(db, estate, plan)
