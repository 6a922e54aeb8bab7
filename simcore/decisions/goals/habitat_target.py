"""So many impact plots in ten no worse than some class, by some year."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field
from scipy.special import ndtri

from simcore.base.fields import NUMERIC, Animals
from simcore.base.limits import MAX_ANIMALS
from simcore.calibration.result import Progress
from simcore.decisions.goals.base import Solution
from simcore.decisions.goals.herd_target import HerdTarget
from simcore.decisions.goals.target import Target
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError
from simcore.habitat.guidance import most_advised
from simcore.habitat.inputs import KINDS, Surveyed
from simcore.habitat.plots import learned
from simcore.habitat.pressure import pressures, range_km2
from simcore.models import Model

_HERDS_TRIED = np.append(0, np.geomspace(1, MAX_ANIMALS, 1500))


class HabitatTarget(Target):
    """It is met as a target for the whole herd: the most deer that should leave the plots so."""

    kind: Literal["habitat_target"] = "habitat_target"
    of: Surveyed
    share: Annotated[float, Field(ge=0.05, le=0.99), NUMERIC] = 0.9
    no_worse_than: Literal["low", "medium"] = "medium"
    total: Animals | None = Field(None, description="That herd. The finder works it out")

    @property
    def needs_habitat(self) -> bool:
        return True

    def level(self, model: Model) -> tuple[str, float]:
        return "total", self.total or 0

    def at_level(self, level: float, model: Model) -> Target:
        shared = self.model_dump(include=set(Target.model_fields))
        return HerdTarget(**shared, total=0).at_level(level, model)

    def settled(self, start: Ensemble) -> Self:
        """`total` is None if the other grazers leave no room for deer."""
        if (habitat := start.ground) is None:
            raise InputError("This goal needs a habitat. Enter the vegetation first", "of")
        if not getattr(habitat.vegetation_ha, self.of):
            raise InputError(f"This ground has no {KINDS[self.of]}", "of")
        area = start.model.setup.area_km2
        pressed, beliefs = pressures(habitat, _HERDS_TRIED, area), learned(habitat, area)
        most = {
            self.of: beliefs[self.of].pressure_for(self.share, self.no_worse_than),
            "trampling": 1.0,
        }
        within = np.ones(len(_HERDS_TRIED), dtype=bool)
        for limit in (self.of, "trampling")[: 1 + (self.of == "blanket_bog")]:
            mean, sd, *_ = beliefs[limit]
            within &= pressed[limit] * np.exp(mean + sd * ndtri(self.confidence)) <= most[limit]
        if not beliefs[self.of].from_plots and self.of != "woodland":
            within &= (most_advised(habitat) or np.inf) * range_km2(habitat, area) >= _HERDS_TRIED
        total = int(_HERDS_TRIED[within].max()) if within.any() else None
        return self.model_copy(update={"total": total})

    def check(self, start: Ensemble) -> None:
        Target.check(self.settled(start), start)

    def solve(self, start: Ensemble, seed: int, progress: Progress) -> Solution:
        if (goal := self.settled(start)).total is not None:
            return Target.solve(goal, start, seed, progress)
        steady = self.at_level(float(np.median(start.herd.sum(axis=0))), start.model)
        return steady.solve(start, seed, progress)._replace(nearest=[])
