"""Records of a herd that never was: one simulated past, and what its stalkers would have seen."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from simcore.base.kernels import Floats, Ints
from simcore.classes import KINDS
from simcore.records import Records
from simcore.records.log import Carcass, season_of

_YEARS = 10
# Of stags, hinds and calves: the usual share that die, and the days on which they are stalked.
_DYING = np.array([0.05, 0.04, 0.12])
_STALKED = {"stag": ((8, 1), 80), "hind": ((10, 21), 117), "calf": ((10, 21), 117)}
# Each method's share seen and error.
_METHODS = {"helicopter": (0.96, 0.05), "foot": (0.75, 0.11), "drone": (0.85, 0.1)}


class Kept(NamedTuple):
    records: Records
    log: list[Carcass]  # this season's cull, as far as today


def kept(deer: int, calving: float, today: date, methods: tuple[str, ...], seed: int) -> Kept:
    """`methods` take turns, back from this season's spring; "" is no count.

    A herd that is never counted has sightings in its place. It does not use the engine, which may
    still be compiling.
    """
    season = season_of(today)
    rng, young = np.random.default_rng(seed), calving * (1 - _DYING[2])
    # The share of each class that holds the hinds steady: (1 − d) s (1 + s young / 2) = 1.
    spared = (np.sqrt(1 + 2 * young / (1 - _DYING[1])) - 1) / young
    shares = np.array([0.85, 1, young * spared])
    herd = np.round(deer * shares / shares.sum()).astype(int)
    found: dict[str, list[dict[str, Any]]] = {"counts": [], "culls": [], "observations": []}
    for year in range(season - _YEARS, season + 1):
        sons = rng.binomial(herd[2], 0.5)
        summer = np.array(
            [herd[0] + sons, herd[1] + herd[2] - sons, rng.binomial(herd[1], calving)]
        )
        shot = rng.binomial(summer, 1 - spared)
        if method := methods[(season - year) % len(methods)]:
            seen, cv = _METHODS[method]
            counted = seen * herd * rng.lognormal(rng.normal(0, cv / 2), cv, 3)
            found["counts"].append({"year": year, "method": method, **_by_kind(counted)})
        if year == season:
            break
        found["culls"].append({"year": year, **_by_kind(shot)})
        if not any(methods):
            hours = int(rng.integers(90, 160))
            sightings = _by_kind(rng.poisson(0.01 * hours * herd * rng.lognormal(0, 0.1)))
            found["observations"].append(
                {"kind": "index", "year": year, "effort": hours, **sightings}
            )
        herd = rng.binomial(summer - shot, 1 - _DYING * rng.lognormal(0, 0.25))
    log = sorted(_carcasses(shot, season, rng), key=lambda each: each.date)
    return Kept(Records.model_validate(found), [each for each in log if each.date <= today])


def _carcasses(shot: Ints, season: int, rng: np.random.Generator) -> Iterator[Carcass]:
    for (animal, (opens, days)), number in zip(_STALKED.items(), shot, strict=True):
        for day in rng.integers(days, size=number).tolist():
            age = 0 if animal == "calf" else min(int(rng.geometric(0.22)), 14)
            when = date(season, *opens) + timedelta(days=day)
            yield Carcass.model_validate({"date": when, "animal": animal, "age": age})


def _by_kind(numbers: Floats | Ints) -> dict[str, Any]:
    return dict(zip(KINDS, np.round(numbers).astype(int).tolist(), strict=True))
