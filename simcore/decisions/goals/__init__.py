"""What a manager may want: a file for each kind of goal."""

from typing import Annotated, get_args

from pydantic import Field, TypeAdapter

from simcore.decisions.goals.density_target import DensityTarget
from simcore.decisions.goals.habitat_target import HabitatTarget
from simcore.decisions.goals.herd_target import HerdTarget
from simcore.decisions.goals.hind_target import HindTarget
from simcore.decisions.goals.stag_yield import StagYield

Goal = Annotated[
    HindTarget | DensityTarget | HerdTarget | HabitatTarget | StagYield, Field(discriminator="kind")
]
GOAL: TypeAdapter[Goal] = TypeAdapter(Goal)
GOALS: dict[str, type[Goal]] = {
    each.model_fields["kind"].default: each for each in get_args(get_args(Goal)[0])
}

__all__ = [
    "GOAL",
    "GOALS",
    "DensityTarget",
    "Goal",
    "HabitatTarget",
    "HerdTarget",
    "HindTarget",
    "StagYield",
]
