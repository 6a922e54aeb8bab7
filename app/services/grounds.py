"""Several species on one ground. Each is its own estate, and they share a name and their people."""

from sqlalchemy import select

from app.db.people import Membership
from app.db.tables import Estate
from app.services.errors import Conflict
from app.services.inputs import model_of
from app.services.store import Store
from simcore import Setup, build
from simcore.models import check_learns
from simcore.models.setup import HerdSetup


def herds_on(db: Store, estate: Estate) -> list[Estate]:
    """With `estate` among them."""
    if estate.ground is None:
        return [estate]
    return list(db.scalars(select(Estate).filter_by(ground=estate.ground).order_by(Estate.id)))


def add_species(db: Store, estate: Estate, herd: HerdSetup) -> Estate:
    """Left out, the area is the ground's."""
    herd = herd.model_copy(update={"area_km2": herd.area_km2 or estate.area_km2})
    species = check_learns(build(Setup(**dict(herd)))).species
    db.lock(f"ground {estate.ground or estate.id}")
    if estate.sharing:
        raise Conflict("A group is of one species. Add the other to its members")
    if species in {model_of(each).species for each in herds_on(db, estate)}:
        raise Conflict(f"This ground has {species} already", "preset")
    estate.ground = estate.ground or estate.id
    added = Estate(
        name=estate.name,
        ground=estate.ground,
        method="filter",
        seen=1,
        **herd.model_dump(mode="json"),
    )
    db.add(added)
    db.flush()
    for each in db.scalars(select(Membership).filter_by(estate_id=estate.id)).all():
        db.add(Membership(estate_id=added.id, user_id=each.user_id, role=each.role))
    db.commit()
    return added
