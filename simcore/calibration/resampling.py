"""Keeping the simulations that fit, and spreading their parameters out again."""

from collections.abc import Sequence

import numpy as np

from simcore.base.kernels import Floats, Ints, kernel
from simcore.base.parameters import Parameter, Values
from simcore.base.threads import chunks, in_parallel
from simcore.draws import Stream, branch, normal

_FOR_COVARIANCE, _RIDGE = 3000, 0.003
# The noise for this many particles stays in the core's own cache.
_AT_ONCE = 512


def normalised(log_weights: Floats) -> Floats:
    weights: Floats = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return weights


def effective_sample_size(weights: Floats) -> float:
    """1 / Σ w², for weights that add up to 1 (Kong, Liu and Wong 1994)."""
    return float(1 / np.square(weights).sum())


def systematic(weights: Floats, rng: np.random.Generator, size: int | None = None) -> Ints:
    """The parent of each new simulation. Each has its due number of copies, rounded either way."""
    size = size or len(weights)
    reached = np.minimum(np.cumsum(weights) * size + rng.random(), size)
    reached[-1] = size
    return np.repeat(np.arange(len(weights)), np.diff(np.floor(reached), prepend=0).astype(int))


def regularised(points: Floats, followers: Floats, strata: Ints, h: float, stream: Stream) -> None:
    """Liu and West's move for equally weighted points (quantities × simulations), in place.

    Each of the `strata` moves about its own mean, so that separate modes stay apart. `followers`
    get no noise of their own: they move by their regression on the points, which keeps the
    covariance of the two. That is estimated from a few thousand, since it scales only the move.
    """
    count, labels = len(points), np.flatnonzero(np.bincount(strata))
    stratum = np.searchsorted(labels, strata)
    means = _means(points, stratum, len(labels))
    few = slice(None, None, 1 + len(stratum) // _FOR_COVARIANCE)
    centres = np.vstack([means, _means(followers, stratum, len(labels))])[:, stratum[few]]
    some = np.subtract(np.vstack([points[:, few], followers[:, few]]), centres, order="C")
    covariance = _scatter(some, np.full(some.shape[1], 1 / some.shape[1]))
    own = covariance[:count, :count]
    # Cholesky's factor is half zeros, and at this size wakes none of the BLAS's own threads.
    root = np.linalg.cholesky(own + np.diag(1e-9 * own.diagonal() + 1e-15)) * np.sqrt(1 - h * h)
    ridged = own + np.diag(_RIDGE * own.diagonal() + 1e-12)
    slopes = np.linalg.solve(ridged, covariance[:count, count:]).T.astype(float, order="C")
    _shift(points, followers, means, stratum, root, slopes, 1 - h, stream)


def _means(rows: Floats, stratum: Ints, strata: int) -> Floats:
    """Rows × strata."""
    if strata == 1:
        return np.asarray(rows.mean(axis=1, keepdims=True))
    return np.column_stack([rows[:, stratum == each].mean(axis=1) for each in range(strata)])


@kernel
def _shift(
    points: Floats,
    followers: Floats,
    means: Floats,
    stratum: Ints,
    root: Floats,
    slopes: Floats,
    pull: float,
    stream: Stream,
) -> None:
    for first in range(0, len(stratum), _AT_ONCE):
        own = stratum[first : first + _AT_ONCE].astype(np.uint32)
        step = _noise(root, Stream(stream.key, first, stream.random), len(own))
        for row in range(len(points)):
            moving = points[row, first:]
            for i in range(len(own)):
                step[row, i] -= pull * (moving[i] - means[row, own[i]])
                moving[i] += step[row, i]
        follow = _product(slopes, step)
        for row in range(len(followers)):
            moving = followers[row, first:]
            for i in range(len(own)):
                moving[i] += follow[row, i]


def liu_west_move(
    values: Values,
    parameters: Sequence[Parameter],
    weights: Floats,
    parents: Ints,
    h: float,
    stream: Stream,
) -> Values:
    """The parents' parameters, spread out again so as to keep their mean and covariance.

    θ′ = mean + h (θ − mean) + ε, with ε ~ N(0, (1 − h²) Σ), on each parameter's own scale
    (Liu and West 2001; Trenkel 1998, eq. 5.6). `weights` are those before resampling.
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
    return _product(root, standard)


@kernel
def _product(matrix: Floats, rows: Floats) -> Floats:
    """As `tally`, for a matrix with few zeros: four rows are added at a time."""
    totals, last = np.zeros((len(matrix), rows.shape[1])), len(rows) - 1
    for out in range(len(matrix)):
        total, weights = totals[out], np.zeros(len(rows) + 3)
        for row in range(len(rows)):
            weights[row] = matrix[out, row]
        for row in range(0, len(rows), 4):
            a, b, c, d = weights[row], weights[row + 1], weights[row + 2], weights[row + 3]
            if a or b or c or d:
                w, x = rows[row], rows[min(row + 1, last)]
                y, z = rows[min(row + 2, last)], rows[min(row + 3, last)]
                for i in range(len(total)):
                    total[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i]
    return totals
