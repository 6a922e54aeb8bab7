"""Making, changing and deleting estates."""

from collections.abc import Sequence
from typing import Any, Self

from pydantic import Field, model_validator
from sqlalchemy import delete, select

from app.db.people import Membership
from app.db.tables import Estate, GroupMember, Role
from app.services import grounds, log_totals, privacy, records, versions
from app.services.changes import changing, regroup, touch
from app.services.errors import NotFound
from app.services.store import Store
from simcore import Options, Setup, build, caithness
from simcore.base.fields import Name, Seen
from simcore.calibration.result import Method
from simcore.models import check_learns
from simcore.models.setup import HerdSetup


class EstateSettings(HerdSetup):
    name: Name
    method: Method = Options().method
    seen: Seen = Field(1.0, description="The share of the herd that a count is thought to find")

    @model_validator(mode="after")
    def _suits_its_model(self) -> Self:
        check_learns(build(Setup.model_validate(self, from_attributes=True)))
        return self


def settings_of(estate: Estate) -> EstateSettings:
    return EstateSettings.model_validate(estate, from_attributes=True)


def listed(db: Store, limit: int | None, offset: int) -> tuple[list[Estate], int]:
    """Those that the user can see."""
    query = select(Estate).order_by(Estate.id)
    if db.user:
        query = query.join(Membership).where(Membership.user_id == db.user.id)
    return db.page(query, limit, offset)


def find(db: Store, estate_id: int) -> tuple[Estate, Role]:
    """An estate, and the user's role on it. To anyone with no role, it does not exist."""
    estate = db.get(Estate, estate_id)
    membership = db.get(Membership, (estate_id, db.user.id)) if db.user else None
    if estate is None or (db.user and not membership):
        raise NotFound(f"There is no estate {estate_id}")
    return estate, membership.role if membership else "owner"


def add(db: Store, settings: EstateSettings) -> Estate:
    """A new estate, within the caller's transaction."""
    db.add(estate := Estate(**settings.model_dump(mode="json")))
    db.flush()
    if db.user:
        db.add(Membership(estate_id=estate.id, user_id=db.user.id, role="owner"))
    return estate


def create(db: Store, settings: EstateSettings, keeps: Sequence[str] = ()) -> Estate:
    estate = add(db, settings)
    estate.keeps = {"kinds": list(keeps)} if keeps else None
    db.commit()
    return estate


def create_demo(db: Store) -> Estate:
    estate = create(
        db, EstateSettings(name="Caithness and Sutherland", area_km2=caithness.AREA_KM2)
    )
    records.merge(db, estate, caithness.RECORDS, "Published records")
    return estate


def change(db: Store, estate: Estate, changes: dict[str, Any], etag: str | None = None) -> Estate:
    """Change the settings that are named, and keep the rest."""
    with changing(db, estate):
        versions.check(etag, settings_of(estate), "These settings")
        old = settings_of(estate).model_dump(mode="json")
        new = EstateSettings.model_validate(old | changes).model_dump(mode="json")
        for field, value in new.items():
            setattr(estate, field, value)
        for herd in grounds.herds_on(db, estate):
            herd.name = estate.name
        log_totals.learn_weights(db, estate)
        if old | {"name": ""} != new | {"name": ""}:
            (regroup if estate.sharing else touch)(db, estate)
    return estate


def remove(db: Store, estate: Estate) -> None:
    with changing(db, estate):
        link = db.get(GroupMember, estate.id)
        group = db.get(Estate, link.group_id) if link else None
        db.execute(delete(GroupMember).filter_by(estate_id=estate.id))
        if group:
            regroup(db, group, after_leaving=True)
        privacy.forget_regional_fits(db, estate)
        db.refresh(estate)
        db.delete(estate)
