"""What an estate's counts show, and what the next would cost. Neither needs a calibration."""

from app.db.tables import Estate
from app.services.inputs import records_of
from app.services.store import Store
from simcore.surveys import growth
from simcore.surveys.costs import CountPrices


def prices_of(estate: Estate) -> CountPrices:
    return CountPrices.model_validate(estate.count_prices or {})


def save_prices(db: Store, estate: Estate, prices: CountPrices) -> CountPrices:
    estate.count_prices = prices.model_dump(mode="json")
    db.commit()
    return prices


def ground_of(db: Store, estate: Estate) -> dict[str, float]:
    """As much of a `CountedArea` as is known: the area, and the density at the last whole count."""
    if not estate.area_km2:
        return {}
    counts = [
        c.whole / c.usual_share(estate.seen) for c in records_of(db, estate).every_count if c.whole
    ]
    densities = [float(f"{deer / estate.area_km2:.3g}") for deer in counts]
    return {"area_km2": estate.area_km2} | ({"deer_per_km2": densities[-1]} if counts else {})


def trend(db: Store, estate: Estate, asked: growth.Asked) -> growth.Trend:
    return growth.trend(records_of(db, estate).every_count, asked)
