"""The year's shock to the whole herd, drawn blind or with the spring's count in view.

On the log scale the shock is N(0, shock²), or in one year of forty an upheaval, N(0, 0.6²). Few
blind draws meet a real crash, so where there is a count the shock is drawn from its approximate
posterior, and weighted by prior over proposal (Doucet, Godsill and Andrieu 2000).
"""

import numpy as np

from simcore.base.kernels import Floats
from simcore.draws import Stream, branch, normal, uniform

_UPHEAVAL_CHANCE, _UPHEAVAL_SD = 0.025, 0.6
# This share of draws is blind all the same, for when the count is a slip. It bounds the weights.
_BLIND = 0.3


def blind(sd: Floats, stream: Stream) -> Floats:
    upheaval = uniform(branch(stream, 0), len(sd)) < _UPHEAVAL_CHANCE
    return np.where(upheaval, _UPHEAVAL_SD, sd) * normal(branch(stream, 1), len(sd))


def guided(sd: Floats, miss: Floats, variance: Floats, stream: Stream) -> tuple[Floats, Floats]:
    """Shocks and their log weights, given that the count suggests N(`miss`, `variance`).

    The proposal is the prior times (`_BLIND` + the rest × that normal, normalised).
    """
    usual, wide = np.square(sd), _UPHEAVAL_SD**2
    calm = (1 - _UPHEAVAL_CHANCE) * _normal_density(miss, variance + usual)
    wild = _UPHEAVAL_CHANCE * _normal_density(miss, variance + wide) + 1e-300
    prior = np.where(uniform(branch(stream, 2), len(sd)) * (calm + wild) < wild, wide, usual)
    gain = prior / (prior + variance)
    seeing = gain * miss + np.sqrt(gain * variance) * normal(branch(stream, 3), len(sd))
    shock = np.where(uniform(branch(stream, 4), len(sd)) < _BLIND, blind(sd, stream), seeing)
    favour = _normal_density(miss - shock, variance) / (calm + wild)
    return shock, -np.log(_BLIND + (1 - _BLIND) * favour)


def _normal_density(x: Floats, variance: Floats) -> Floats:
    return np.asarray(np.exp(-np.square(x) / (2 * variance)) / np.sqrt(2 * np.pi * variance))
