"""Sequential Monte Carlo: a particle filter and smoother that knows nothing about deer."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from simcore.base.kernels import Floats, Ints, Trace
from simcore.calibration.resampling import effective_sample_size, normalised, systematic
from simcore.draws import Stream, generator_for, stream_for

State = TypeVar("State")
Forecast = TypeVar("Forecast", covariant=True)

# Weights that would leave fewer than this share of the particles effective are tempered. So are
# those that would leave fewer than a few dozen, which could not keep the parameters spread out.
LEAST_EFFECTIVE, _FEWEST_EFFECTIVE = 0.001, 30
# Particles are resampled under these effective shares: after observing, and after advancing.
_RESAMPLE_UNDER, _RESAMPLE_EARLY_UNDER = 0.7, 0.3
# Where the last particles have too few distinct ancestors, smoothing looks only this far ahead.
_LEAST_ANCESTORS, _LAG = 0.1, 6
# Forecasts and estimates are made from this many equally weighted particles, at most.
_SUMMARISED = 4000


class StateSpaceModel(Protocol[State, Forecast]):
    """A state holds every particle. Each step gives the new state, and a log weight for each."""

    def start(self) -> tuple[State, Floats]: ...

    def observe(self, state: State, time: int) -> tuple[State, Floats | float]: ...

    def advance(self, state: State, time: int) -> tuple[State, Floats | float]: ...

    def take(self, state: State, which: Ints) -> State: ...

    def move(self, state: State, effective_share: float, stream: Stream) -> State:
        """Spread out particles that have just been resampled, keeping their distribution."""

    def forecast(self, state: State, time: int) -> Forecast:
        """From equally weighted particles that have seen nothing of this time."""

    def measure(self, state: State) -> Mapping[Hashable, Floats]:
        """The quantities to be estimated."""


@dataclass(frozen=True)
class Filtered(Generic[State, Forecast]):
    forecasts: dict[int, Forecast]
    estimates: dict[int, dict[Hashable, Trace]]  # from all the observations
    last: State
    effective: dict[int, float]  # the effective sample size as a share, before any tempering


def run_filter(
    model: StateSpaceModel[State, Forecast], times: range, seed: int
) -> Filtered[State, Forecast]:
    """Sequential importance resampling (Gordon, Salmond and Smith 1993), with a move after each."""
    forecasts, effective, history = {}, dict[int, float](), list[dict[Hashable, Trace]]()
    # parents[t] takes a particle at time t to its parent. None is no resampling since then.
    parents: list[Ints | None] = []
    even: list[int] = []  # the times at which the particles ended with equal weights
    state, log_weight = model.start()
    size = len(log_weight)

    def resample(time: int, under: float) -> None:
        nonlocal state, log_weight
        share = effective_sample_size(normalised(log_weight)) / size
        effective[time] = min(share, effective.get(time, 1))
        if share < under:
            chosen = systematic(
                _tempered(log_weight), generator_for(seed, "resample", time, str(under))
            )
            stream = stream_for(seed, "move", time, str(under))
            state, log_weight = model.move(model.take(state, chosen), share, stream), np.zeros(size)
            parents[-1] = chosen.astype(np.int32) if parents[-1] is None else parents[-1][chosen]

    for time in times:
        parents.append(None)
        if time != times[0]:
            state, gained = model.advance(state, time - 1)
            log_weight = log_weight + gained
            resample(time, _RESAMPLE_EARLY_UNDER)
        few = systematic(
            normalised(log_weight), generator_for(seed, "few", time), min(size, _SUMMARISED)
        )
        forecasts[time] = model.forecast(model.take(state, few), time)
        state, gained = model.observe(state, time)
        log_weight = log_weight + gained
        resample(time, np.inf if time == times[-1] else _RESAMPLE_UNDER)
        even += [] if log_weight.any() else [len(history)]
        history.append({name: row.astype(np.float32) for name, row in model.measure(state).items()})
    estimates = dict(zip(times, _smoothed(history, parents, even, size), strict=True))
    return Filtered(forecasts, estimates, state, effective)


def _tempered(log_weight: Floats) -> Floats:
    """Weights, raised to a power under 1 if too few particles would matter otherwise."""
    least = max(LEAST_EFFECTIVE * len(log_weight), min(_FEWEST_EFFECTIVE, len(log_weight) / 4))
    while effective_sample_size(weights := normalised(log_weight)) < least:
        log_weight = 0.85 * log_weight
    return weights


def _smoothed(
    history: list[dict[Hashable, Trace]], parents: list[Ints | None], even: list[int], size: int
) -> list[dict[Hashable, Trace]]:
    """Each time's values among the ancestors of the last particles (Kitagawa 1996)."""
    kept = min(size, _SUMMARISED)
    few = ((np.arange(kept) + 0.5) * size / kept).astype(np.int64)

    def ancestors_of(later: Ints, steps: list[Ints | None]) -> Ints:
        for step in reversed(steps):
            later = later if step is None else step[later]
        return later

    ancestors, estimates = few, []
    for t in reversed(range(len(history))):
        ancestors = ancestors_of(ancestors, parents[t + 1 : t + 2])
        if np.count_nonzero(np.diff(ancestors)) < _LEAST_ANCESTORS * kept:
            ancestors = ancestors_of(
                few, parents[t + 1 : min(at for at in even if at >= min(t + _LAG, even[-1])) + 1]
            )
        estimates.append({name: row[ancestors] for name, row in history.pop().items()})
    return estimates[::-1]
