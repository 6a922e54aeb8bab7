"""The sums of a year: where each class's deer came from, and where they went."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.classes import KINDS

# A year's flows have a row for each of these, and a column for stags, hinds and calves.
SPRING, SUMMER, SHOT, DIED = range(4)


class Sums(BaseModel):
    """Means. summer − shot − died + moved = next_spring."""

    spring: float
    summer: float = Field(description="After calving, when last year's calves have grown up")
    shot: float
    died: float = Field(description="Other than in the recorded cull")
    moved: float = Field(description="Net, with any change that the rest does not explain")
    next_spring: float


Balance = dict[str, Sums]


def balance(flows: Floats, next_spring: Floats) -> Balance:
    sums = {}
    for kind, column, after in zip(KINDS, flows.T.round(2), next_spring.round(2), strict=True):
        spring, summer, shot, died = column.tolist()
        sums[kind] = Sums(
            spring=spring,
            summer=summer,
            shot=shot,
            died=died,
            moved=round(float(after) - summer + shot + died, 2),
            next_spring=after,
        )
    return sums


def rebased(flows: Floats, spring: Floats) -> Floats:
    """The same rates and the same cull, from a spring herd that later records have revised."""
    was = flows[SPRING].clip(1e-9)
    sons = float(np.clip((flows[SUMMER, 0] - was[0]) / was[2], 0, 1))
    summer = spring + spring[2] * np.array([sons, 1 - sons, -1])
    summer[2] = flows[SUMMER, 2] * spring[1] / was[1]
    dying = (flows[DIED] / (flows[SUMMER] - flows[SHOT]).clip(1e-9)).clip(0, 1)
    return np.array([spring, summer, flows[SHOT], dying * (summer - flows[SHOT]).clip(0)])
