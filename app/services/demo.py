"""A made-up group in the middle of the present season, for a first look."""

from typing import NamedTuple

from app.db.tables import Estate, JointPlanRow
from app.files.boundaries import geojson
from app.services import (
    clock,
    estates,
    grounds,
    groups,
    habitats,
    joint_plans,
    log,
    marches,
    records,
    studies,
)
from app.services.store import Store
from simcore import DensityTarget, made_up
from simcore.habitat.inputs import Habitat
from simcore.models.setup import HerdSetup


class _Member(NamedTuple):
    deer_per_km2: float
    methods: tuple[str, ...]
    outline_km: tuple[tuple[float, float], ...]  # east and north of a point in the sea


_FROM_THE_AIR = ("helicopter", "foot", "foot", "")
_MEMBERS = {
    "High Corries": _Member(
        14, _FROM_THE_AIR, ((0, 7), (3, 6), (7, 7), (9, 6), (10, 10), (8, 14), (3, 13.5), (0.5, 11))
    ),
    "Long Moss": _Member(
        11,
        _FROM_THE_AIR,
        ((9, 6), (13, 7), (17, 6), (19, 9), (17, 13), (12, 14.5), (8, 14), (10, 10)),
    ),
    "Stag Rock": _Member(
        11, ("foot", "", "helicopter"), ((0, 7), (1, 2), (5, 0), (10, 1), (9, 6), (7, 7), (3, 6))
    ),
    "Pine Wood": _Member(
        7, ("drone", "", ""), ((10, 1), (14, 0.5), (17.5, 2.5), (17, 6), (13, 7), (9, 6))
    ),
}
# On the National Grid, in metres: open water, so that no real estate is drawn.
_ORIGIN = (20_000, 950_000)
_MADE_UP = "{} (made up)"


def create(db: Store) -> Estate:
    """Its plan is adopted as soon as the queue has found it."""
    season = clock.this_season()
    members = [
        estates.create(db, estates.EstateSettings(name=_MADE_UP.format(name), area_km2=1))
        for name in _MEMBERS
    ]
    group = groups.form(db, members, _MADE_UP.format("Strath Example"))
    outlines = {
        _MADE_UP.format(name): [
            (_ORIGIN[0] + 1000 * x, _ORIGIN[1] + 1000 * y) for x, y in each.outline_km
        ]
        for name, each in _MEMBERS.items()
    }
    marches.map_out(db, group, geojson(outlines))
    hill, wood = members[0], members[-1]
    roe = grounds.add_species(db, wood, HerdSetup(model="general", preset="roe"))
    herds = [*zip(members, _MEMBERS.values(), strict=True), (roe, _Member(6, ("",), ()))]
    for seed, (estate, (density, methods, _)) in enumerate(herds):
        deer = round(density * (estate.area_km2 or 0))
        kept = made_up.kept(deer, 0.9 if estate is roe else 0.48, clock.today(), methods, seed)
        log.add_all(db, estate, kept.log)
        records.merge(db, estate, kept.records, "Made up")

    _survey(db, hill, {"dry_heath": 0.5, "mat_grass": 0.3, "wet_heath": 0.2}, season, (9, 13, 8))
    _survey(db, wood, {"woodland": 1}, season, (6, 15, 9))
    goals = {
        hill.id: DensityTarget(deer_per_km2=10, by=season + 5, stags=35),
        wood.id: DensityTarget(deer_per_km2=4, by=season + 5),
    }
    draft = joint_plans.Draft.model_validate({"name": "Let the pines come back", "goals": goals})
    db.add(JointPlanRow(estate_id=group.id, asked=draft.model_dump(mode="json"), parts={}))
    db.commit()
    studies.ask(db, group, joint_plans.question(db, group, draft))
    return group


def _survey(
    db: Store, estate: Estate, shares: dict[str, float], season: int, classes: tuple[int, int, int]
) -> None:
    """Two surveys of its main kind of ground, three years apart."""
    low, medium, high = classes
    plots = [
        {
            "year": season - ago,
            "kind": next(iter(shares)),
            "low": low - ago,
            "medium": medium + ago,
            "high": high,
        }
        for ago in (3, 0)
    ]
    hectares = {kind: round(100 * share * (estate.area_km2 or 0)) for kind, share in shares.items()}
    habitats.save(db, estate, Habitat.model_validate({"vegetation_ha": hectares, "plots": plots}))
