"""Forget what groups kept of their earlier totals, which may include members that have left."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def _table(name: str, *columns: str, **typed: Any) -> sa.TableClause:
    return sa.table(name, *map(sa.column, columns), *(sa.column(*each) for each in typed.items()))


estates = _table("estates", "id", "sharing", "revision", "area_km2")
calibrations = _table("calibrations", "id", "estate_id", "revision", "created_at", inputs=sa.JSON)
studies = _table("studies", "calibration_id")
adoptions = _table("adoptions", "estate_id", "created_at", expected=sa.JSON)


def upgrade() -> None:
    db = op.get_bind()
    for group in db.execute(sa.select(estates).where(estates.c.sharing.is_not(None))).all():
        its_adoption = adoptions.c.estate_id == group.id
        expected = db.scalar(sa.select(adoptions.c.expected).where(its_adoption))
        if expected and not _same_members_as_at_adoption(db, group):
            blanked = expected | {"hinds": dict.fromkeys(expected["hinds"], 0.0)}
            db.execute(adoptions.update().where(its_adoption).values(expected=blanked))

        stale = (calibrations.c.estate_id == group.id) & (calibrations.c.revision != group.revision)
        # SQLite does not cascade during a migration.
        stale_ids = sa.select(calibrations.c.id).where(stale)
        db.execute(studies.delete().where(studies.c.calibration_id.in_(stale_ids)))
        db.execute(calibrations.delete().where(stale))


def _same_members_as_at_adoption(db: sa.Connection, group: Any) -> bool:
    """Who was a member was not stored, but the group's area is the sum of theirs."""
    then = db.execute(
        sa.select(calibrations.c.revision, calibrations.c.inputs)
        .join(adoptions, adoptions.c.estate_id == calibrations.c.estate_id)
        .where(adoptions.c.estate_id == group.id)
        .where(calibrations.c.created_at <= adoptions.c.created_at)
        .order_by(calibrations.c.id.desc())
        .limit(1)
    ).first()
    if then is None:
        return False
    same_area = group.area_km2 and then.inputs["setup"].get("area_km2") == group.area_km2
    return bool(then.revision == group.revision or same_area)
