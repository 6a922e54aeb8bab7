"""What a joint plan gives back."""

from pydantic import BaseModel, Field

from simcore.base.summary import Groups
from simcore.decisions.finder import IfCounted, SeasonCull
from simcore.decisions.goals import Goal
from simcore.engine.balance import Balance
from simcore.engine.march import March
from simcore.errors import Notice
from simcore.plans import Plan
from simcore.projection import Projection


class MemberPlan(BaseModel):
    """All but `id` and `name` are null for a member that does not show them to you."""

    id: int
    name: str
    estimate: Groups | None = Field(None, description="In the starting spring")
    reachable: bool | None = None
    message: str | None = None
    seasons: list[SeasonCull] | None = None
    goal: Goal | None = Field(None, description="What its plan aims at. Null if it holds steady")
    herds: list[tuple[float, float, float, float]] | None = Field(
        None, description="The median stags, hinds, calves and whole herd in each spring"
    )
    balance: Balance | None = Field(None, description="The sums of the first season")
    if_counted: list[IfCounted] | None = None
    conflict: str | None = Field(None, description="What its goal does to its neighbours")


class Flow(BaseModel):
    """Net deer a year, in the first season."""

    source: int
    to: int
    stags: float
    hinds: float


class JointPlan(BaseModel):
    projection: Projection = Field(description="The members, added up")
    cull: SeasonCull = Field(description="The members' first seasons, added up")
    members: list[MemberPlan]
    flows: list[Flow]
    message: str = Field("", description="Whether the group's own target is met, if it has one")
    warnings: list[Notice] = Field(default_factory=list)


class Part(BaseModel):
    """What a member needs in order to follow the plan. `march` tells of its neighbours' herds."""

    plan: Plan
    goal: Goal
    march: March | None
    hinds: dict[int, float]
    stags: dict[int, float]
    hind_culls: dict[int, int]


class Worked(JointPlan):
    parts: dict[int, Part]
