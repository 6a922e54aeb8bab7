"""Random draws that depend only on the seed, the year, the decision and the simulation.

Nothing is consumed by drawing, so results do not depend on threads or on the order of work. Each
draw inverts one uniform number, so two plans run on one seed meet the same luck, and a slightly
heavier cull gives a slightly smaller herd.
"""

import hashlib
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.base.kernels import Floats, Mask, brief_kernel, formula, kernel, sum_rows

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_LEVELS = 8192
_NORMAL = np.array([NormalDist().inv_cdf((k + 0.5) / _LEVELS) for k in range(_LEVELS)])
_NORMAL /= _NORMAL.std()
# Below this mean, a binomial is inverted term by term. Its last 2e-5 is cut off, which is
# more than lies past the terms or is lost in rounding them.
_SMALL_MEAN, _TERMS, _LARGEST_UNIFORM = np.float32(5), 17, 1 - 2e-5
# The draws' arithmetic is in single precision, which fits twice as many in a vector.
_f = np.float32
_Singles = NDArray[np.float32]


class Stream(NamedTuple):
    """Luck for a run of simulations, from number `first` on. Without `random`, draws are means."""

    key: int
    first: int = 0
    random: bool = True


def stream_for(seed: int, *purpose: str | int, random: bool = True) -> Stream:
    digest = hashlib.blake2b(" ".join(map(str, (seed, *purpose))).encode(), digest_size=8).digest()
    return Stream(int.from_bytes(digest) >> 1, 0, random)


def generator_for(seed: int, *purpose: str | int) -> np.random.Generator:
    """For the draws that are made once, outside any kernel."""
    return np.random.default_rng(stream_for(seed, *purpose).key)


@formula
def _mix(x: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014)."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@brief_kernel
def branch(stream: Stream, decision: int) -> Stream:
    """An independent stream for one decision. Each stream should be drawn from once."""
    key = _mix(np.uint64(stream.key) ^ _mix(np.uint64(decision + 1) * _GOLDEN))
    return Stream(np.int64(key >> np.uint64(1)), stream.first, stream.random)  # type: ignore[arg-type]


@kernel
def uniform(stream: Stream, size: int) -> Floats:
    """Strictly between 0 and 1."""
    out = np.empty(size)
    for i in range(size):
        bits = _mix(np.uint64(stream.key) + np.uint64(stream.first + i) * _GOLDEN)
        out[i] = (np.int32(bits >> np.uint64(33)) + 0.5) * 2.0**-31 if stream.random else 0.5
    return out


@brief_kernel
def normal(stream: Stream, size: int) -> Floats:
    """Standard normal, from a table of quantiles that reaches 3.8 either way."""
    out = uniform(stream, size)
    for i in range(size):
        out[i] = _NORMAL[np.uint32(out[i] * _LEVELS)] if stream.random else 0.0
    return out


@kernel
def binomial(n: Floats, p: Floats, stream: Stream) -> Floats:
    """How many of `n` animals meet a fate of chance `p`.

    The rarer outcome is drawn: by exact inversion where few are expected, and otherwise by the
    Cornish-Fisher expansion of the quantile, whose distribution is within 0.001 of the exact one.
    """
    size = len(n)
    out = np.empty(size)
    if not stream.random:
        for i in range(size):
            out[i] = n[i] * p[i]
        return out

    u, singles = uniform(stream, size), np.empty((4, size), _f)
    count, rare, z, few = singles[0], singles[1], singles[2], singles[3]
    for i in range(size):
        count[i], rare[i] = n[i], min(p[i], 1 - p[i])
        u[i] = u[i] if p[i] <= 0.5 else 1 - u[i]
    small = 0
    for i in range(size):
        small += count[i] * rare[i] < _SMALL_MEAN
    if small < size:
        for i in range(size):
            z[i] = _NORMAL[np.uint32(np.int32(u[i] * _LEVELS))]
        for i in range(size):
            z[i] = _past_the_mean(count[i], rare[i], z[i])
    if small > 0:
        for i in range(size):
            few[i] = min(u[i], _LARGEST_UNIFORM)
        _invert(count, rare, few, small)
    for i in range(size):
        many = np.floor(n[i] * min(p[i], 1 - p[i]) + z[i])
        drawn = min(max(few[i] if count[i] * rare[i] < _SMALL_MEAN else many, 0.0), n[i])
        out[i] = drawn if p[i] <= 0.5 else n[i] - drawn
    return out


