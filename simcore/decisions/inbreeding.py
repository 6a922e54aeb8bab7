"""An inherited fault with and without imports, and the cheapest imports that bring it down."""

import math
from functools import cache
from typing import Annotated

from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import opening, simulate
from simcore.errors import InputError, say
from simcore.plans import Imports, Plan

Level = Annotated[float, Field(gt=0, le=1), NUMERIC]

# Imports of each sex are tried in this many steps, up to one a year for every ten deer.
_STEPS, _DEER_PER_IMPORT = 20, 10


class Importing(BaseModel):
    """Means over the simulations, season by season."""

    stags: int = Field(description="Imported each year")
    hinds: int
    cost: float = Field(description="Each year, if the budget allows")
    short_of_money: float = Field(description="The share of seasons when it does not")
    malformed: list[float] = Field(description="Newborns")
    trophies: list[float]
    level: float = Field(description="The share of the last season's newborns that are malformed")


class Inbreeding(BaseModel):
    seasons: list[int]
    without: Importing
    planned: Importing | None = Field(description="With the plan's own imports, if it has any")
    cheapest: Importing = Field(description="If the level is out of reach, the nearest to it")
    reachable: bool
    message: str


def inbreeding(plan: Plan, start: Ensemble, level: float, seed: int = 0) -> Inbreeding:
    if "malformed_calves" not in start.model.groups:
        raise InputError("This model has no inherited fault", "model")
    own = [event for event in plan.events if isinstance(event, Imports)]
    others = tuple(event for event in plan.events if event not in own)
    today = opening(plan, start, seed)
    prices = {name: float(row[0]) for name, row in today.values.items()}

    def cost(stags: int, hinds: int) -> float:
        return stags * prices["stag_price"] + hinds * prices["hind_price"]

    def outcome(run: Plan, stags: int, hinds: int) -> Importing:
        futures = simulate(run, start, seed)
        born, malformed = (
            (futures.herd_of(group)[1:] + futures.cull_of(group)).mean(axis=1, dtype=float)
            for group in ("calves", "malformed_calves")
        )
        trophies = futures.cull_of("trophy_stags")
        budget = prices["import_budget"] * prices["trophy_price"] * trophies
        return Importing(
            stags=stags,
            hinds=hinds,
            cost=cost(stags, hinds),
            short_of_money=(budget < cost(stags, hinds)).mean().round(4),
            malformed=malformed.round(3).tolist(),
            trophies=trophies.mean(axis=1, dtype=float).round(3).tolist(),
            level=round(malformed[-1] / born[-1], 5) if born[-1] else 0,
        )

    tried: list[Importing] = []

    @cache
    def importing(stags: int, hinds: int) -> Importing:
        events = (*others, Imports(kind="imports", stags=stags, hinds=hinds))
        tried.append(outcome(plan.model_copy(update={"events": events}), stags, hinds))
        return tried[-1]

    # The edge between too few and enough is a staircase, walked from no stags and every hind.
    step = max(1, math.ceil(today.herd[:, 0].sum() / _DEER_PER_IMPORT / _STEPS / 2))
    stags, hinds = 0, _STEPS * step
    least = 0.0 if importing(0, 0).level <= level else math.inf
    while stags <= _STEPS * step and hinds >= 0:
        if cost(stags, hinds) >= least:
            hinds -= step
        elif importing(stags, hinds).level <= level:
            least, hinds = cost(stags, hinds), hinds - step
        else:
            stags += step
    if least == math.inf:
        # A tight budget buys the same mix whatever is asked for, so try stags alone as well.
        importing(_STEPS * step, 0)

    enough = [each for each in tried if each.level <= level]
    best = min(enough, key=lambda c: c.cost) if enough else min(tried, key=lambda c: c.level)
    seasons = range(start.year, start.year + plan.years)
    return Inbreeding(
        seasons=list(seasons),
        without=importing(0, 0),
        planned=outcome(plan, sum(e.stags for e in own), sum(e.hinds for e in own))
        if own
        else None,
        cheapest=best,
        reachable=bool(enough),
        message=say(
            "cheapest_imports", best=best, level=level, year=seasons[-1], words=start.model.words
        ),
    )
