"""The general model's year, compiled."""

import math
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, exp, herd_size, kernel
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, binomial, branch
from simcore.models.base import Season
from simcore.models.life import CALVING, CULL, WINTER, scale_odds, thin

# A class's row is its sex's base plus its age.
FEMALE, MALE = 0, 3
CALF, YEARLING, ADULT = range(3)
# Crowding tells on calving and on calves before it tells on adults.
_ADULT_CROWDING = 0.5


class Rates(NamedTuple):
    adult_calving: Floats
    yearling_calving: Floats
    calf_survival: Floats
    hind_survival: Floats
    stag_survival: Floats
    male_share: Floats
    crowding: Floats
    usual_herd: Floats


@kernel
def step(
    herd: Floats, rates: Rates, litter: int, season: Season, orders: Orders, stream: Stream
) -> Bag:
    """One year, from spring count to spring count."""
    pressure = crowding(herd, rates, season)
    calve(herd, calving(pressure, rates, season), litter, rates.male_share, branch(stream, CALVING))
    bag = cull(herd, orders, season.miscount, branch(stream, CULL))
    thin(herd, survival(pressure, rates, season), branch(stream, WINTER))
    return bag


@kernel
def crowding(herd: Floats, rates: Rates, season: Season) -> Floats:
    """Log odds lost to crowding: nothing at the usual size, and growing as its square root."""
    pressure = herd_size(herd)
    for i in range(len(pressure)):
        relative = pressure[i] * season.ground[i] / rates.usual_herd[i]
        pressure[i] = 2 * rates.crowding[i] * (math.sqrt(relative) - 1)
    return pressure


@kernel
def calving(pressure: Floats, rates: Rates, season: Season) -> Floats:
    """The chance that each place in a female's litter holds a calf in autumn."""
    chance = np.zeros((6, len(pressure)))
    for i in range(len(pressure)):
        hardship = exp(pressure[i] + season.last_winter[i])
        young = season.fertility * scale_odds(rates.yearling_calving[i], hardship)
        grown = season.fertility * scale_odds(rates.adult_calving[i], hardship)
        chance[FEMALE + YEARLING, i], chance[FEMALE + ADULT, i] = min(young, 1.0), min(grown, 1.0)
    return chance


@kernel
def calve(herd: Floats, chance: Floats, litter: int, male_share: Floats, stream: Stream) -> None:
    """Calves are born, and everyone else grows a year older."""
    size = herd.shape[1]
    born, places = np.zeros(size), np.empty(size)
    for row in (FEMALE + YEARLING, FEMALE + ADULT):
        for i in range(size):
            places[i] = herd[row, i] * litter
        young = binomial(places, chance[row], branch(stream, row))
        for i in range(size):
            born[i] += young[i]
    males = binomial(born, male_share, branch(stream, MALE))
    for sex in (FEMALE, MALE):
        for i in range(size):
            herd[sex + ADULT, i] += herd[sex + YEARLING, i]
            herd[sex + YEARLING, i] = herd[sex + CALF, i]
            herd[sex + CALF, i] = males[i] if sex == MALE else born[i] - males[i]


@kernel
def survival(pressure: Floats, rates: Rates, season: Season) -> Floats:
    chance = np.empty((6, len(pressure)))
    for sex, adults in ((FEMALE, rates.hind_survival), (MALE, rates.stag_survival)):
        for i in range(len(pressure)):
            calf = scale_odds(rates.calf_survival[i], exp(pressure[i] + season.winter[i]))
            adult = scale_odds(adults[i], exp(_ADULT_CROWDING * pressure[i] + season.winter[i]))
            chance[sex + CALF, i] = 1 - season.calf_mortality if season.severe else calf
            chance[sex + YEARLING, i] = 1 - season.adult_mortality if season.severe else adult
            chance[sex + ADULT, i] = chance[sex + YEARLING, i]
    return chance
