"""The hill herd's year, compiled (Trenkel 1998, eqs. 5.7 to 5.10)."""

import math
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, exp, herd_size, kernel, logistic
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, binomial, branch
from simcore.models.base import Season
from simcore.models.life import CALVING, CULL, WINTER, scale_odds, thin

# A class's row is its line's base plus its age. Calves are age 0 of the yeld and stag lines.
OLDEST = 13
YELD, MILK, STAGS = 0, 12, 26

# Table 5.2.
RUM_DENSITY = 18.3
GLENFESHIE_DENSITY = 15.2
SUMMER_SHARE = 0.94
MOST_FERTILE = 0.88
FERTILITY_PER_KG = 0.25
MIDDLE_AGE = 8


class AdultRates(NamedTuple):
    crowding_base: Floats  # γ
    crowding: Floats  # δ
    least_mortality: Floats  # μ′
    prime: Floats  # η
    ageing: Floats  # λ


class Rates(NamedTuple):
    calf_mortality: Floats  # γ
    calf_crowding: Floats  # δ
    hinds: AdultRates
    stags: AdultRates
    breeding_kg: Floats  # A
    yeld_crowding_kg: Floats  # G₀
    milk_crowding_kg: Floats  # G₁
    male_share: Floats  # α
    larder_kg: Floats  # W, by class
    area_km2: float


@kernel
def step(herd: Floats, rates: Rates, season: Season, orders: Orders, stream: Stream) -> Bag:
    """One year, from spring count to spring count."""
    density = felt_density(herd, rates, season)
    calve(herd, calving(density, rates, season), rates.male_share, branch(stream, CALVING))
    bag = cull(herd, orders, season.miscount, branch(stream, CULL))
    thin(herd, survival(density, rates, season), branch(stream, WINTER))
    return bag


@kernel
def felt_density(herd: Floats, rates: Rates, season: Season) -> Floats:
    """D: the spring herd to the km², times the ground's factor."""
    density = herd_size(herd)
    for i in range(len(density)):
        density[i] *= season.ground[i] / rates.area_km2
    return density


@kernel
def first_year_survival(density: Floats, rates: Rates) -> Floats:
    """φ, from birth to the first spring (eq. 5.8)."""
    chance = np.empty(len(density))
    for i in range(len(density)):
        crowding = rates.calf_crowding[i] * (density[i] - RUM_DENSITY)
        chance[i] = logistic(-(rates.calf_mortality[i] + crowding))
    return chance


@kernel
def calving(density: Floats, rates: Rates, season: Season) -> Floats:
    """θ, by a hind's spring class: that she has a calf which lives through summer (eq. 5.10)."""
    size = len(density)
    chance = np.zeros((len(rates.larder_kg), size))
    most = first_year_survival(density, rates)
    for i in range(size):
        most[i] = min(season.fertility * MOST_FERTILE, 1.0) * math.sqrt(SUMMER_SHARE * most[i])
    odds_against = np.empty(size)
    for first, last, crowding_kg in (
        (YELD + 1, YELD + OLDEST, rates.yeld_crowding_kg),
        (MILK + 2, MILK + OLDEST, rates.milk_crowding_kg),
    ):
        for i in range(size):
            needed_kg = rates.breeding_kg[i] + crowding_kg[i] * (density[i] - GLENFESHIE_DENSITY)
            odds_against[i] = exp(FERTILITY_PER_KG * (needed_kg - 50) + season.last_winter[i])
        for row in range(first, last + 1):
            lightness = math.exp(FERTILITY_PER_KG * (50 - rates.larder_kg[row]))
            for i in range(size):
                chance[row, i] = most[i] / (1 + odds_against[i] * lightness)
    return chance


@kernel
def calve(herd: Floats, chance: Floats, male_share: Floats, stream: Stream) -> None:
    """Hinds that rear a calf become milk hinds and the others yeld, and all grow a year older."""
    size = herd.shape[1]
    older = np.zeros(herd.shape)
    born = np.zeros(size)
    for row in range(YELD + 1, STAGS):
        age = min((row - YELD if row <= OLDEST else row - MILK) + 1, OLDEST)
        mothers = binomial(herd[row], chance[row], branch(stream, row))
        for i in range(size):
            older[MILK + age, i] += mothers[i]
        for i in range(size):
            older[YELD + age, i] += herd[row, i] - mothers[i]
            born[i] += mothers[i]
    for age in range(OLDEST + 1):
        for i in range(size):
            older[STAGS + min(age + 1, OLDEST), i] += herd[STAGS + age, i]
    males = binomial(born, male_share, branch(stream, STAGS))
    for i in range(size):
        older[YELD + 1, i] = herd[YELD, i]
        older[YELD, i] = born[i] - males[i]
        older[STAGS, i] = males[i]
    for row in range(len(herd)):
        for i in range(size):
            herd[row, i] = older[row, i]


@kernel
def survival(density: Floats, rates: Rates, season: Season) -> Floats:
    """The chance of living through the winter, by class at the cull."""
    size = len(density)
    chance = np.empty((len(rates.larder_kg), size))
    harshness = np.empty(size)
    first_year = first_year_survival(density, rates)
    for i in range(size):
        harshness[i] = exp(season.winter[i])
    for i in range(size):
        usual = scale_odds(min(1.0, math.sqrt(first_year[i] / SUMMER_SHARE)), harshness[i])
        chance[YELD, i] = chance[STAGS, i] = 1 - season.calf_mortality if season.severe else usual
    _adult_survival(density, rates.hinds, harshness, season, chance[YELD : YELD + OLDEST + 1])
    _adult_survival(density, rates.stags, harshness, season, chance[STAGS : STAGS + OLDEST + 1])
    for age in range(2, OLDEST + 1):
        for i in range(size):
            chance[MILK + age, i] = chance[YELD + age, i]
    return chance


@kernel
def _adult_survival(
    density: Floats, sex: AdultRates, harshness: Floats, season: Season, by_age: Floats
) -> None:
    """Eq. 5.9. A severe winter scales every age's mortality by the factor that suits age 4."""
    size = len(density)
    best = np.empty(size)
    for i in range(size):
        crowded = sex.crowding_base[i] + sex.crowding[i] * (density[i] - RUM_DENSITY)
        best[i] = logistic(-sex.least_mortality[i]) * logistic(-crowded)
    frailty, yearly = np.empty(size), np.empty(size)
    for i in range(size):
        frailty[i], yearly[i] = exp(-sex.prime[i] - sex.ageing[i] * MIDDLE_AGE), exp(sex.ageing[i])
    for age in range(1, OLDEST + 1):
        for i in range(size):
            frailty[i] *= yearly[i]
            # The usual chance is best / (1 + frailty). This is that, with its odds scaled.
            by_age[age, i] = best[i] / (best[i] + (1 + frailty[i] - best[i]) * harshness[i])
    if season.severe:
        for i in range(size):
            factor = season.adult_mortality / max(1 - by_age[4, i], 1e-300)
            for age in range(1, OLDEST + 1):
                by_age[age, i] = max(0.0, 1 - factor * (1 - by_age[age, i]))
