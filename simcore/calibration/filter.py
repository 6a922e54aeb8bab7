"""The default method: two independent particle filters, which must agree."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from simcore.base.kernels import Trace
from simcore.base.limits import HISTORY_BYTES
from simcore.base.summary import Summary, summarise
from simcore.base.threads import in_parallel, side_by_side
from simcore.calibration.diagnostics import record_fits
from simcore.calibration.first_spring import anchor_of
from simcore.calibration.result import FittedYear, Options, Progress, Run
from simcore.calibration.smc import LEAST_EFFECTIVE, Filtered, run_filter
from simcore.calibration.state_space import (
    FLOWS,
    Forecast,
    HerdModel,
    Particles,
    Revised,
    observations_in,
)
from simcore.draws import stream_for
from simcore.engine.ensemble import Ensemble
from simcore.errors import Notice, notice
from simcore.models.base import Learner
from simcore.observations.base import Setting
from simcore.observations.count import Count
from simcore.projection import DEFAULT_SIMULATIONS
from simcore.records import Records

PARTICLES = 40_000
# Where the halves disagree, the filter is run again with twice as many, up to this many times.
_DOUBLINGS = 2
# The gap between the halves' medians, in posterior standard deviations of the log herd: past the
# first, more particles are tried; past the second at the end, the fit has not settled.
_AGREED, _UNSETTLED = 0.5, 1.0
# Gaps are measured against at least this, since under a few in a hundred they change no advice.
_LEAST_SD = 0.1
_BEFORE_THE_FIRST_COUNT = 4000


class Half(NamedTuple):
    herd: HerdModel
    filtered: Filtered[Particles, Forecast]
    posterior: Ensemble


def run(model: Learner, records: Records, options: Options, progress: Progress) -> Run:
    setting, springs = Setting(options.seen, model.open_hill), records.springs
    observations = observations_in(records, model.litter)
    # The smoother keeps each year's groups, parents and expected figures, in four bytes each.
    rows = (len(model.groups) + 2 + len(FLOWS)) * len(springs) + sum(
        len(o.figures()) for o in observations
    )
    room = HISTORY_BYTES // (4 * rows)

    def halves(size: int, attempt: int) -> list[Half]:
        def half(index: int, size: int) -> Half:
            seed = stream_for(options.seed, "half", attempt, index).key
            tell = partial(_tell, progress, attempt) if index == 0 else lambda share: None
            herd = HerdModel(model, records, springs, setting, size, seed, tell)
            filtered = run_filter(herd, springs, seed)
            _revise(filtered.estimates, model.groups)
            return Half(herd, filtered, herd.ensemble(filtered.last))

        if size == 1:
            return [half(0, 1)]
        return side_by_side(partial(half, 0, size - size // 2), partial(half, 1, size // 2))

    size = min(options.simulations or PARTICLES, room)
    fitted = halves(size, 0)
    # Forecasts stay those of the first attempt, since later years decide whether there is another.
    forecasts = {year: [half.filtered.forecasts[year] for half in fitted] for year in springs}
    for attempt in range(1, 1 + _DOUBLINGS * (options.simulations is None)):
        if _gap(fitted) <= _AGREED or 2 * size > room:
            break
        fitted.clear()
        fitted = halves(size := 2 * size, attempt)

    anchor = anchor_of(records)
    unseen = {year: each for year, each in forecasts.items() if year > anchor.year}
    unseen |= _before_the_first_count(model, records, setting, options.seed)
    revised = [half.filtered.estimates for half in fitted]
    flows = [
        np.mean([[each[year].pop(key).mean() for key in FLOWS] for each in revised], axis=0)
        for year in springs[1:]
    ]
    pooled = in_parallel(lambda year: _pooled(each[year] for each in revised), springs)
    estimates = dict(zip(springs, pooled, strict=True))
    effective = {year: fmean(half.filtered.effective[year] for half in fitted) for year in springs}
    years = [
        FittedYear(
            year=year,
            estimate={group: estimates[year][group] for group in model.groups},
            forecast=_pooled(each.herd for each in unseen.get(year, ())) or None,
            count_forecast=_pooled(each.counted for each in unseen.get(year, ())) or None,
        )
        for year in springs
    ]
    fits = record_fits(
        observations,
        fitted={key: summary for each in estimates.values() for key, summary in each.items()},
        forecast={
            k: s for each in unseen.values() for k, s in _pooled(f.observed for f in each).items()
        },
        errors={
            k: s for each in forecasts.values() for k, s in _pooled(f.errors for f in each).items()
        },
    )
    return Run(
        years,
        posterior=_posterior(fitted, options.simulations or DEFAULT_SIMULATIONS),
        prior=fitted[0].herd.prior(fitted[0].filtered.last, fitted[0].posterior),
        effective_share=min(effective.values()),
        warnings=list(
            _strain(effective, _gap(fitted), size, options.simulations is None or size >= PARTICLES)
        ),
        records=fits,
        parameters=list(fitted[0].herd.priors.values()),
        flows=[each.astype(float).reshape(4, 3) for each in flows],
        simulations=size,
    )


def _posterior(halves: list[Half], wanted: int) -> Ensemble:
    """Each half is thinned first, so that no more is copied than will be projected."""
    share = -(-wanted // len(halves))
    return Ensemble.joined([h.posterior.sized(min(share, len(h.posterior))) for h in halves])


def _tell(progress: Progress, attempt: int, share: float) -> None:
    """The first attempt takes the bar most of the way."""
    progress(0.8 * share if attempt == 0 else 0.8 + 0.2 * (attempt - 1 + share) / _DOUBLINGS)


def _before_the_first_count(
    model: Learner, records: Records, setting: Setting, seed: int
) -> dict[int, list[Forecast]]:
    """The main fit's first herd has seen the first count. These forecasts start from a cull."""
    first = anchor_of(records)
    culls = [cull for cull in records.cull_in.values() if cull.number and cull.year < first.year]
    if not (isinstance(first, Count) and culls):
        return {}
    springs, seed = range(records.years[0], first.year + 1), stream_for(seed, "before").key
    herd = HerdModel(
        model, records, springs, setting, _BEFORE_THE_FIRST_COUNT, seed, lambda _: None, culls[0]
    )
    forecasts = run_filter(herd, springs, seed).forecasts
    return {year: [each] for year, each in forecasts.items() if year > culls[0].year}


