"""Red deer in western Norway (Wilson 2019, chapter 3)."""

from functools import cached_property
from typing import Any

import numpy as np

from simcore.base.kernels import Floats, exp, herd_size, kernel, logistic
from simcore.base.limits import MAX_ANIMALS
from simcore.base.parameters import Parameter, Values
from simcore.classes import Class, Classes
from simcore.culling import Bag, Orders, cull
from simcore.draws import Stream, binomial, branch
from simcore.models.base import Season
from simcore.models.life import CALVING, CULL, WINTER, thin
from simcore.models.papers.base import Paper, Published, counting_error, grow_older, share
from simcore.plans import Change, Plan, Rule

# Eq. 3.1 leaves nobody alive at 18.
OLDEST, _OLD = 18, 16
_MALES = OLDEST + 1  # Their first row.
_BIRTHS = ("yearling_calving", "adult_calving", "last_calving_age", "male_share")
_DEATHS = (
    "calf_deaths",
    "yearling_deaths",
    "old_deaths",
    "ageing",
    "crowding",
    "slope",
    "capacity",
)
_HUNTED: tuple[dict[str, Any], ...] = (
    {"of": "calves"},
    {"of": "hinds", "ages": (1, 1)},
    {"of": "stags", "ages": (1, 1)},
    {"of": "hinds", "ages": (2, None)},
    {"of": "stags", "ages": (2, None)},
)


def _hunt(name: str, *bag: float, **more: Any) -> Plan:
    """Tables 4.2 to 4.5. A figure under 1 is a share of its group."""
    rules = (
        Rule(**group, **{"rate" if amount < 1 else "number": amount}, only_if_more_than=10)
        for group, amount in zip(_HUNTED, bag, strict=False)
    )
    return Plan(name=name, years=50, cull=tuple(rules), **more)


_STAGS = (5, 3, 8, 2, 7)
_POORER = (Change(kind="change", year=25, parameters={"capacity": 120}),)


class Norway(Published):
    title = "Red deer in western Norway"
    paper = Paper(
        source="Wilson (2019)",
        asked="How does a fixed yearly bag, split by age and sex, change a herd of about 100?",
        found="Shooting mainly stags held the herd and shooting mainly hinds halved it, while an "
        "equal bag sent about one herd in four down to a third of its size.",
        stand_ins="The starting ages are only drawn in a figure, so they are spread evenly from "
        "0 to 10. The herd is recorded after the hunt.",
        scenarios=(
            _hunt("Equal hunt", 5, 5, 5, 5, 5),
            _hunt("Mainly stags", *_STAGS),
            _hunt("Mainly hinds", 5, 8, 3, 7, 2),
            _hunt("Mainly young", 0.5, 4, 3, 4, 2),
            _hunt("No hunt"),
            _hunt("Mainly stags, on failing ground", *_STAGS, events=_POORER),
            _hunt("No hunt, on failing ground", events=_POORER),
            _hunt("Mainly stags, on better ground", *_STAGS, parameters={"capacity": 180}),
            _hunt("Mainly stags, hunted first", *_STAGS, parameters={"hunt_first": True}),
        ),
        pictures=("runs",),
    )
    classes = Classes(
        (Class(sex, age) for sex in ("female", "male") for age in range(OLDEST + 1)),
        open_ended=False,
    )
    parameters = (
        Parameter(
            "capacity",
            "The herd at which crowding sets in",
            150,
            low=1,
            high=MAX_ANIMALS,
            unit="deer",
        ),
        share("crowding", "The most that crowding adds to deaths", 0.3, "share a year"),
        Parameter(
            "slope", "How suddenly crowding sets in", 1, low=0, high=100, unit="for each deer"
        ),
        Parameter("hunt_first", "The hunt comes before natural deaths", 0, switch=True),
        share("yearling_calving", "Yearling hinds that calve", 0.3, "share a year"),
        share("adult_calving", "Older hinds that calve", 0.9, "share a year"),
        Parameter(
            "last_calving_age",
            "The last age at which hinds calve",
            11,
            low=1,
            high=OLDEST,
            unit="years",
        ),
        share("male_share", "Calves born male", 0.52),
        share("calf_deaths", "Deaths among calves", 0.15, "share a year"),
        share("yearling_deaths", "Deaths among yearlings", 0.03, "share a year"),
        share("old_deaths", "Deaths at the ages of 15 and 16", 0.08, "share a year"),
        Parameter(
            "ageing", "How fast deaths rise after 16", 2.47, low=0, high=10, unit="log rate a year"
        ),
        counting_error(),
    )

    @cached_property
    def printed_start(self) -> Floats:
        return np.where(self.classes.ages <= 10, 50 / 11, 0)

    def step(
        self, herd: Floats, values: Values, season: Season, orders: Orders, stream: Stream
    ) -> Bag:
        """Age, calve, die, hunt (algorithm 6)."""
        grow_older(herd.reshape(2, OLDEST + 1, -1))
        births = (values[name] for name in _BIRTHS)
        _calve(herd, float(season.fertility), branch(stream, CALVING), *births)
        if hunt_first := values["hunt_first"][0]:
            bag = cull(herd, orders, season.miscount, branch(stream, CULL))
        survival = _survival(herd, *(values[name] for name in _DEATHS))
        thin(herd, self.through_winter(survival, season), branch(stream, WINTER))
        return bag if hunt_first else cull(herd, orders, season.miscount, branch(stream, CULL))


@kernel
def _calve(
    herd: Floats,
    fertility: float,
    stream: Stream,
    yearling_calving: Floats,
    adult_calving: Floats,
    last_age: Floats,
    male_share: Floats,
) -> None:
    """Algorithm 2. Hinds of one chance are drawn for together."""
    size, stags = herd.shape[1], herd_size(herd[_MALES:])
    mothers, chance = np.zeros((2, size)), np.empty((2, size))
    for age in range(1, _MALES):
        for i in range(size):
            mothers[min(age - 1, 1), i] += herd[age, i] if age <= last_age[i] else 0.0
    for i in range(size):
        served = fertility if stags[i] > 0 else 0.0
        chance[0, i] = min(yearling_calving[i] * served, 1.0)
        chance[1, i] = min(adult_calving[i] * served, 1.0)
    thin(mothers, chance, branch(stream, 0))
    born = herd_size(mothers)
    males = binomial(born, male_share, branch(stream, 1))
    for i in range(size):
        herd[0, i], herd[_MALES, i] = born[i] - males[i], males[i]


@kernel
def _survival(
    herd: Floats,
    calf: Floats,
    young: Floats,
    old: Floats,
    ageing: Floats,
    crowding: Floats,
    slope: Floats,
    capacity: Floats,
) -> Floats:
    """Classes × simulations (eq. 3.1 and algorithm 3, where (1 + tanh x) / 2 is logistic 2x)."""
    survival, crowded = np.empty(herd.shape), herd_size(herd)
    for i in range(len(crowded)):
        crowded[i] = crowding[i] * logistic(2 * slope[i] * (crowded[i] - capacity[i]))
    for age in range(_MALES):
        for i in range(len(crowded)):
            if age == 0:
                deaths = calf[i]
            elif age < _OLD:
                deaths = young[i] + (old[i] - young[i]) * ((age - 1) / (_OLD - 2))
            else:
                deaths = old[i] * exp(ageing[i] * (age - _OLD))
            survival[age, i] = survival[_MALES + age, i] = max(1 - deaths - crowded[i], 0.0)
    return survival
