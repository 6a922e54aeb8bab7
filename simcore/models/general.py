"""Any deer or similar grazer: calves, yearlings and adults of each sex, with wide priors."""

from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders
from simcore.draws import Stream, binomial, branch, normal
from simcore.models.base import Chances, Learner, Looseness, Season
from simcore.models.general_year import (
    ADULT,
    CALF,
    FEMALE,
    MALE,
    YEARLING,
    Rates,
    calving,
    crowding,
    step,
    survival,
)
from simcore.models.hill_year import FERTILITY_PER_KG
from simcore.models.setup import Setup
from simcore.models.species import SPECIES, species_named


def _chance(name: str, meaning: str, centre: float, spread: float = 0.5) -> Parameter:
    return Parameter(name, meaning, centre, spread, "logit", low=0, high=1)


class General(Learner):
    title = "Any deer, in outline"
    classes = Classes(Class(sex, age) for sex in ("female", "male") for age in range(3))
    count_cv = 0.1
    open_hill = False
    looseness = Looseness(shock=0.03, trend=0.01, doubt=0.3, managed_change=0.12, count_cv=0.7)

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

    def crowding_factor(self, herd_size: Floats, usual: float | None = None) -> Floats | float:
        return 1.0 if usual is None else max(usual, 20) / np.maximum(herd_size, 20)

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