@kernel
def _invert(n: _Singles, p: _Singles, u: _Singles, small: int) -> None:
    """Turn `u` into a draw for the `small` ones. If few, they are packed to fill each vector."""
    if 2 * small > len(n):
        _invert_all(n, p, u)
        return
    where, found = np.empty(small + 1, np.uint32), np.uint32(0)
    for i in range(len(n)):
        where[found] = i
        found += np.uint32(n[i] * p[i] < _SMALL_MEAN)
    count, rare, uniforms = np.empty(small, _f), np.empty(small, _f), np.empty(small, _f)
    for j in range(small):
        count[j], rare[j], uniforms[j] = n[where[j]], p[where[j]], u[where[j]]
    _invert_all(count, rare, uniforms)
    for j in range(small):
        u[where[j]] = uniforms[j]


@kernel
def _invert_all(n: _Singles, p: _Singles, u: _Singles) -> None:
    """Short loops, since the processor can overlap their turns and cannot overlap long ones."""
    none, odds = np.empty(len(n), _f), np.empty(len(n), _f)
    for i in range(len(n)):
        none[i], odds[i] = _log_of_none(n[i], p[i]), p[i] / (_f(1) - p[i])
    for i in range(len(n)):
        none[i] = _exp_of_small(none[i])
    for i in range(len(n)):
        u[i] = _by_inversion(n[i], odds[i], none[i], u[i])


@formula
def _past_the_mean(n: _f, p: _f, z: _f) -> _f:
    pq = p * (_f(1) - p)
    sd = np.sqrt(n * pq + _f(1e-12))
    skew = (_f(2) + _f(2) * p + (_f(1) - _f(2) * p) * z * z) * _f(1 / 6)
    kurtosis = z * (_f(14) * pq - _f(2) - (_f(1) + _f(2) * pq) * z * z) / (_f(72) * sd)
    return _f(sd * z + skew + kurtosis)


@formula
def _log_of_none(n: _f, p: _f) -> _f:
    """n log(1 − p), which is −2 n atanh(s), where s is at most a third."""
    s, atanh = p / (_f(2) - p), _f(1 / 11)
    for k in range(9, 0, -2):
        atanh = _f(1 / k) + s * s * atanh
    # The floor is for large classes that share a vector, whose result is not used.
    return max(_f(-2) * n * s * atanh, _f(-16))


@formula
def _exp_of_small(x: _f) -> _f:
    sixteenth, term = x * _f(1 / 16), _f(1)
    for k in range(7, 0, -1):
        term = _f(1) + sixteenth * _f(1 / k) * term
    for _ in range(4):
        term *= term
    return term


@formula
def _by_inversion(n: _f, odds: _f, term: _f, u: _f) -> _f:
    """`term` begins as the chance of none."""
    scaled, drawn = (n + _f(1)) * odds, _f(0)
    for k in range(1, _TERMS + 1):
        u -= term
        drawn += _f(1) if u > 0 else _f(0)
        term *= scaled * _f(1 / k) - odds
    return drawn


@kernel
def rounded(numbers: Floats, stream: Stream) -> Floats:
    """Whole animals, rounded up or down at random so that the mean is kept."""
    out = uniform(stream, len(numbers))
    for i in range(len(numbers)):
        out[i] = np.floor(numbers[i] + out[i]) if stream.random else numbers[i]
    return out


@kernel
def share_out(numbers: Floats, weights: Floats, rows: Mask, stream: Stream, into: Floats) -> None:
    """Add `numbers` to the chosen rows of `into`, in proportion to `weights`.

    One systematic sample runs through the rows: each gets its share rounded up or down, the mean
    is kept, and the parts add up exactly.
    """
    size = len(numbers)
    total = sum_rows(weights, rows)
    offset = uniform(stream, size)
    passed, given = np.zeros(size), np.zeros(size)
    for row in range(len(rows)):
        if rows[row]:
            for i in range(size):
                passed[i] += weights[row, i]
                due = numbers[i] * (passed[i] / max(total[i], 1e-300))
                due = np.floor(due + offset[i]) if stream.random else due
                into[row, i] += due - given[i]
                given[i] = due


def multinomial(numbers: Floats, weights: Floats, stream: Stream) -> Floats:
    """Place each of `numbers` animals in a row, with chances in proportion to `weights`."""
    placed = np.empty_like(weights)
    left, weight_left = numbers.copy(), weights.copy()
    for row in reversed(range(len(weights) - 1)):
        weight_left[row] += weight_left[row + 1]
    for row in range(len(weights)):
        placed[row] = binomial(left, weights[row] / weight_left[row], branch(stream, row))
        left -= placed[row]
    return placed
