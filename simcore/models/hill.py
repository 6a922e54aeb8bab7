"""Red deer on the open hill (Trenkel 1998, sections 5.5.1 and 5.5.2)."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from simcore.base.kernels import Floats, Mask
from simcore.base.parameters import Values, normal_prior, slope_prior
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders
from simcore.draws import Stream, binomial, branch, multinomial, normal, uniform
from simcore.errors import InputError
from simcore.models import hill_year
from simcore.models.base import Chances, Learner, Season
from simcore.models.hill_year import MILK, OLDEST, STAGS, YELD, AdultRates, Rates
from simcore.models.setup import LarderWeights, Setup
from simcore.models.species import species_named

# Table 5.3, as mean and variance.
PRIORS = (
    normal_prior("calf_mortality", "Log odds that a calf dies in its first year", -0.68, 0.08),
    slope_prior("calf_crowding", "Effect of density on calf deaths", 0.05, 2e-6),
    normal_prior("hind_crowding_base", "Log odds that crowding kills a hind", -5.47, 2.1),
    slope_prior("hind_crowding", "Effect of density on hind deaths", 0.63, 0.35),
    normal_prior("hind_least_mortality", "Log odds that a young hind dies", -3.89, 0.3),
    normal_prior("hind_prime", "Log odds that a hind of 8 escapes old age", 5.08, 1.41),
    normal_prior("hind_ageing", "How fast hinds age", 0.99, 0.08),
    normal_prior("stag_crowding_base", "Log odds that crowding kills a stag", -6.35, 2.2),
    slope_prior("stag_crowding", "Effect of density on stag deaths", 0.80, 0.31),
    normal_prior("stag_least_mortality", "Log odds that a young stag dies", -3.89, 0.4),
    normal_prior("stag_prime", "Log odds that a stag of 8 escapes old age", 5.52, 1.4),
    normal_prior("stag_ageing", "How fast stags age", 0.81, 0.058),
    normal_prior("breeding_kg", "Larder weight at which half of hinds breed", 41, 2),
    slope_prior("yeld_crowding_kg", "Effect of density on yeld hinds' calving", 0.56, 0.05),
    slope_prior("milk_crowding_kg", "Effect of density on milk hinds' calving", 0.31, 0.03),
    replace(normal_prior("male_share", "Share of calves born male", 0.52, 4e-5), low=0, high=1),
)

# The thesis prints neither its weights nor the figures behind its age curves: these stand in.
LARDER_KG = LarderWeights(
    yeld_hinds=(37, 46, 50, 52, 53, 54, 54, 54, 54, 53, 52, 51, 49),
    milk_hinds=(42, 44, 46, 47, 47, 47, 47, 47, 46, 46, 45, 44),
)
AGE_CURVES = np.array(
    [
        [1, 0.95, 0.9, 0.65, 0.45, 0.3, 0.2, 0.13, 0.08, 0.05, 0.03, 0.02, 0.02],
        [0.17, 0.145, 0.125, 0.11, 0.095, 0.085, 0.07, 0.06, 0.045, 0.035, 0.025, 0.015, 0.02],
        [1, 0.97, 0.94, 0.91, 0.88, 0.85, 0.82, 0.6, 0.4, 0.25, 0.15, 0.08, 0.08],
    ]
)
# What old age leaves of each age, at the priors' means. The last holds all the older ones too.
_OLD_AGE = np.array([1.0] * 9 + [0.95, 0.85, 0.65, 0.55])
IN_MILK = {3: 0.3, 4: 0.6} | dict.fromkeys(range(5, OLDEST + 1), 0.9)


class Hill(Learner):
    title = "Red deer on the open hill"
    classes = Classes(
        [
            Class("female", 0),
            *(Class("female", age, "yeld") for age in range(1, OLDEST + 1)),
            *(Class("female", age, "milk") for age in range(2, OLDEST + 1)),
            *(Class("male", age) for age in range(OLDEST + 1)),
        ]
    )
    parameters = PRIORS
    fertility_per_kg = hill_year.FERTILITY_PER_KG

    def __init__(self, setup: Setup) -> None:
        if setup.area_km2 is None:
            raise InputError(
                "The hill model needs the area that the deer range over, in km²", "area_km2"
            )
        if setup.preset and species_named(setup.preset) != "red deer":
            raise InputError("The hill model is for red deer. Use the general model", "preset")
        super().__init__(setup)
        self.area_km2 = setup.area_km2
        weights = setup.larder_kg or LARDER_KG
        self._larder_kg = np.zeros(len(self.classes))
        self._larder_kg[YELD + 1 : STAGS] = weights.yeld_hinds + weights.milk_hinds

    @cached_property
    def groups(self) -> dict[str, Mask]:
        return super().groups | {"stags_5_plus": self.classes.select("stags", (5, None))}

    def crowding_factor(self, herd_size: Floats, usual: float | None = None) -> Floats | float:
        """Rum's priors starve any herd much above 20 to the km²; denser ground must be better."""
        return np.minimum(1.0, 14 * self.area_km2 / np.maximum(herd_size, 1))

    def own_start(self, size: int, stream: Stream) -> Floats:
        """Ten deer to the km²."""
        numbers = np.round(self.area_km2 * np.array([[3.5], [4.6], [1.9]]))
        return self.start(np.tile(numbers, size), stream)

    def start(self, numbers: Floats, stream: Stream) -> Floats:
        def curve(adults: Floats, stream: Stream) -> Floats:
            chosen = (uniform(stream, len(adults)) * len(AGE_CURVES)).astype(int)
            return AGE_CURVES.T.take(chosen, axis=1)

        return self._aged(numbers, curve, stream)

    def established(self, numbers: Floats, stream: Stream) -> Floats:
        """The stable age distribution: each age is as much fewer as the calves replace.

        The thesis's curves are short of old deer. From them, deaths rise for ten years, and a fit
        to level counts ends by expecting a decline.
        """

        def curve(adults: Floats, stream: Stream) -> Floats:
            recruits = (numbers[2] / 2 + 1) * np.exp(0.25 * normal(stream, len(adults)))
            staying = (adults / (adults + recruits)).clip(0.6, 0.9)
            return np.asarray(
                _OLD_AGE[:, None] * np.exp(np.outer(np.arange(OLDEST), np.log(staying)))
            )

        return self._aged(numbers, curve, stream)

    def _aged(
        self, numbers: Floats, curve: Callable[[Floats, Stream], Floats], stream: Stream
    ) -> Floats:
        stags, hinds, calves = numbers
        size = len(calves)
        herd = np.zeros((len(self.classes), size))
        for line, adults in ((STAGS, stags), (YELD, hinds)):
            substream = branch(stream, line)
            shares = curve(adults, branch(substream, 0))
            herd[line + 1 : line + OLDEST + 1] = multinomial(adults, shares, branch(substream, 1))
        herd[STAGS] = binomial(calves, np.full(size, 0.5), branch(stream, 1))
        herd[YELD] = calves - herd[STAGS]

        motherless = calves.copy()
        for age, share in IN_MILK.items():
            in_milk = binomial(herd[YELD + age], np.full(size, share), branch(stream, age))
            herd[MILK + age] = np.minimum(in_milk, motherless)
            herd[YELD + age] -= herd[MILK + age]
            motherless -= herd[MILK + age]
        return herd

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        return hill_year.step(herd, self._rates(values), season, orders, stream)

    def chances(self, herd: Floats, values: Values, season: Season) -> Chances:
        rates = self._rates(values)
        density = hill_year.felt_density(herd, rates, season)
        return Chances(
            hill_year.calving(density, rates, season), hill_year.survival(density, rates, season)
        )

    def _rates(self, values: Values) -> Rates:
        return Rates(
            values["calf_mortality"],
            values["calf_crowding"],
            AdultRates(*(values[f"hind_{name}"] for name in AdultRates._fields)),
            AdultRates(*(values[f"stag_{name}"] for name in AdultRates._fields)),
            values["breeding_kg"],
            values["yeld_crowding_kg"],
            values["milk_crowding_kg"],
            values["male_share"],
            self._larder_kg,
            self.area_km2,
        )
