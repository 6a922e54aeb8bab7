"""An estate's own prices. They play no part in its calibration."""

from app.db.tables import Estate
from app.services import versions
from app.services.changes import changing
from app.services.store import Store
from simcore.decisions.money import Prices


def of(estate: Estate) -> Prices:
    return Prices.model_validate(estate.prices or {})


def save(db: Store, estate: Estate, prices: Prices, etag: str | None = None) -> Prices:
    with changing(db, estate):
        versions.check(etag, of(estate), "These prices")
        estate.prices = prices.model_dump(mode="json")
    return prices
