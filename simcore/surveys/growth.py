"""The trend in a run of counts: N₀ e^(rt), with uniform priors (Trenkel 1998, section 3.5).

Counts are normal about the herd, with known variance. Given r the likelihood is then normal in N₀,
so N₀ is integrated out exactly, and r is taken on a grid.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from statistics import NormalDist
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, Input, Year
from simcore.base.kernels import Floats
from simcore.base.summary import Summary, summarise
from simcore.errors import InputError, Notice, notice
from simcore.records import Count

_GRID = 2001
_QUANTILES = 4000
# The answer presses on a bound if it is at least this likely there, beside its likeliest value.
_PRESSING = 0.2
_SURE, _POWER = 0.95, 0.8


class Asked(Input):
    since: Year | None = Field(None, description="Leave out earlier counts")
    cv: Annotated[float, Field(ge=0.01, le=1), NUMERIC] = Field(
        0.1, description="For a count that has none of its own"
    )
    fastest: Annotated[float, Field(ge=0.01, le=1), NUMERIC] = Field(
        0.15, description="r lies within this of 0"
    )
    start_within: Annotated[float, Field(ge=0.01, le=0.99), NUMERIC] = Field(
        0.3, description="The first year's herd lies within this share of its count"
    )
    to_show: Annotated[float, Field(ge=0.005, le=1), NUMERIC] = Field(
        0.05, description="The yearly change that `counts_needed` is for"
    )


class TrendYear(BaseModel):
    year: int
    counted: int | None
    trend: Summary


class Effort(BaseModel):
    cv: float
    years_apart: int
    counts: int


class Trend(BaseModel):
    rate: Summary = Field(description="r: the herd is multiplied by e^r each year")
    chance_growing: float
    years: list[TrendYear]
    counts_needed: list[Effort]
    warnings: list[Notice]


def counts_needed(asked: Asked) -> list[Effort]:
    """The fewest evenly spaced counts whose 90% interval would exclude no change, 8 times in 10."""
    clear = NormalDist().inv_cdf(_SURE) + NormalDist().inv_cdf(_POWER)

    def fewest(cv: float, apart: int) -> int:
        wanted = (clear * cv / (apart * math.log1p(asked.to_show))) ** 2
        return next(n for n in count(2) if n * (n**2 - 1) / 12 >= wanted)

    return [
        Effort(cv=cv, years_apart=apart, counts=fewest(cv, apart))
        for cv in sorted({0.05, 0.1, 0.2, 0.3, asked.cv})
        for apart in (1, 2, 3)
    ]


def trend(counts: Sequence[Count], asked: Asked) -> Trend:
    recent = sorted((c for c in counts if c.year >= (asked.since or 0)), key=lambda c: c.year)
    used = _comparable(recent)
    if len(used) < 2:
        since = f" from {asked.since} on" if asked.since else ""
        raise InputError(
            f"A trend needs at least two counts of the whole herd{since}, at one time of year",
            "since" if asked.since else "",
        )
    seen = np.array([count.whole for count in used], float)
    steps = np.array([count.year - used[0].year for count in used])
    spread = seen * [max(count.cv or asked.cv, 1e-4) for count in used]
    bounds = seen[0] * (1 - asked.start_within), seen[0] * (1 + asked.start_within)

    rates = np.linspace(-asked.fastest, asked.fastest, _GRID)
    for _ in range(3):  # Many precise counts leave a peak that is narrower than the first grid.
        given = _given_rate(rates, steps, seen, spread, bounds)
        first, last = np.flatnonzero(given.log_chance > given.log_chance.max() - 25)[[0, -1]]
        rates = np.linspace(rates[max(first - 1, 0)], rates[min(last + 1, _GRID - 1)], _GRID)
    given = _given_rate(rates, steps, seen, spread, bounds)
    chance = np.exp(given.log_chance - given.log_chance.max())
    below = np.concatenate([[0], np.cumsum(chance[1:] + chance[:-1])])
    below /= below[-1]

    # An even lattice over the answer, in place of random draws.
    ranks = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    rate = np.interp(ranks, below, rates)
    at = _given_rate(rate, steps, seen, spread, bounds)
    start = at.starts((np.arange(_QUANTILES) + 0.5) * (math.sqrt(5) - 1) / 2 % 1, bounds)
    herds = summarise(start * np.exp(np.minimum(np.outer(range(steps[-1] + 1), rate), 20)))
    counted = {count.year: count.whole for count in used}
    misfit = (((seen - [herds[step].p50 for step in steps]) / spread) ** 2).sum()
    return Trend(
        rate=summarise(rate[None])[0],
        chance_growing=1 - float(np.interp(0, rates, below)),
        years=[
            TrendYear(year=year, counted=counted.get(year), trend=herd)
            for year, herd in enumerate(herds, used[0].year)
        ],
        counts_needed=counts_needed(asked),
        warnings=[
            *_left_out([count.year for count in recent if count.year not in counted]),
            *_pressing(asked, max(chance[0], chance[-1]), start, bounds),
            *_unsteady(misfit, len(used) - 2),
        ],
    )


def _comparable(counts: Sequence[Count]) -> list[Count]:
    """Whole counts of the commonest timing and method, one a year. One of 0 has no CV to go by."""
    alike: dict[tuple[str, str], dict[int, Count]] = {("spring", ""): {}}
    for each in counts:
        if each.whole:
            alike.setdefault((each.timing, each.source), {}).setdefault(each.year, each)
    return list(max(alike.values(), key=len).values())


@dataclass(frozen=True)
class _GivenRate:
    """At each r: its log posterior, and the normal that the counts give for N₀."""

    log_chance: Floats
    mean: Floats
    sd: Floats

    def starts(self, ranks: Floats, bounds: tuple[float, float]) -> Floats:
        from scipy.special import log_ndtr, ndtri_exp

        side, near, far = _lower_tail(self.mean, self.sd, bounds)
        log_ranks = np.logaddexp(np.log(ranks) + log_ndtr(near), np.log1p(-ranks) + log_ndtr(far))
        return np.asarray(np.clip(self.mean + side * self.sd * ndtri_exp(log_ranks), *bounds))


def _lower_tail(mean: Floats, sd: Floats, bounds: tuple[float, float]) -> tuple[Floats, ...]:
    """The bounds in standard units, mirrored into the tail where the normal keeps its digits."""
    side = np.where(mean > sum(bounds) / 2, 1.0, -1.0)
    ends = side * (np.array(bounds)[:, None] - mean) / sd
    return side, ends.max(axis=0), ends.min(axis=0)


def _given_rate(
    rates: Floats, steps: Floats, seen: Floats, spread: Floats, bounds: tuple[float, float]
) -> _GivenRate:
    from scipy.special import log_ndtr

    grown, scaled = np.exp(np.outer(rates, steps)) / spread, seen / spread
    precision = (grown**2).sum(axis=1)
    mean, sd = (grown * scaled).sum(axis=1) / precision, precision**-0.5
    _, near, far = _lower_tail(mean, sd, bounds)
    inside = log_ndtr(near) + np.log1p(-np.exp(log_ndtr(far) - log_ndtr(near)))
    misfit = ((scaled - mean[:, None] * grown) ** 2).sum(axis=1)
    return _GivenRate(inside + np.log(sd) - misfit / 2, mean, sd)


def _left_out(years: list[int]) -> Iterator[Notice]:
    if years:
        yield notice("counts_left_out", years=years)


def _pressing(
    asked: Asked, at_fastest: float, start: Floats, bounds: tuple[float, float]
) -> Iterator[Notice]:
    if at_fastest > _PRESSING:
        yield notice("rate_at_bound", fastest=asked.fastest)
    heights = np.histogram(start, 40, bounds)[0]
    if max(heights[0], heights[-1]) > _PRESSING * heights.max():
        yield notice("start_at_bound", within=asked.start_within)


def _unsteady(misfit: float, df: int) -> Iterator[Notice]:
    from scipy.special import chdtrc

    if df and chdtrc(df, misfit) < 0.01:
        yield notice("unsteady")
