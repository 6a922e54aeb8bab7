"""One saved plan: its risks, and the closer looks behind them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from app.access.dependencies import Database, NamedScenario, VisibleEstate
from app.charts import weighing as charts
from app.charts.herd import pyramid
from app.pages.rendering import render
from app.pages.waiting import fitted, studied
from app.pages.weighing import aims_form
from app.services import prices, scenarios, weighing
from app.services.inputs import model_of
from app.services.studies import A, Question
from simcore.base.words import Words
from simcore.decisions import counting, stress
from simcore.decisions.aims import Yardstick

router = APIRouter(prefix="/estates/{estate_id}/plans/{scenario_id}/weigh")


@dataclass
class _Page:
    request: Request
    estate: VisibleEstate
    scenario: NamedScenario
    db: Database

    def __post_init__(self) -> None:
        self.plan, self.form = scenarios.plan_of(self.scenario), aims_form.typed(self.request)
        self.model, self.prices = model_of(self.estate), prices.of(self.estate)
        self.words = self.model.words

    def show(
        self,
        view: str,
        ask: Callable[[Yardstick], Question[A]],
        extras: Callable[[A], dict[str, Any]],
    ) -> Response:
        """The answer to the question, or the page that waits for it, or the form's faults."""
        if isinstance(row := fitted(self.request, self.db, self.estate, "plans"), Response):
            return row
        if aims := aims_form.read(self.db, self.estate, self.form, [self.scenario]):
            with self.form.checking():
                found = studied(self.request, self.db, self.estate, ask(aims), "plans")
                if isinstance(found, Response):
                    return found
                return self.render(view, aims=aims, found=found, **extras(found))
        return self.render(view, aims=aims, found=None)

    def render(self, view: str, **context: Any) -> Response:
        return render(
            self.request,
            f"weigh/{view}.html",
            self.form.status,
            estate=self.estate,
            scenario=self.scenario,
            form=self.form,
            query=aims_form.query(self.form),
            view=view,
            stresses=_stresses(self.words),
            **context,
        )


Page = Annotated[_Page, Depends()]


def _stresses(words: Words) -> dict[str, str]:
    """Each as the end of a sentence that begins "If"."""
    miscounts: dict[str, str] = {
        name: f"{stags:.0%} of {words.stags}"
        + f" and {calves:.0%} of {words.calves}" * bool(calves)
        + f" were counted as {words.hinds}"
        for name, (stags, calves) in stress.MISCOUNTS.items()
    }
    return {
        "severe_winter": "a severe winter comes first",
        "short_cull": "the cull falls a fifth short",
        **miscounts,
    }


@router.get("")
def risks(page: Page) -> Response:
    return page.show(
        "risks",
        lambda aims: weighing.Compare(plans=(page.plan,), aims=aims, prices=page.prices),
        lambda found: {"figures": charts.compared(found, ["This plan"], page.model)},
    )


@router.get("/stress/{test}")
def stressed(page: Page, test: stress.Stress) -> Response:
    labels = ["Planned", "What if"]
    return page.show(
        "stress",
        lambda aims: weighing.StressTest(
            plan=page.plan, aims=aims, prices=page.prices, stress=test
        ),
        lambda found: {
            "test": test,
            "deaths": (stress.CALF_MORTALITY, stress.ADULT_MORTALITY),
            "labels": labels,
            "figures": charts.compared(found, labels, page.model),
        },
    )


@router.get("/matters")
def what_matters(page: Page) -> Response:
    return page.show(
        "matters",
        lambda aims: weighing.WhatMatters(plan=page.plan, aims=aims),
        lambda found: {"tornado": charts.tornado(found, page.words)},
    )


@router.get("/counting")
def how_often_to_count(page: Page) -> Response:
    return page.show(
        "counting",
        lambda aims: weighing.HowOftenToCount(plan=page.plan, aims=aims),
        lambda found: {
            "bars": charts.count_risks(found),
            "tolerance": counting.TOLERANCE,
            "held_years": counting.HELD_YEARS,
        },
    )


@router.get("/runs")
def single_runs(page: Page, year: int | None = None) -> Response:
    if isinstance(row := fitted(page.request, page.db, page.estate, "plans"), Response):
        return row
    found = weighing.single_runs(page.db, page.estate, page.plan)
    at = found.years.index(year) if year is not None and year in found.years else -1
    return page.render(
        "runs",
        found=found,
        year=found.years[at],
        lines=charts.single_runs(found),
        histogram=charts.histogram(found),
        ages=pyramid(f"Ages in spring {found.years[at]}", found.ages[at], page.model),
    )
