"""Which calibrations are kept. A simulation that is let go can be fitted again from its inputs."""

from sqlalchemy import delete, func, select, update

from app.db.tables import CalibrationRow, Estate
from app.services.store import Store
from app.services.work import UNFINISHED

# For each estate: this many of its own, and this many that were asked for.
KEPT = 20


def prune(db: Store, estate_id: int) -> None:
    """Keep the newest results, and the simulations of the newest that is done and its fallback.

    Projections fall back on the estate's own calibration if one that was asked for is deleted.
    """
    row = CalibrationRow
    ours = row.estate_id == estate_id
    newest_done = select(func.max(row.id)).where(ours, row.status == "done")
    in_use = [db.scalar(query) or 0 for query in (newest_done, newest_done.where(row.automatic))]
    spare = ours & row.id.not_in(in_use)
    for automatic in (True, False):
        older = select(row.id).where(ours, row.automatic == automatic)
        older = older.order_by(row.id.desc()).offset(KEPT)
        db.execute(delete(row).where(spare, row.id.in_(older), row.status.not_in(UNFINISHED)))
    db.execute(update(row).where(spare, row.ensemble.is_not(None)).values(ensemble=None))


def prune_all(db: Store) -> None:
    """For what an earlier version, or a backup, has left."""
    several = select(Estate.id).join(CalibrationRow).group_by(Estate.id).having(func.count() > 1)
    for estate_id in db.scalars(several).all():
        prune(db, estate_id)
        db.commit()
