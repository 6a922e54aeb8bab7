"""Running plans from an estate's current calibration."""

from dataclasses import replace
from threading import Lock

from cachetools import LRUCache, cached

from app.db.tables import CalibrationRow, Estate
from app.services import calibrations, habitats, scenarios
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import Plan, Projection, project
from simcore.decisions import spreadsheet
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import check_plan
from simcore.engine.simulation import simulate
from simcore.plans import FromEstimate
from simcore.text.sums import why_not_the_spreadsheets


def starting_point(db: Store, estate: Estate, plan: Plan | None = None) -> tuple[Ensemble, int]:
    """The simulations that `plan` starts from, and the seed to run it with."""
    return _from(calibrations.finished(db, estate), db, estate, plan)


def _from(
    calibration: CalibrationRow, db: Store, estate: Estate, plan: Plan | None
) -> tuple[Ensemble, int]:
    start = replace(calibrations.ensemble_of(calibration), so_far=records_of(db, estate).so_far)
    seed = calibrations.seed_of(calibration)
    return (brought_up_to(db, estate, plan, start, seed) if plan else start), seed


def brought_up_to(db: Store, estate: Estate, plan: Plan, today: Ensemble, seed: int) -> Ensemble:
    """`today`, after any plans that run before `plan`."""
    for before in scenarios.leading_up_to(db, estate, plan):
        today = simulate(before, today.on(habitats.for_plan(estate, before)), seed).end
    return today.on(habitats.for_plan(estate, plan))


def run(db: Store, estate: Estate, plan: Plan) -> Projection:
    """The answer may be shared with other callers, so it must not be changed."""
    check_plan(model_of(estate), plan)
    return _run(calibrations.finished(db, estate), db, estate, plan)


def against_the_spreadsheet(db: Store, estate: Estate, plan: Plan, projection: Projection) -> str:
    """Nothing, for a plan that does not start from the herd that the records give."""
    if plan.start != FromEstimate():
        return ""
    found = spreadsheet.against_the_spreadsheet(projection, records_of(db, estate))
    return why_not_the_spreadsheets(found, model_of(estate).words)


def _depends_on(
    calibration: CalibrationRow, db: Store, estate: Estate, plan: Plan
) -> tuple[str, ...]:
    plans = (*scenarios.leading_up_to(db, estate, plan), plan)
    written = (each.model_dump_json(exclude={"name"}) for each in plans)
    return calibration.key, str(estate.habitat), str(records_of(db, estate).so_far), *written


# A plan is usually saved, opened or exported just after it was last previewed.
@cached(LRUCache(maxsize=16), key=_depends_on, lock=Lock())
def _run(calibration: CalibrationRow, db: Store, estate: Estate, plan: Plan) -> Projection:
    projection = project(plan, *_from(calibration, db, estate, plan))
    projection.warnings[:0] = calibrations.grave_warnings(calibration)
    return projection
