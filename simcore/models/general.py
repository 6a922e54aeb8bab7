"""Any deer or similar grazer: calves, yearlings and adults of each sex, with wide priors."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, exp, herd_size, kernel
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, binomial, branch, normal
from simcore.models.base import Chances, Learner, Season
from simcore.models.hill_year import FERTILITY_PER_KG
from simcore.models.life import CALVING, CULL, WINTER, scale_odds, thin
from simcore.models.setup import Setup
from simcore.models.species import SPECIES, species_named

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


def _chance(name: str, meaning: str, centre: float, spread: float = 0.5) -> Parameter:
    return Parameter(name, meaning, centre, spread, "logit", low=0, high=1)


class General(Learner):
    title = "Any deer, in outline"
    classes = Classes(Class(sex, age) for sex in ("female", "male") for age in range(3))
    count_cv = 0.14

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.species = species_named(setup.preset or "red deer")
        species = SPECIES[self.species]
        self.fertility_per_kg = FERTILITY_PER_KG if self.species == "red deer" else 0.0
        self.words, self.litter = species.words, species.litter
        self.usual_growth = 0.4 * species.young_per_adult
        per = "" if species.litter == 1 else f", as a share of {species.litter} young"
        self.parameters = (
            _chance(
                "adult_calving", f"Adults' calving{per}", species.young_per_adult / species.litter
            ),
            _chance(
                "yearling_calving",
                f"Yearlings' calving{per}",
                species.young_per_yearling / species.litter,
            ),
            _chance(
                "calf_survival", "Young that survive their first winter", species.calf_survival
            ),
            _chance("hind_survival", "Females that survive a winter", species.hind_survival),
            _chance("stag_survival", "Males that survive a winter", species.stag_survival),
            _chance("male_share", "Share of young born male", 0.5, 0.08),
            Parameter("crowding", "Effect of crowding, in log odds", 0.5, 0.8, "log", low=0),
            Parameter(
                "usual_herd", "The herd at which these rates hold", 1000, low=1, high=MAX_ANIMALS
            ),
        )

    def priors(self, herd_size: float) -> tuple[Parameter, ...]:
        """Crowding is measured from the herd's first size, unless that was next to nothing."""
        *rates, usual_herd = self.parameters
        return (*rates, replace(usual_herd, centre=max(herd_size, 20)))

    def own_start(self, size: int, stream: Stream) -> Floats:
        return self.start(np.tile([[300.0], [480.0], [220.0]], size), stream)

    def start(self, numbers: Floats, stream: Stream) -> Floats:
        stags, hinds, calves = numbers
        size = len(calves)
        herd = np.empty((6, size))
        herd[MALE + CALF] = binomial(calves, np.full(size, 0.5), branch(stream, 0))
        herd[FEMALE + CALF] = calves - herd[MALE + CALF]
        for sex, adults, usual in ((FEMALE, hinds, 0.2), (MALE, stags, 0.28)):
            share = usual * np.exp(0.25 * normal(branch(stream, sex + 1), size))
            herd[sex + YEARLING] = binomial(adults, share, branch(stream, sex + 2))
            herd[sex + ADULT] = adults - herd[sex + YEARLING]
        return herd

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        return step(herd, _rates(values), self.litter, season, orders, stream)

    def chances(self, herd: Floats, values: Values, season: Season) -> Chances:
        rates = _rates(values)
        pressure = crowding(herd, rates, season)
        young = self.litter * calving(pressure, rates, season)
        return Chances(young, survival(pressure, rates, season))


def _rates(values: Values) -> Rates:
    return Rates(*(values[name] for name in Rates._fields))
