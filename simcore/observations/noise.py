"""How numbers of animals err: each density beside its draw.

Every density allows for a slip, so that one wrong record cannot carry a fit away with it.
"""

import math
from collections.abc import Sequence

import numpy as np

from simcore.base.kernels import Floats
from simcore.draws import Stream

_SLIP_CHANCE = 0.02
# Stags keep apart from hinds, so their share of any few groups varies more than the calves'.
_CALF_ODDS_SD, _STAG_ODDS_SD = 0.1, 0.25


def generator(stream: Stream) -> np.random.Generator:
    return np.random.default_rng(stream.key)


def log_negative_binomial(number: int, mean: Floats, cv: Floats | float) -> Floats:
    """Poisson about a mean that varies by `cv`. A slip is geometric, with the same mean."""
    from scipy.special import gammaln

    k = 1 / np.square(cv)
    ways = gammaln(number + k) - gammaln(k) - math.lgamma(number + 1)
    usual = ways - k * np.log1p(mean / k) - number * np.log1p(k / mean)
    return _or_a_slip(usual, -np.log1p(mean) - number * np.log1p(1 / mean))


def draw_negative_binomial(mean: Floats, cv: Floats | float, stream: Stream) -> Floats:
    rng, k = generator(stream), 1 / np.square(cv)
    return rng.poisson(np.minimum(rng.gamma(k, mean / k), 1e15)).astype(float)


def log_share(part: float, rest: float, odds: Floats, odds_sd: float) -> Floats:
    """That `part` were of one sort and `rest` not, given the odds, which themselves vary.

    The binomial is quasi-likelihood: with n animals and a share p, each counts as
    1 / (1 + n p (1 − p) sd²) of one. It is scaled as a density in p, and a slip is uniform.
    """
    worth = 1 / (1 + part * rest / max(part + rest, 1) * odds_sd**2)
    a, b = worth * part, worth * rest
    scale = math.lgamma(a + b + 2) - math.lgamma(a + 1) - math.lgamma(b + 1)
    return _or_a_slip(scale + a * np.log(odds) - (a + b) * np.log1p(odds), 0.0)


def draw_share(animals: float, odds: Floats, odds_sd: float, stream: Stream) -> Floats:
    """How many of `animals` are of the one sort."""
    rng = generator(stream)
    varied = odds * rng.lognormal(0, odds_sd, len(odds))
    return rng.binomial(round(animals), varied / (1 + varied)).astype(float)


def odds_of(part: Floats, rest: Floats) -> Floats:
    """A fraction of an animal is added to each, so that an empty class rules nothing out."""
    return (part + 0.2) / (rest + 0.2)


def log_make_up(numbers: Sequence[float | None], showing: Floats) -> Floats:
    """Of stags, hinds and calves, given their sum. None is a class that was not looked for."""
    stags, hinds, calves = numbers
    total = np.zeros(showing.shape[1])
    if hinds is not None and calves is not None:
        total += log_share(calves, hinds, odds_of(showing[2], showing[1]), _CALF_ODDS_SD)
    if stags is not None and (others := [k for k in (1, 2) if numbers[k] is not None]):
        odds = odds_of(showing[0], showing[others].sum(axis=0))
        total += log_share(stags, (hinds or 0) + (calves or 0), odds, _STAG_ODDS_SD)
    return total


def draw_make_up(numbers: Sequence[float | None], showing: Floats, stream: Stream) -> Floats:
    """As many animals as `numbers` has, of the classes that it has."""
    rng, weights = generator(stream), (showing + 0.2) * [[n is not None] for n in numbers]
    weights *= rng.lognormal(0, [[_STAG_ODDS_SD], [0.0], [_CALF_ODDS_SD]], showing.shape)
    animals = round(sum(n or 0 for n in numbers))
    return rng.multinomial(animals, (weights / weights.sum(axis=0)).T).T.astype(float)


def _or_a_slip(usual: Floats, slip: Floats | float) -> Floats:
    chance = (1 - _SLIP_CHANCE) * np.exp(usual) + _SLIP_CHANCE * np.exp(slip)
    return np.log(chance + 1e-300)
