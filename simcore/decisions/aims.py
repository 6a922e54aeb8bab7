"""What plans are judged against."""

from collections.abc import Mapping
from typing import Any, Literal, cast

import numpy as np
from pydantic import Field

from simcore.base.fields import Animals, Input
from simcore.base.limits import MAX_ANIMALS
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError
from simcore.plans import PlanYear
from simcore.records import Records

Judged = Literal["hinds", "total"]

_YEARS_TO_TARGET, _RECENT_SEASONS = 10, 3
_FLOOR_SHARE, _STAGS_SHARE = 0.5, 0.75


class Aims(Input):
    """What the manager wants. Whatever is left out is given a default."""

    of: Judged | None = Field(None, description="What the target and floor count: hinds by default")
    target: Animals | None = Field(None, description="At most this many: today's, by default")
    by: PlanYear | None = Field(None, description="The target's spring: ten years on, by default")
    floor: Animals | None = Field(None, description="Never fewer than this")
    stags: Animals | None = Field(None, description="The fewest stags to shoot in any season")


class Yardstick(Input):
    """Aims with nothing left out."""

    of: Judged
    target: Animals
    by: PlanYear
    floor: Animals
    stags: Animals


def yardstick(
    aims: Aims,
    start: Ensemble,
    seasons: range,
    records: Records,
    goal: Mapping[str, Any] | None = None,
) -> Yardstick:
    """Fill in `aims` from the goal that a plan was found for, or else from the herd as it is."""
    goal, model = goal or {}, start.model
    wanted = {"hinds": goal.get("hinds")}
    if goal.get("total") is not None:
        wanted["total"] = goal["total"]
    if goal.get("deer_per_km2") is not None and model.setup.area_km2:
        wanted["total"] = goal["deer_per_km2"] * model.setup.area_km2
    of = aims.of or ("total" if "total" in wanted else cast(Judged, model.breeders))
    if of not in model.groups:
        raise InputError(f"This model has no separate {of}", "of")
    today = float(np.median(start.totals[list(model.groups).index(of)]))
    target = _first(aims.target, wanted.get(of), _round(today))

    springs = range(seasons.start + 1, seasons.stop + 1)
    if aims.by is not None and aims.by not in springs:
        raise InputError(f"Choose a spring from {springs[0]} to {springs[-1]}", "by")
    usual_year = goal.get("by") or seasons.start + _YEARS_TO_TARGET
    shot = [cull.stags for cull in records.cull_in.values() if cull.stags is not None]
    usual_stags = goal.get("stags") or np.mean(shot[-_RECENT_SEASONS:] or [0])
    return Yardstick(
        of=of,
        target=target,
        by=_first(aims.by, min(max(usual_year, springs[0]), springs[-1])),
        floor=_first(aims.floor, _round(_FLOOR_SHARE * min(today, target))),
        stags=_first(aims.stags, _round(_STAGS_SHARE * usual_stags)),
    )


def _first(*choices: float | None) -> int:
    return min(round(next(each for each in choices if each is not None)), MAX_ANIMALS)


def _round(number: float) -> float:
    return float(f"{number:.2g}")
