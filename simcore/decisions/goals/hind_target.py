"""So many hinds by some year."""

import math
from typing import Literal, Self

from simcore.base.fields import Animals
from simcore.decisions.goals.target import Target
from simcore.models import Model


class HindTarget(Target):
    """Without a sex ratio, the stags are kept at today's number."""

    kind: Literal["hind_target"] = "hind_target"
    hinds: Animals

    def level(self, model: Model) -> tuple[str, float]:
        return "hinds", self.hinds

    def at_level(self, level: float, model: Model) -> Self:
        return self.model_copy(update={"hinds": math.ceil(level)})
