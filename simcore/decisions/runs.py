"""The futures behind a fan chart: a few of them whole, and where all of them end."""

import math

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Trace
from simcore.base.summary import Summary, summarise
from simcore.engine.simulation import Futures
from simcore.projection import ByAge, by_age

_SHOWN, _BARS = 12, 24
_SETTLED_YEARS, _LEAST_SHARE = 10, 0.05


class Bar(BaseModel):
    least: int
    most: int | None = Field(description="Inclusive. The last bar has no end")
    share: float


class State(BaseModel):
    herd: float = Field(description="The mean over the last ten years")
    share: float


class Runs(BaseModel):
    years: list[int]
    runs: list[list[int]] = Field(description="The whole herd each spring, in a few simulations")
    final: Summary
    histogram: list[Bar] = Field(description="Of the whole herd in the last spring")
    states: list[State] = Field([], description="The lower and upper, if futures part into two")
    ages: list[ByAge] = Field(description="The mean herd each spring")


def runs(futures: Futures) -> Runs:
    herd = futures.herd_of("total").round()
    shown = np.unique(np.linspace(0, herd.shape[1] - 1, _SHOWN).astype(int))
    low, high = np.quantile(herd[-1], (0, 0.99))
    width = _round_width((high - low) / _BARS)
    first, last = int(low // width), int(high // width) + 1
    bars = np.bincount((herd[-1] // width).clip(first, last).astype(int) - first, minlength=2)
    return Runs(
        years=[*futures.seasons, futures.seasons.stop],
        runs=herd[:, shown].T.tolist(),
        final=summarise(herd[-1:])[0],
        histogram=[
            Bar(
                least=at * width,
                most=None if at == last else (at + 1) * width - 1,
                share=number / herd.shape[1],
            )
            for at, number in enumerate(bars, first)
        ],
        states=_states(herd[-_SETTLED_YEARS:].mean(axis=0)),
        ages=by_age(futures.end.model, futures.mean_herd),
    )


def _states(herds: Trace) -> list[State]:
    """Split where the two parts are tightest (Otsu 1979), if few herds lie near that split."""
    ordered = np.sort(herds).astype(float)
    below = np.arange(1, len(ordered))
    if not np.ptp(ordered):
        return []
    lower = ordered.cumsum()[:-1] / below
    upper = (ordered.sum() - lower * below) / below[::-1]
    at = int((below * below[::-1] * (upper - lower) ** 2).argmax())
    low, high, share = lower[at], upper[at], below[at] / len(ordered)
    near = [(abs(ordered - x) < (high - low) / 6).sum() for x in (low, (low + high) / 2, high)]
    if min(share, 1 - share) < _LEAST_SHARE or near[1] > 0.5 * min(near[0], near[2]):
        return []
    return [State(herd=round(low, 1), share=share), State(herd=round(high, 1), share=1 - share)]


def _round_width(least: float) -> int:
    power: int = 10 ** math.floor(math.log10(max(least, 1)))
    return next(power * times for times in (1, 2, 5, 10) if power * times >= least)
