"""A particle filter and smoother that knows nothing about deer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from simcore.base.kernels import Floats, Ints, Trace
from simcore.calibration.resampling import effective_sample_size, normalised, systematic
from simcore.draws import generator_for

State = TypeVar("State")

# Evidence that would leave less than this share of the particles effective is tempered.
LEAST_EFFECTIVE = 0.005
# Where the last particles have too few distinct ancestors, smoothing looks only this far ahead.
_LEAST_ANCESTORS, _LAG = 0.02, 6


class Process(Protocol[State]):
    """A state holds every particle. Evidence is a log weight for each, or None if there is none."""

    def start(self) -> State: ...

    def observe(self, state: State, time: int) -> Floats | None: ...

    def advance(self, state: State, time: int) -> tuple[State, Floats | None]: ...

    def select(self, state: State, parents: Ints, weights: Floats | None) -> State:
        """The children of `parents`. After an observation, its `weights` are given too."""

    def measure(self, state: State) -> Floats:
        """The quantities to be estimated × particles."""


@dataclass(frozen=True)
class Filtered(Generic[State]):
    forecasts: list[Trace]  # at each time, from earlier evidence alone
    estimates: list[Trace]  # at each time, from all the evidence
    last: State
    effective: dict[int, float]  # the smallest effective share at each time, before tempering


def run_filter(process: Process[State], times: Sequence[int], seed: int) -> Filtered[State]:
    forecasts: list[Trace] = []
    # lineage[t] takes a particle at the next forecast to its ancestor in forecasts[t].
    lineage: list[Ints] = []
    effective: dict[int, float] = {}

    def weigh(state: State, log_weight: Floats | None, time: int, observed: bool) -> State:
        if log_weight is None:
            return state
        weights, share = _tempered(log_weight)
        effective[time] = min(share, effective.get(time, 1.0))
        parents = systematic(weights, generator_for(seed, "resample", time, observed))
        lineage[-1] = lineage[-1][parents]
        return process.select(state, parents, weights if observed else None)

    state = process.start()
    for time in times:
        forecasts.append(process.measure(state).astype(np.float32))
        lineage.append(np.arange(forecasts[-1].shape[1], dtype=np.int32))
        state = weigh(state, process.observe(state, time), time, observed=True)
        if time != times[-1]:
            state = weigh(*process.advance(state, time), time, observed=False)
    return Filtered(forecasts, _ancestral_smoother(forecasts, lineage), state, effective)


def _tempered(log_weight: Floats) -> tuple[Floats, float]:
    """Weights, softened until enough particles matter, and the effective share before that."""
    weights = _truncated(log_weight)
    share = effective_sample_size(weights) / len(weights)
    while effective_sample_size(weights) < LEAST_EFFECTIVE * len(weights):
        log_weight = 0.85 * log_weight
        weights = _truncated(log_weight)
    return weights, share


def _truncated(log_weight: Floats) -> Floats:
    """No weight is more than √n times the mean: far less noise, for a bias that fades with n."""
    weights: Floats = np.minimum(normalised(log_weight), len(log_weight) ** -0.5)
    weights /= weights.sum()
    return weights


def _ancestral_smoother(forecasts: list[Trace], lineage: list[Ints]) -> list[Trace]:
    """Each time's values among the ancestors of the last particles."""
    everyone = np.arange(len(lineage[0]))
    ancestors, estimates = everyone, []
    for t in reversed(range(len(forecasts))):
        ancestors = lineage[t][ancestors]
        if np.count_nonzero(np.diff(ancestors)) < _LEAST_ANCESTORS * len(everyone):
            ancestors = everyone
            for step in reversed(lineage[t : t + _LAG + 1]):
                ancestors = step[ancestors]
        estimates.append(forecasts[t].take(ancestors, axis=1))
    return estimates[::-1]
