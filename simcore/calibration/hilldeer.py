"""The published updating algorithm (Trenkel 1998, section 5.3).

It is kept for comparison with the thesis. It uses each count twice, so its ranges are too narrow.
"""

from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, draw_all
from simcore.base.summary import Groups, summarise_groups
from simcore.calibration.backtest import as_any
from simcore.calibration.replay import replay
from simcore.calibration.resampling import (
    effective_sample_size,
    liu_west_move,
    normalised,
    systematic,
)
from simcore.calibration.result import FittedYear, Options, Progress, Run
from simcore.draws import generator_for, stream_for
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError, notice
from simcore.models import environment
from simcore.models.base import Learner
from simcore.observations.pieces import Piece, whole_herd
from simcore.records import Count, Records

SIMULATIONS = 2000
SMOOTHING = 0.7
COUNT_CV, CALF_COUNT_CV = 0.10, 0.15
WIDE_SPREAD = 10.0


def run(model: Learner, records: Records, options: Options, progress: Progress) -> Run:
    if not records.counts:
        raise InputError("There is no count, and the hilldeer method needs one", "method")
    if late := [count for count in records.counts if count.timing != "spring"]:
        raise InputError(
            f"The hilldeer method takes only spring counts, and {late[0].year} was counted in "
            f"{late[0].timing}",
            "method",
        )
    if options.seen != 1:
        raise InputError("The hilldeer method takes every count to find the whole herd", "seen")
    seed, counts = options.seed, records.count_in
    springs = range(min(counts), records.springs.stop)
    unused = (
        records.observations
        or records.years[0] < springs[0]
        or any(c.method for c in counts.values())
    )
    records = records.model_copy(update={"observations": ()})
    first_size = sum(piece.number for piece in _pieces(counts[springs[0]]))
    priors = [_widened(p) if options.wide_priors else p for p in model.priors(first_size)]
    now = _first_spring(model, priors, counts[springs[0]], options.simulations or SIMULATIONS, seed)
    prior, effective, flows = now.values, [1.0], []
    years = [FittedYear(year=now.year, estimate=_groups(now), forecast=None, count_forecast=None)]

    for year in springs[1:]:
        now, *_, moves = replay(now, records, seed)
        flows.append(moves.mean(axis=2))
        forecast, count_forecast = _groups(now), _count_forecast(now, seed)
        if year in counts:
            now, share = _update(now, priors, _pieces(counts[year]), seed)
            effective.append(share)
        years.append(
            FittedYear(
                year=year, estimate=_groups(now), forecast=forecast, count_forecast=count_forecast
            )
        )
        progress(len(years) / len(springs))
    return Run(
        years,
        posterior=now,
        prior=replace(now, values=prior),
        effective_share=min(effective),
        warnings=[notice("records_unused")] if unused else [],
        flows=flows,
    )


def _pieces(count: Count) -> list[Piece]:
    return as_any(count).pieces


def _widened(parameter: Parameter) -> Parameter:
    """The thesis widens every prior but the sex ratio's, which alone is bounded."""
    bounded = parameter.low >= 0
    return parameter if bounded else replace(parameter, spread=WIDE_SPREAD)


def _cv(group: str) -> float:
    return CALF_COUNT_CV if group == "calves" else COUNT_CV


def _first_spring(
    model: Learner, priors: list[Parameter], count: Count, size: int, seed: int
) -> Ensemble:
    rng = generator_for(seed, "first spring")
    parts = _pieces(count)
    sizes = [rng.normal(p.number, _cv(p.name) * p.number, size).clip(0) for p in parts]
    numbers = whole_herd(parts, sizes, rng).round()
    values = environment.closed(size) | draw_all(priors, size, rng)
    return Ensemble.starting(model, count.year, numbers, values, stream_for(seed, "start"))


def _update(
    now: Ensemble, priors: list[Parameter], parts: list[Piece], seed: int
) -> tuple[Ensemble, float]:
    """The simulations after a count, and the share of them that it left effective."""
    model = now.model
    counted = np.array([[piece.number] for piece in parts])
    forecast = np.array([piece.of(now.totals) for piece in parts])
    forecast_variance = forecast.var(axis=1, keepdims=True)
    count_variance = np.square([[_cv(piece.name) * piece.number] for piece in parts])
    # Both are zero when a class is empty and was counted as empty.
    variance = np.maximum(forecast_variance + count_variance, 1e-9)
    miss = counted - forecast

    weights = normalised(-0.5 * (miss**2 / variance).sum(axis=0))  # eq. 5.4
    parents = systematic(weights, generator_for(seed, "resample", now.year))
    moved: Floats = (forecast + forecast_variance / variance * miss)[:, parents]  # eq. 5.5
    rows = np.array([model.classes.kinds[list(piece.kinds)].any(axis=0) for piece in parts])
    kept = now.take(parents).with_numbers(moved, stream_for(seed, "move", now.year), rows)
    substream = stream_for(seed, "smooth", now.year)
    values = liu_west_move(now.values, priors, weights, parents, SMOOTHING, substream)  # eq. 5.6
    return replace(kept, values=kept.values | values), effective_sample_size(weights) / len(weights)


def _groups(now: Ensemble) -> Groups:
    return summarise_groups(now.model.groups, now.totals)


def _count_forecast(now: Ensemble, seed: int) -> Groups:
    numbers = now.totals
    cvs = np.array([[_cv(group)] for group in now.model.groups])
    error = generator_for(seed, "count", now.year).standard_normal(numbers.shape)
    return summarise_groups(now.model.groups, (numbers * (1 + cvs * error)).clip(0).round())
