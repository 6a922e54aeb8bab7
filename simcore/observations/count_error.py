"""How a count errs: the draw of one, and its density, side by side.

log(count + 1) = log(seen × herd + 1) + an error shared by all classes + each class's own. Together
the errors are Student's t, and once in a hundred a number is a slip that has little to do with
the herd.
"""

import math

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch, normal, uniform
from simcore.observations.pieces import Piece

DEGREES_OF_FREEDOM = 5
# With this scale, the t has the 90% range of a normal whose standard deviation is the CV.
_SCALE_PER_CV = 1.645 / 2.015
# Whole animals are missed, which matters when there are few: this adds a variance of about n / 4.
_FEW = 0.25
_SLIP_CHANCE = 0.01
# Draws stop at these errors on the log scale, or the mean of a count would not exist.
_WORST_ERROR, _WORST_SLIP = 1.5, 2.5


def priors(seen: float) -> list[Parameter]:
    """The CV itself is among the surroundings, because plans that act on counts need it."""
    return [
        Parameter(
            "shared_error", "Share of a count's variance common to all classes", 0.25, 0.8, "logit"
        ),
        Parameter(
            "calf_error", "Calves' own counting error, as a multiple of adults'", 1.8, 0.4, "log"
        ),
        # A quarter on the log scale, without ever passing 1.
        Parameter(
            "seen", "Share of the herd that a count finds", seen, _seen_spread(seen), "logit"
        ),
    ]


def _seen_spread(seen: float) -> float:
    return 0.0 if seen == 1 else min(0.25 / (1 - seen), 1.0)


def draw_errors(
    parts: list[Piece], herd: Floats, values: Values, own_cv: float | None, stream: Stream
) -> Floats:
    """Pieces × simulations, on the log scale. `herd` is stags, hinds and calves."""
    size = herd.shape[1]
    shared, own = _variances(parts, herd, values, own_cv)
    z = [normal(branch(stream, n), size) for n in range(DEGREES_OF_FREEDOM + 1 + len(parts))]
    tails = np.sqrt(DEGREES_OF_FREEDOM / sum(each * each for each in z[:DEGREES_OF_FREEDOM]))
    common, *separate = z[DEGREES_OF_FREEDOM:]
    errors: Floats = tails * (np.sqrt(shared) * common + np.sqrt(own) * np.array(separate))
    return errors.clip(-_WORST_ERROR, _WORST_ERROR)


def with_slips(errors: Floats, stream: Stream) -> Floats:
    chance, slip = (uniform(branch(stream, n), errors.size).reshape(errors.shape) for n in (0, 1))
    laplace = np.sign(slip - 0.5) * np.minimum(-np.log(1 - abs(2 * slip - 1)), _WORST_SLIP)
    return np.where(chance < _SLIP_CHANCE, laplace, errors)


def log_density(
    parts: list[Piece], herd: Floats, values: Values, own_cv: float | None, trust: float = 1.0
) -> Floats:
    """Of the count in each simulation. With `trust` under 1, the split into classes counts less."""
    shared, own = _variances(parts, herd, values, own_cv)
    expected = values["seen"] * np.array([piece.of(herd) for piece in parts])
    counted = np.array([[piece.number] for piece in parts])
    errors = np.log((counted + 1) / (expected + 1))
    if trust < 1:
        overall = np.log((counted.sum() + 1) / (expected.sum(axis=0) + 1))
        errors = overall + trust * (errors - overall)

    density = (1 - _SLIP_CHANCE * len(parts)) * _student(errors, shared, own)
    for slipped in range(len(parts)):
        rest = np.arange(len(parts)) != slipped
        laplace = 0.5 * np.exp(-abs(errors[slipped]))
        density += _SLIP_CHANCE * laplace * _student(errors[rest], shared, own[rest])
    return np.log(density)


def _variances(
    parts: list[Piece], herd: Floats, values: Values, own_cv: float | None
) -> tuple[Floats, Floats]:
    """The squared scales of the shared error, and of each piece's own."""
    usual = np.square(_SCALE_PER_CV * values["count_cv"])
    shared, separate = usual * values["shared_error"], usual * (1 - values["shared_error"])
    spread = (herd + 1) * [np.ones_like(usual), np.ones_like(usual), values["calf_error"]]
    spread *= spread
    own = np.array([separate * piece.of(spread) / piece.of(herd + 1) ** 2 for piece in parts])
    if own_cv:  # It is the CV of the whole count, so the errors are scaled to add up to it.
        whole = shared + separate * spread.sum(axis=0) / (herd + 1).sum(axis=0) ** 2
        factor = (_SCALE_PER_CV * own_cv) ** 2 / whole
        shared, own = shared * factor, own * factor
    return shared, own + _FEW / (values["seen"] * np.array([p.of(herd) for p in parts]) + 1)


def _student(errors: Floats, shared: Floats, own: Floats) -> Floats:
    """The multivariate t whose scale matrix is diag(own) + shared, by Sherman and Morrison."""
    k, nu = len(errors), DEGREES_OF_FREEDOM
    scaled = errors / own
    coupling = 1 + shared * (1 / own).sum(axis=0)
    distance = (scaled * errors).sum(axis=0) - shared * scaled.sum(axis=0) ** 2 / coupling
    constant = math.gamma((nu + k) / 2) / (math.gamma(nu / 2) * (nu * math.pi) ** (k / 2))
    density: Floats = (
        constant * (1 + distance / nu) ** (-(nu + k) / 2) / np.sqrt(own.prod(axis=0) * coupling)
    )
    return density
