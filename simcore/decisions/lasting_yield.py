"""What a herd yields once it has settled, over a grid of cull rates."""

from itertools import product

from pydantic import BaseModel, Field

from simcore.base.summary import Summary, summarise
from simcore.calibration.result import Progress
from simcore.decisions.money import Prices, money
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.errors import InputError
from simcore.models import Model
from simcore.models.papers.base import Published
from simcore.plans import Plan, Rule

SETTLING_YEARS, MEASURED_YEARS = 40, 20
_SIMULATIONS = 100
_STAG_RATES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4)
_HIND_STEPS = 10


class YieldAt(BaseModel):
    """An average season after the herd has settled."""

    stag_rate: float
    hind_rate: float = Field(description="Calves are shot at this rate too")
    herd: Summary
    total: Summary = Field(description="Animals shot")
    stags: Summary
    venison_kg: Summary
    net: Summary

    def middle(self, measure: str) -> float:
        return float(getattr(self, measure).p50)


class LastingYield(BaseModel):
    grid: list[YieldAt]

    def peak(self, measure: str) -> YieldAt:
        return max(self.grid, key=lambda cell: cell.middle(measure))


def check_has_yield(model: Model) -> None:
    if isinstance(model, Published) and not model.crowded:
        raise InputError("Nothing limits this model's herd, so it has no lasting yield", "model")


def lasting_yield(
    start: Ensemble, prices: Prices, seed: int = 0, progress: Progress = lambda share: None
) -> LastingYield:
    """Hind rates run from nothing to about three quarters of the species' best growth."""
    check_has_yield(start.model)
    few = start.sized(min(len(start), _SIMULATIONS))
    step = max(0.01, round(start.model.usual_growth / 12, 2))
    rates = list(product(_STAG_RATES, (round(n * step, 2) for n in range(_HIND_STEPS))))
    grid = []
    for stag_rate, hind_rate in rates:
        grid.append(yield_at(few, stag_rate, hind_rate, prices, seed))
        progress(len(grid) / len(rates))
    return LastingYield(grid=grid)


def yield_at(
    start: Ensemble, stag_rate: float, hind_rate: float, prices: Prices, seed: int = 0
) -> YieldAt:
    rules = (
        Rule(of="stags", rate=stag_rate),
        Rule(of="hinds", rate=hind_rate),
        Rule(of="calves", rate=hind_rate),
    )
    futures = simulate(Plan(years=SETTLING_YEARS + MEASURED_YEARS, cull=rules), start, seed)
    settled = futures.during(futures.seasons[SETTLING_YEARS:])
    herd, total, stags = (
        summarise(trace.mean(axis=0)[None])[0]
        for trace in (settled.herd_of("total"), settled.cull_of("total"), settled.cull_of("stags"))
    )
    earned = money(settled, prices)
    return YieldAt(
        stag_rate=stag_rate,
        hind_rate=hind_rate,
        herd=herd,
        total=total,
        stags=stags,
        venison_kg=earned.venison_kg,
        net=earned.net,
    )
