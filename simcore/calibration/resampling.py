"""Keeping the simulations that fit, and spreading their parameters out again."""

from collections.abc import Sequence

import numpy as np

from simcore.base.kernels import Floats, Ints, chunks, in_parallel, kernel, tally
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch, normal


def normalised(log_weights: Floats) -> Floats:
    weights: Floats = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return weights


def effective_sample_size(weights: Floats) -> float:
    """1 / Σ w², for weights that add up to 1 (Kong, Liu and Wong 1994)."""
    return float(1 / np.square(weights).sum())


def systematic(weights: Floats, rng: np.random.Generator) -> Ints:
    """The parent of each new simulation. Each has its due number of copies, rounded either way."""
    reached = np.minimum(np.cumsum(weights) * len(weights) + rng.random(), len(weights))
    reached[-1] = len(weights)
    return np.repeat(np.arange(len(weights)), np.diff(np.floor(reached), prepend=0).astype(int))


def liu_west_move(
    values: Values,
    parameters: Sequence[Parameter],
    weights: Floats,
    parents: Ints,
    h: float,
    stream: Stream,
) -> Values:
    """The parents' parameters, each moved so that the weighted mean and covariance are kept.

    mean + h (value − mean) + noise of covariance (1 − h²) Σ (Trenkel 1998, eq. 5.6).
    """
    free = [parameter for parameter in parameters if parameter.spread]
    points = np.array([parameter.to_scale(values[parameter.name]) for parameter in free])
    mean = np.einsum("ij,j->i", points, weights)
    points -= mean[:, None]
    pieces = chunks(len(parents))
    covariance = sum(in_parallel(lambda at: _scatter(points[:, at].copy(), weights[at]), pieces))
    variances, axes = np.linalg.eigh(covariance)
    root = np.ascontiguousarray(axes * np.sqrt(variances.clip(0) * (1 - h * h)) @ axes.T)
    moved = np.empty((len(free), len(parents)))

    def move(at: slice) -> None:
        noise = _noise(root, stream._replace(first=at.start), at.stop - at.start)
        moved[:, at] = mean[:, None] + h * points.take(parents[at], axis=1) + noise

    in_parallel(move, pieces)
    return {p.name: p.from_scale(row) for p, row in zip(free, moved, strict=True)}


@kernel
def _scatter(points: Floats, weights: Floats) -> Floats:
    """Σ w x xᵀ over simulations."""
    total = np.zeros((len(points), len(points)))
    point = np.empty(len(points))
    for i in range(len(weights)):
        for a in range(len(point)):
            point[a] = points[a, i]
        for a in range(len(point)):
            weighted = weights[i] * point[a]
            for b in range(len(point)):
                total[a, b] += weighted * point[b]
    return total


@kernel
def _noise(root: Floats, stream: Stream, size: int) -> Floats:
    standard = np.empty((len(root), size))
    for row in range(len(root)):
        drawn = normal(branch(stream, row), size)
        for i in range(size):
            standard[row, i] = drawn[i]
    return tally(root, standard)
