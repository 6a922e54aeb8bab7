"""An estate's habitat. It plays no part in the calibration."""

from sqlalchemy import delete

from app.db.tables import Estate, Study
from app.services import calibrations, scenarios, versions
from app.services.changes import changing
from app.services.errors import Conflict, NotFound
from app.services.inputs import model_of, records_of
from app.services.store import Store
from simcore import InputError, Plan
from simcore.classes import KINDS
from simcore.decisions.goals import Goal
from simcore.errors import quoted
from simcore.habitat.grazing import Grazing, graze
from simcore.habitat.inputs import AREA_TOLERANCE, Deer, Habitat
from simcore.models import check_grazes


def of(estate: Estate) -> Habitat | None:
    return Habitat.model_validate(estate.habitat) if estate.habitat else None


def needed(estate: Estate) -> Habitat:
    if (habitat := of(estate)) is None:
        raise NotFound("This estate has no habitat yet. Enter its vegetation under Habitat")
    return habitat


def for_plan(estate: Estate, plan: Plan) -> Habitat | None:
    if plan.needs_habitat and not estate.habitat:
        raise InputError("This plan runs with the habitat, and the estate has none yet", "habitat")
    return of(estate) if plan.needs_habitat else None


def check(estate: Estate, habitat: Habitat) -> None:
    """Vegetation may cover less than the estate, but not more."""
    check_grazes(model_of(estate))
    total = habitat.vegetation_ha.total
    if estate.area_km2 and total > 100 * estate.area_km2 * (1 + AREA_TOLERANCE):
        raise InputError(
            f"These add up to {total:,.0f} ha, and the estate has only "
            f"{100 * estate.area_km2:,.0f}. Mend them, or change its area under Settings",
            "vegetation_ha",
        )


def save(db: Store, estate: Estate, habitat: Habitat | None, etag: str | None = None) -> None:
    """None removes it."""
    with changing(db, estate):
        if habitat:
            check(estate, habitat)
        else:
            _check_unused(db, estate)
        versions.check(etag, of(estate), "The habitat")
        estate.habitat = habitat.model_dump(mode="json") if habitat else None
        # A study may have run a plan with the old one.
        db.execute(delete(Study).filter_by(estate_id=estate.id))


def _check_unused(db: Store, estate: Estate) -> None:
    for plan in map(scenarios.plan_of, scenarios.listed(db, estate)[0]):
        if plan.needs_habitat:
            raise Conflict(f"{quoted(plan.name)} runs with the habitat. Change or delete it first")


def takes_the_estimate(db: Store, estate: Estate, habitat: Habitat) -> bool:
    return habitat.deer is None and not records_of(db, estate).lack


def grazing(db: Store, estate: Estate, habitat: Habitat) -> Grazing:
    """The habitat alone. Unless it names its own deer, they are held at the latest estimate."""
    check_grazes(model_of(estate))
    if takes_the_estimate(db, estate, habitat):
        now = calibrations.report_of(calibrations.finished(db, estate)).years[-1].estimate
        deer = Deer.model_construct(None, **{kind: round(now[kind].p50) for kind in KINDS})
        habitat = habitat.model_copy(update={"deer": deer})
    return graze(habitat, estate.area_km2)


def for_goal(estate: Estate, goal: Goal | None) -> Habitat | None:
    return None
