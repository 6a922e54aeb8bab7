"""The plan that an estate is already following, as a place to start from."""

import numpy as np

from simcore.calibration import Calibration
from simcore.errors import InputError
from simcore.models import Model
from simcore.plans import AGE_BANDS, Plan, Quarry, Rule
from simcore.records import Records

_RECENT = 3


def usual_plan(model: Model, records: Records, calibration: Calibration, years: int = 30) -> Plan:
    """The shares shot in the latest recorded seasons, with a rule for each class and age band."""
    rates = _recent_rates(records, calibration)
    rules = [
        rule for kind in ("stags", "hinds") for rule in _by_age(model, kind, rates.get(kind, 0))
    ]
    return Plan(years=years, cull=(*rules, Rule(of="calves", rate=rates.get("calves", 0))))


def _by_age(model: Model, kind: Quarry, rate: float) -> list[Rule]:
    try:
        for ages in AGE_BANDS.values():
            model.classes.select(kind, ages)
    except InputError:
        return [Rule(of=kind, rate=rate)]
    return [Rule(of=kind, ages=band, rate=rate) for band in AGE_BANDS]


def _recent_rates(records: Records, calibration: Calibration) -> dict[str, float]:
    rates: dict[str, list[float]] = {}
    culls = records.cull_in
    for fitted in calibration.years:
        if not (cull := culls.get(fitted.year)):
            continue
        stags, hinds, calves = (fitted.estimate[k].mean for k in ("stags", "hinds", "calves"))
        # By autumn the spring's calves are yearlings, and about as many again have been born.
        there = {"stags": stags + calves / 2, "hinds": hinds + calves / 2, "calves": calves * 1.2}
        blank = sum(there[kind] for kind in there if getattr(cull, kind) is None)
        for kind, animals in there.items():
            if (shot := getattr(cull, kind)) is not None:
                rates.setdefault(kind, []).append(shot / max(animals, 1))
            elif cull.whole is not None:
                rates.setdefault(kind, []).append((cull.whole - cull.classified) / max(blank, 1))
    return {kind: round(min(1, float(np.mean(r[-_RECENT:]))), 2) for kind, r in rates.items()}
