"""So many deer in all by some year."""

import math
from typing import Literal, Self

from simcore.base.fields import Animals
from simcore.decisions.goals.target import Target
from simcore.models import Model


class HerdTarget(Target):
    """Without a sex ratio, today's is kept."""

    kind: Literal["herd_target"] = "herd_target"
    total: Animals

    def level(self, model: Model) -> tuple[str, float]:
        return "total", self.total

    def at_level(self, level: float, model: Model) -> Self:
        return self.model_copy(update={"total": math.ceil(level)})
