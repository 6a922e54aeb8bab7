"""An estate's habitat. It plays no part in the calibration."""

from collections.abc import Sequence
from typing import cast, get_args

from sqlalchemy import delete
from sqlalchemy.orm import object_session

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
from simcore.habitat.inputs import AREA_TOLERANCE, Deer, Habitat, Plots, Surveyed
from simcore.habitat.inputs import KINDS as GROUNDS
from simcore.models import grazes


def of(estate: Estate) -> Habitat | None:
    return Habitat.model_validate(estate.habitat) if estate.habitat else None


def needed(estate: Estate) -> Habitat:
    if (habitat := of(estate)) is None:
        raise NotFound("This estate has no habitat yet. Enter its vegetation under Habitat")
    return habitat


def for_plan(estate: Estate, plan: Plan | Goal | None) -> Habitat | None:
    """The habitat, if the plan or the goal runs with it."""
    if not (plan and plan.needs_habitat):
        return None
    if (habitat := of(estate)) is None:
        raise InputError("This plan runs with the habitat, and the estate has none yet", "habitat")
    return with_its_herds(cast(Store, object_session(estate)), estate, habitat)


def with_its_herds(db: Store, estate: Estate, habitat: Habitat) -> Habitat:
    """Each survey gets the estimate of its own year, or of the nearest that has one."""
    if not (habitat.plots and takes_the_estimate(db, estate, habitat)):
        return habitat
    years = calibrations.report_of(calibrations.finished(db, estate)).years
    return habitat.with_deer_then(
        lambda year: min(years, key=lambda each: abs(each.year - year)).estimate["total"].p50
    )


def _check_grazes(estate: Estate, habitat: Habitat) -> None:
    if habitat.is_open and not grazes(model_of(estate)):
        raise InputError(
            "Heath, bog and grass are modelled only for red deer on the open hill. For this herd, "
            "give the woodland alone",
            "habitat",
        )


def check(estate: Estate, habitat: Habitat) -> None:
    """Vegetation may cover less than the estate, but not more."""
    _check_grazes(estate, habitat)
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
    _check_grazes(estate, habitat)
    habitat = with_its_herds(db, estate, habitat)
    if takes_the_estimate(db, estate, habitat):
        now = calibrations.report_of(calibrations.finished(db, estate)).years[-1].estimate
        deer = Deer.model_construct(None, **{kind: round(now[kind].p50) for kind in KINDS})
        habitat = habitat.model_copy(update={"deer": deer})
    return graze(habitat, estate.area_km2)


def add_plots(db: Store, estate: Estate, plots: Sequence[Plots]) -> Habitat:
    """Each replaces any survey of the same year and kind."""
    old, new = needed(estate), {(each.year, each.kind) for each in plots}
    kept = [each for each in old.plots if (each.year, each.kind) not in new]
    every = sorted([*kept, *plots], key=lambda each: (each.year, each.kind))
    habitat = Habitat.model_validate(old.model_dump() | {"plots": every})
    save(db, estate, habitat, versions.of(old))
    return habitat


def surveyed(estate: Estate) -> dict[str, str]:
    """The kinds of its ground that can have plots, with their names."""
    areas = (estate.habitat or {}).get("vegetation_ha", {})
    return {kind: GROUNDS[kind].capitalize() for kind in get_args(Surveyed) if areas.get(kind)}