def _revise(estimates: dict[int, dict[Any, Trace]], groups: Iterable[str]) -> None:
    """Scale each year's groups, rank for rank, to give their total its revised distribution."""
    keys = [
        (year, key) for year in estimates for key in estimates[year] if isinstance(key, Revised)
    ]
    for year, key in keys:
        rows, totals = estimates[key.year], np.sort(estimates[year].pop(key))
        factor = np.empty_like(totals)
        factor[rows["total"].argsort()] = totals
        factor /= rows["total"].clip(1)
        rows |= {group: (rows[group] * factor).round() for group in groups}


def _pooled(halves: Iterable[Mapping[Any, Any]]) -> dict[Any, Summary]:
    rows = list(halves)
    if not (rows and rows[0]):
        return {}
    together = np.hstack([np.array(list(each.values())) for each in rows])
    return dict(zip(rows[0], summarise(together), strict=True))


def _gap(halves: list[Half]) -> float:
    """The widest gap between the halves' quartiles of the last spring's log hinds and log herd."""
    springs = [half.filtered.last.spring for half in halves]
    logs = [np.log([spring[1] + 10, spring.sum(axis=0) + 10]) for spring in springs]
    low, middle, high = np.swapaxes(
        [np.quantile(each, (0.25, 0.5, 0.75), axis=1) for each in logs], 0, 1
    )
    sd = np.maximum((high - low).mean(axis=0) / 1.35, _LEAST_SD)
    return float(max((np.ptp(each, axis=0) / sd).max() for each in (low, middle, high)))


def _strain(effective: dict[int, float], gap: float, size: int, enough: bool) -> Iterator[Notice]:
    if gap > _UNSETTLED and not enough:
        yield notice("too_few_simulations", simulations=size)
    elif gap > _UNSETTLED:
        yield notice(
            "unsettled.herd", simulations=size, year=min(effective, key=effective.__getitem__)
        )
    if years := [year for year, share in effective.items() if share < LEAST_EFFECTIVE]:
        yield notice("poor_fit.herd", years=years)
