"""White-tailed deer in the George Reserve: a logistic matrix model (Wicklund 2016)."""

from functools import cached_property

import numpy as np

from simcore.base.kernels import Floats, herd_size
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream
from simcore.models.base import Season
from simcore.models.papers.base import (
    RUNAWAY,
    Paper,
    Published,
    deaths_in_outbreak,
    grow_older,
    share,
)
from simcore.models.setup import AgeRates, Setup, Tables
from simcore.models.species import SPECIES
from simcore.plans import FromEstimate, Plan, Rule

# Table 1: each sex by age, unhunted and at capacity.
_TABLE_1 = np.array([26.0, 25, 15, 11, 8, 6, 4, 3, 2])
GROWTH = 1.72


def _life_table() -> tuple[AgeRates, ...]:
    """M is not printed. One fecundity, from Euler and Lotka's equation, gives λ = `GROWTH`."""
    alive = _TABLE_1 / _TABLE_1[0]
    fawns = 2 / (alive * GROWTH ** -np.arange(1.0, len(alive) + 1))[1:].sum()
    return tuple(
        AgeRates(births=round(fawns, 5) if age else 0, survival=round(survival, 5))
        for age, survival in enumerate([*(alive[1:] / alive[:-1]), 0])
    )


def _harvest(name: str, males: float, females: float) -> Plan:
    rules = (Rule(of="males", rate=males), Rule(of="females", rate=females))
    return Plan(name=name, years=200, cull=rules)


class Logistic(Published):
    title = "White-tailed deer in the George Reserve"
    paper = Paper(
        source="Wicklund (2016)",
        asked="Which hunting rates, for young and for old deer, give the largest lasting yield?",
        found="Hunting both sexes yielded most, about 18% of capacity each year, and the rate for "
        "young deer mattered far more than the rate for old ones.",
        stand_ins="The paper prints no rates. Survival is taken from its table of ages, and births "
        "are set so that an uncrowded herd grows by 72% a year, which makes the yield from both "
        "sexes agree with the paper by construction. There is no chance in this model.",
        scenarios=(
            _harvest("Both sexes", 0.37, 0.37),
            _harvest("Does", 0.01, 0.36),
            _harvest("Bucks", 0.7, 0.01),
            _harvest("No hunt", 0, 0),
        ),
        pictures=("surface",),
    )
    species = "white-tailed deer"
    words = SPECIES[species].words
    random = False
    usual_growth = GROWTH - 1
    tables = Tables(life_table=_life_table())
    parameters = (
        Parameter(
            "capacity",
            "The herd that the ground can hold",
            200,
            low=1,
            high=MAX_ANIMALS,
            unit="deer",
        ),
        share("male_share", "Fawns born male", 0.5),
    )

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        table = self.tables.life_table or ()
        self.classes = Classes(
            (Class(sex, age) for sex in ("female", "male") for age in range(len(table))),
            open_ended=False,
        )
        self._births = np.array([row.births for row in table])
        males = [row.survival if row.male_survival is None else row.male_survival for row in table]
        self._survival = np.array([[row.survival for row in table], males])
        self.outbreak_deaths = np.tile(deaths_in_outbreak(table), 2)

    @cached_property
    def printed_start(self) -> Floats:
        """Half of capacity, in the shares that survival leaves: for the paper's, its Table 1."""
        alive = np.cumprod(np.insert(self._survival[:, :-1], 0, 1, axis=1), axis=1).ravel()
        start: Floats = alive / alive.sum() * self.parameters[0].centre / 2
        return start

    def start_for(self, plan: Plan, herd: Floats, values: Values, stream: Stream) -> Floats:
        if "capacity" in plan.parameters and isinstance(plan.start, FromEstimate):
            return herd / herd_size(herd) * values["capacity"] / 2
        return herd

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        """N′ = N + (1 − ΣN / K)(M − I) N − H N.

        The equation alone can take a class below nothing. Here the hunt stops when a class is
        empty, or heavy rates would show a yield of deer that never lived.
        """
        room = 1 - herd_size(herd) / values["capacity"]
        bag = cull(herd.copy(), orders, season.miscount, stream)
        herd[:] = (herd + room * (self._uncrowded(herd, values, season) - herd)).clip(0, RUNAWAY)
        np.minimum(bag.shot, herd, out=bag.shot)
        herd -= bag.shot
        herd *= self.through_winter(np.ones((len(herd), 1)), season)
        return bag

    def _uncrowded(self, herd: Floats, values: Values, season: Season) -> Floats:
        """M N."""
        by_sex = herd.reshape(2, len(self._births), -1)
        born = season.fertility * (self._births[:, None] * by_sex[0]).sum(axis=0)
        after: Floats = by_sex * self._survival[:, :, None]
        grow_older(after)
        after[:, 0] = born * (1 - values["male_share"]), born * values["male_share"]
        return after.reshape(herd.shape)
