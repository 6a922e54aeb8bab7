"""Compiling kernels.

Arrays are laid out as rows × simulations, so that each inner loop runs along one row and the
compiler can turn it into vector instructions.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from simcore.base.kernel_cache import HealingCache

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# A history, kept in single precision to halve its size.
Trace = NDArray[np.float32]

F = TypeVar("F", bound=Callable[..., Any])
K = TypeVar("K")


def kernel(function: F, *, nogil: bool = True) -> F:
    """Compile a function on first use, to run without the GIL, and keep it on disk."""
    compiled = numba.njit(nogil=nogil, error_model="numpy", fastmath={"contract"})(function)
    with suppress(RuntimeError):  # Nowhere can be written to, so every run compiles.
        compiled._cache = HealingCache(function)
    return cast(F, compiled)


def brief_kernel(function: F) -> F:
    """A kernel that keeps the GIL, since it is done before another thread could take it up."""
    return kernel(function, nogil=False)


def formula(function: F) -> F:
    """A scalar function for kernels, written into its caller so that loops stay vectorised."""
    return cast(
        F, numba.njit(forceinline=True, error_model="numpy", fastmath={"contract"})(function)
    )


@formula
def exp(x: float) -> float:
    """e^x to nine digits, flat beyond ±32. A call to the C library would stop vectorisation."""
    r = min(max(x, -32.0), 32.0) * (1 / 64)
    y = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800))))
    y = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * y)))))
    for _ in range(6):
        y *= y
    return y


@formula
def logistic(x: float) -> float:
    return 1 / (1 + exp(-x))


@brief_kernel
def sum_rows(array: Floats, rows: Mask) -> Floats:
    """The total of the chosen rows, for each simulation."""
    total = np.zeros(array.shape[1])
    for row in range(len(rows)):
        if rows[row]:
            for i in range(len(total)):
                total[i] += array[row, i]
    return total


@kernel
def herd_size(herd: Floats) -> Floats:
    size = np.zeros(herd.shape[1])
    for row in range(len(herd)):
        for i in range(len(size)):
            size[i] += herd[row, i]
    return size


@brief_kernel
def _gather_row(row: Floats, which: Ints, into: Floats) -> None:
    """`row[which]`, for indices that are known to be in range."""
    for i in range(len(which)):
        into[i] = row[np.uint64(which[i])]


@kernel
def gather(rows: Floats, which: Ints) -> Floats:
    taken = np.empty((len(rows), len(which)))
    for row in range(len(rows)):
        _gather_row(rows[row], which, taken[row])
    return taken


def gather_each(rows: Mapping[K, Floats], which: Ints) -> dict[K, Floats]:
    taken = dict(zip(rows, np.empty((len(rows), len(which))), strict=True))
    for name, row in rows.items():
        _gather_row(row, which, taken[name])
    return taken


@kernel
def tally(weights: Floats | Mask, array: Floats) -> Floats:
    """`weights @ array`, without a BLAS whose own threads would fight ours."""
    totals = np.zeros((len(weights), array.shape[1]))
    for row in range(len(array)):
        for group in range(len(weights)):
            weight = weights[group, row]
            if weight != 0:
                for i in range(array.shape[1]):
                    totals[group, i] += weight * array[row, i]
    return totals
