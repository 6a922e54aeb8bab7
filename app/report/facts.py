"""All that a printed plan is written from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from simcore import Calibration, Plan, Projection, Records
from simcore.base.words import Words
from simcore.decisions.aims import Yardstick
from simcore.decisions.finder import SeasonCull
from simcore.decisions.goals import Goal
from simcore.decisions.risk import Risks
from simcore.habitat.grazing import Grazing
from simcore.habitat.inputs import Habitat
from simcore.models import Model


class Hill(NamedTuple):
    """The estate's habitat, under today's herd and under the plan."""

    today: Grazing
    planned: Projection
    habitat: Habitat | None = None


@dataclass(frozen=True)
class Facts:
    """`earlier` are the plans that run first. `course` is how an adopted plan is faring."""

    estate: str
    today: date
    model: Model
    seen: float
    records: Records
    calibration: Calibration
    plan: Plan
    earlier: list[Plan]
    goal: Goal | None
    adopted: bool
    course: str
    projection: Projection
    aims: Yardstick
    risks: Risks
    # For a group: how its cull is shared, and each member's name and part in the coming seasons.
    sharing: str | None = None
    shares: Sequence[Sequence[tuple[str, SeasonCull]]] = ()
    hill: Hill | None = None
    # This season's advice, if the plan is being followed, and how it differs from a spreadsheet's.
    due: SeasonCull | None = None
    spreadsheet: str = ""

    @property
    def words(self) -> Words:
        return self.model.words

    def heading(self, group: str) -> str:
        return "All" if group == "total" else self.words.of(group).capitalize()
