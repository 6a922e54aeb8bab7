"""How a count errs: the draw of one, and its density, side by side.

log(count + 1) = log(expected + 1) + an error shared by all classes + each class's own. Together
the errors are Student's t, and once in a hundred a number is a slip that has little to do with
the herd.
"""

import math
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.draws import Stream
from simcore.observations.noise import generator
from simcore.observations.pieces import Piece

DEGREES_OF_FREEDOM = 5
SLIP_CHANCE = 0.01
# With this scale, the t has the 90% range of a normal whose standard deviation is the CV.
_SCALE_PER_CV = 1.645 / 2.015
# Whole animals are missed, which matters when there are few: this adds a variance of about n / 4.
_FEW = 0.25
# Draws stop at these errors on the log scale, or the mean of a count would not exist.
_WORST_ERROR, _WORST_SLIP = 1.5, 2.8


class Scales(NamedTuple):
    """Squared, of the error that the pieces share and of each one's own."""

    shared: Floats
    own: Floats


def scales(
    parts: list[Piece],
    expected: Floats,
    cv: Floats,
    shared_part: Floats,
    calf_error: Floats,
    whole_cv: float | None,
) -> Scales:
    """`cv` is that of one class of adults. Any `whole_cv` scales the errors to add up to it."""
    usual, sizes = np.square(_SCALE_PER_CV * cv), expected + 1
    shared, separate = usual * shared_part, usual * (1 - shared_part)
    spread = np.square(sizes)
    spread[2] *= np.square(calf_error)
    own = np.array([separate * piece.of(spread) / piece.of(sizes) ** 2 for piece in parts])
    if whole_cv:
        whole = shared + separate * spread.sum(axis=0) / sizes.sum(axis=0) ** 2
        factor = (_SCALE_PER_CV * whole_cv) ** 2 / whole
        shared, own = shared * factor, own * factor
    return Scales(shared, own + [p.doubt**2 + _FEW / (p.of(expected) + 1) for p in parts])


def draw_errors(scale: Scales, stream: Stream) -> Floats:
    """Pieces × simulations, on the log scale."""
    rng, size = generator(stream), len(scale.shared)
    tails = np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, size))
    common, *separate = rng.standard_normal((1 + len(scale.own), size))
    errors: Floats = tails * (np.sqrt(scale.shared) * common + np.sqrt(scale.own) * separate)
    return errors.clip(-_WORST_ERROR, _WORST_ERROR)


def with_slips(errors: Floats, chance: float, stream: Stream) -> tuple[Floats, Floats]:
    """Slips are drawn with this `chance`. The log weights bring that back to the true one."""
    rng = generator(stream)
    slipped = rng.random(errors.shape) < chance
    slips = rng.laplace(size=errors.shape).clip(-_WORST_SLIP, _WORST_SLIP)
    odds = np.where(slipped, SLIP_CHANCE / chance, (1 - SLIP_CHANCE) / (1 - chance))
    return np.where(slipped, slips, errors), np.log(odds.prod(axis=0))


def log_density(errors: Floats, scale: Scales) -> Floats:
    """With no slip, or with a slip in any one piece."""
    precision = 1 / scale.own
    scaled = errors * precision
    terms = np.array([precision, scaled, scaled * errors])
    sums, product, k = terms.sum(axis=1), precision.prod(axis=0), len(errors)
    density = (1 - SLIP_CHANCE * k) * _student(k, sums, product, scale.shared)
    for slipped in range(k):
        rest = _student(k - 1, sums - terms[:, slipped], product / precision[slipped], scale.shared)
        density += SLIP_CHANCE / 2 * np.exp(-abs(errors[slipped])) * rest
    return np.log(density)


def _student(k: int, sums: Floats, precisions: Floats, shared: Floats) -> Floats:
    """The k-variate t whose scale matrix is diag(own) + shared, by Sherman and Morrison.

    `sums` are Σ 1 / own, Σ e / own and Σ e² / own, and `precisions` is Π 1 / own.
    """
    nu, coupling = DEGREES_OF_FREEDOM, 1 + shared * sums[0]
    distance = (sums[2] - shared * np.square(sums[1]) / coupling).clip(0)
    constant = math.gamma((nu + k) / 2) / (math.gamma(nu / 2) * (nu * math.pi) ** (k / 2))
    tail = np.exp(-(nu + k) / 2 * np.log(1 + distance / nu))  # Far quicker than a power.
    return np.asarray(constant * tail * np.sqrt(precisions / coupling))
