"""Records of a herd that never was: one simulated past, and what its stalkers would have seen."""

from typing import Any

import numpy as np

from simcore.base.kernels import Floats
from simcore.classes import KINDS
from simcore.records import Records

_YEARS = 10
# Of stags, hinds and calves: the usual share that die, and the share of the cull in by December.
_DYING, _SHOT_SO_FAR = np.array([0.05, 0.04, 0.12]), np.array([0.9, 0.45, 0.45])
# Each method's share seen and error.
_METHODS = {"helicopter": (0.96, 0.05), "foot": (0.75, 0.11), "drone": (0.85, 0.1)}


def records(deer: int, calving: float, season: int, methods: tuple[str, ...], seed: int) -> Records:
    """Up to the middle of `season`. `methods` take turns, back from its spring; "" is no count.

    A herd that is never counted has sightings in its place. It does not use the engine, which may
    still be compiling.
    """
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
        taken = shot * (_SHOT_SO_FAR if year == season else 1)
        found["culls"].append({"year": year, "complete": year < season, **_by_kind(taken)})
        if not any(methods) and year < season:
            hours = int(rng.integers(90, 160))
            sightings = _by_kind(rng.poisson(0.01 * hours * herd * rng.lognormal(0, 0.1)))
            found["observations"].append(
                {"kind": "index", "year": year, "effort": hours, **sightings}
            )
        herd = rng.binomial(summer - shot, 1 - _DYING * rng.lognormal(0, 0.25))
    return Records.model_validate(found)


def _by_kind(numbers: Floats) -> dict[str, Any]:
    return dict(zip(KINDS, np.round(numbers).astype(int).tolist(), strict=True))
