"""The questions that weigh a plan, or one plan against another."""

from collections.abc import Mapping, Sequence
from typing import Any

from app.db.tables import Estate
from app.services import calibrations, scenarios
from app.services.inputs import model_of, records_of
from app.services.projections import brought_up_to, starting_point
from app.services.store import Store
from app.services.studies import Question
from simcore import Plan, calibrate
from simcore.calibration.result import Progress
from simcore.decisions import stress
from simcore.decisions.aims import Aims, Yardstick, yardstick
from simcore.decisions.counting import CountWorth, count_worth
from simcore.decisions.lasting_yield import LastingYield, lasting_yield
from simcore.decisions.money import Prices
from simcore.decisions.risk import Comparison, Outcome, outcome, shared_seasons
from simcore.decisions.runs import Runs, runs
from simcore.decisions.sensitivity import Sensitivity, sensitivity
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import check_plan
from simcore.engine.simulation import opening, simulate


def settle(
    db: Store,
    estate: Estate,
    plans: Sequence[Plan],
    aims: Aims,
    goal: Mapping[str, Any] | None = None,
) -> Yardstick:
    """Check `plans`, and fill in what `aims` leaves out. "Today" is where the first plan starts."""
    for plan in plans:
        check_plan(model_of(estate), plan)
    start = opening(plans[0], *starting_point(db, estate, plans[0]))
    return yardstick(aims, start, _seasons(db, estate, plans), records_of(db, estate), goal)


def _seasons(db: Store, estate: Estate, plans: Sequence[Plan]) -> range:
    today = starting_point(db, estate)[0].year
    spans = []
    for plan in plans:
        first = today + sum(each.years for each in scenarios.leading_up_to(db, estate, plan))
        spans.append(range(first, first + plan.years))
    return shared_seasons(spans)


class Compare(Question[Comparison]):
    plans: tuple[Plan, ...]
    aims: Yardstick
    prices: Prices

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Comparison:
        seasons, outcomes = _seasons(db, estate, self.plans), []
        # If one plan runs with the habitat then all do, so that they stand on the same ground.
        alike = {"habitat": True} if any(plan.needs_habitat for plan in self.plans) else {}
        for plan in (each.model_copy(update=alike) for each in self.plans):
            futures = simulate(plan, *starting_point(db, estate, plan)).during(seasons)
            outcomes.append(outcome(futures, self.aims, self.prices))
            del futures  # Or two histories would be held at once.
            progress(len(outcomes) / len(self.plans))
        return Comparison(aims=self.aims, outcomes=outcomes)


class StressTest(Question[Comparison]):
    """The plan as it stands, and then under the stress."""

    plan: Plan
    aims: Yardstick
    prices: Prices
    stress: stress.Stress

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Comparison:
        start, seed = starting_point(db, estate, self.plan)

        def judged(plan: Plan, start: Ensemble, achieved: float = 1.0) -> Outcome:
            return outcome(simulate(plan, start, seed, achieved=achieved), self.aims, self.prices)

        if self.stress == "severe_winter":
            stressed = judged(stress.with_severe_winter(self.plan, start.year), start)
        elif self.stress == "short_cull":
            stressed = judged(self.plan, start, stress.SHORT_CULL)
        else:
            stressed = judged(self.plan, self._recalibrated(db, estate, progress))
        return Comparison(aims=self.aims, outcomes=[judged(self.plan, start), stressed])

    def _recalibrated(self, db: Store, estate: Estate, progress: Progress) -> Ensemble:
        inputs = calibrations.Inputs.model_validate(calibrations.finished(db, estate).inputs)
        records = stress.recounted(inputs.records, *stress.MISCOUNTS[self.stress])
        start = calibrate(model_of(estate), records, inputs.options, progress).ensemble
        return brought_up_to(db, estate, self.plan, start, inputs.options.seed)


class WhatMatters(Question[Sensitivity]):
    plan: Plan
    aims: Yardstick

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> Sensitivity:
        start, seed = starting_point(db, estate, self.plan)
        return sensitivity(self.plan, start, self.aims, seed)


class HowOftenToCount(Question[CountWorth]):
    plan: Plan
    aims: Yardstick

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> CountWorth:
        start, seed = starting_point(db, estate, self.plan)
        return count_worth(self.plan, start, self.aims, seed, progress)


class YieldGrid(Question[LastingYield]):
    prices: Prices
    habitat: bool = False

    def work_out(self, db: Store, estate: Estate, progress: Progress) -> LastingYield:
        start, seed = starting_point(db, estate, Plan(years=1, habitat=self.habitat))
        return lasting_yield(start, self.prices, seed, progress)


def single_runs(db: Store, estate: Estate, plan: Plan) -> Runs:
    check_plan(model_of(estate), plan)
    return runs(simulate(plan, *starting_point(db, estate, plan)))
