"""So many deer to the km² by some year."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field

from simcore.base.fields import NUMERIC
from simcore.decisions.goals.target import Target
from simcore.errors import InputError
from simcore.models import Model


class DensityTarget(Target):
    """Without a sex ratio, today's is kept."""

    kind: Literal["density_target"] = "density_target"
    deer_per_km2: Annotated[float, Field(ge=0, le=10_000), NUMERIC]

    def level(self, model: Model) -> tuple[str, float]:
        if not model.setup.area_km2:
            raise InputError("A density needs the area that the deer range over", "deer_per_km2")
        return "total", self.deer_per_km2 * model.setup.area_km2

    def at_level(self, level: float, model: Model) -> Self:
        density = math.ceil(10 * level / (model.setup.area_km2 or 1)) / 10
        return self.model_copy(update={"deer_per_km2": min(density, 10_000)})
