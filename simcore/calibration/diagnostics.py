"""Each record against the fit, and warnings about those that it does not bear out."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from simcore.base.summary import Summary
from simcore.calibration.replay import usual_cull
from simcore.calibration.result import RecordFit, Run
from simcore.errors import Notice, notice
from simcore.observations.base import Observation
from simcore.observations.count import Count
from simcore.records import Records

# In standard errors. An honest count is this far out about once in a hundred.
_FAR = 3.5
_FEWEST_FOR_A_PATTERN, _LEAST_CV = 5, 0.15
# Incomers are mentioned when they make good this much of the hind cull.
_NOTICEABLE_INFLOW = 0.2


def record_fits(
    observations: Sequence[Observation],
    fitted: Mapping[Hashable, Summary],
    forecast: Mapping[Hashable, Summary],
    errors: Mapping[Hashable, Summary],
) -> list[RecordFit]:
    """Each mapping is keyed by an observation's place in the list, and a figure's name."""
    fits = []
    for at, each in enumerate(observations):
        for name, observed in each.figures().items():
            fit, ahead, error = fitted[at, name], forecast.get((at, name)), errors[at, name]
            sd = max((error.p95 - error.p5) / 3.29, 0.02 * math.sqrt(fit.p50), 1e-6)
            fits.append(
                RecordFit(
                    kind=each.kind,
                    source=each.source,
                    year=each.year,
                    of=name,
                    observed=round(observed, 4),
                    fitted=fit,
                    forecast=ahead,
                    within_90=ahead and ahead.p5 <= round(observed, 4) <= ahead.p95,
                    misfit=round((math.sqrt(observed) - math.sqrt(fit.p50)) / sd, 2),
                )
            )
    return fits


def check_fit(run: Run, records: Records) -> Iterator[Notice]:
    yield from _incomers(run, records)
    yield from _odd_counts(run, records)
    yield from _odd_observations(run)


def _incomers(run: Run, records: Records) -> Iterator[Notice]:
    herds = run.posterior
    shot = usual_cull(records, herds.year, herds.totals[:3].sum(axis=1) + 1)[1]
    if not shot or not records.every_count:
        return
    values = herds.values
    gained = (
        values["hind_incomers"] + (values["trend"] + values["hind_net_movement"]) * herds.totals[1]
    )
    low, middle = np.quantile(gained, (0.1, 0.5))
    if low > 0 and middle > max(_NOTICEABLE_INFLOW * shot, 0.03 * herds.totals[1].mean()):
        yield notice(
            "missed_or_incoming", shot=shot, gained=min(middle, shot), words=herds.model.words
        )


def _odd_counts(run: Run, records: Records) -> Iterator[Notice]:
    """A count's error is taken as at least a tenth, so that only what matters is named."""
    words, values = run.posterior.model.words, run.posterior.values
    for count in records.every_count:
        usual = values.get(f"count_cv_{count.method}", values["count_cv"]).mean()
        figures = count.figures()
        for name in [name for name in figures if name != "total"] or figures:
            believed, expected = _expectations(run, count, name)
            facts = {"year": count.year, "number": figures[name], "animals": words.of(name)}
            cv = max(count.cv or usual, 0.1) * (1.5 if name == "calves" else 1)
            if _distance(figures[name], believed.p50, cv) > _FAR:
                yield notice("count_at_odds", expected=believed.p50, **facts)
            elif expected:
                spread = math.log((expected.p95 + 1) / (expected.p5 + 1)) / (2 * 1.645)
                if _distance(figures[name], expected.p50, spread) > _FAR:
                    yield notice("count_unexpected", expected=expected.p50, **facts)


def _expectations(run: Run, count: Count, name: str) -> tuple[Summary, Summary | None]:
    """From all the records, and from earlier years. hilldeer keeps only each year's herd."""
    for fit in run.records:
        if (fit.kind, fit.source, fit.year, fit.of) == (
            "count",
            count.source,
            count.year,
            name,
        ) and fit.observed == round(count.figures()[name], 4):
            return fit.fitted, fit.forecast
    year = next(year for year in run.years if year.year == count.year)
    return year.estimate[name], (year.count_forecast or {}).get(name)


def _distance(counted: float, expected: float, cv: float) -> float:
    error = math.sqrt(cv**2 + 0.5 / (min(counted, expected) + 1))
    return abs(math.log((counted + 1) / (expected + 1))) / error


def _odd_observations(run: Run) -> Iterator[Notice]:
    """One figure that is far out, or a series that leans or slopes away from the fit."""
    words, series = run.posterior.model.words, defaultdict(list)
    for fit in run.records:
        series[fit.kind, fit.source, fit.of].append(fit)
        if fit.kind != "count" and abs(fit.misfit) > _FAR:
            yield notice("record_at_odds", fit=fit, words=words)
    counts = [fits for (kind, _, of), fits in series.items() if (kind, of) == ("count", "total")]
    for fits in series.values() if len({fit.kind + fit.source for fit in run.records}) > 1 else ():
        if len({fit.year for fit in fits}) >= _FEWEST_FOR_A_PATTERN:
            lean, slope = _pattern(fits)
            # A fit can bend itself to two series that part ways, so they are also compared raw.
            parting = [_parting(fits, each) for each in counts if fits[0].kind == "index"]
            slope = max([slope, *parting], key=abs)
            if max(abs(lean), abs(slope)) > _FAR:
                yield notice("records_disagree", fit=fits[0], lean=lean, slope=slope, words=words)


def _pattern(fits: list[RecordFit]) -> tuple[float, float]:
    """The mean and the slope of the misfits, each in standard errors."""
    misfits, years = np.array([(np.clip(f.misfit, -3, 3), f.year) for f in fits]).T
    years -= years.mean()
    return misfits.sum() / math.sqrt(len(fits)), misfits @ years / math.sqrt(years @ years)


def _parting(one: list[RecordFit], other: list[RecordFit]) -> float:
    """The gap between two series' log-linear trends where they overlap, in standard errors."""
    first, last = max(one[0].year, other[0].year), min(one[-1].year, other[-1].year)
    trends = []
    for fits in (one, other):
        points = [(f.year, math.log(f.observed)) for f in fits if f.observed]
        if len({year for year, _ in points if first <= year <= last}) < 3:
            return 0.0
        shared = np.array([point for point in points if first <= point[0] <= last])
        years, logs = (shared - shared.mean(axis=0)).T
        slope = years @ logs / (years @ years)
        scatter = np.square(logs - slope * years).sum() / (len(years) - 2)
        trends.append((slope, max(scatter, _LEAST_CV**2) / (years @ years)))
    return float((trends[0][0] - trends[1][0]) / math.sqrt(trends[0][1] + trends[1][1]))
