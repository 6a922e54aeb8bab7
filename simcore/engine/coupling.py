"""The herd with its habitat: the herd gives the numbers, and the hill gives back weights.

A herd's model already lowers fertility with crowding. So beside the real hill runs a twin that has
the same deer, but keeps today's areas, sheep and feed. Only the difference between their hinds
reaches the herd: the change in weight since the start, less the part that is due to crowding.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Values
from simcore.draws import generator_for
from simcore.engine.ensemble import Ensemble
from simcore.errors import InputError
from simcore.habitat.ground import Pasture, Traits
from simcore.habitat.hill import Hill, to_the_hectare
from simcore.habitat.inputs import NAMES, Habitat
from simcore.habitat.plots import traits_of
from simcore.habitat.seasons import seasons_of
from simcore.models import check_learns
from simcore.plans import GrazingChange, Plan

# What is kept of each year, in each simulation.
MEASURES = (*NAMES, "heather_use", "stag_kg", "hind_kg")
# Between plans the hill waits among the ensemble's values, so that it is resampled with its herd.
_KEPT = "habitat."


def stock_by_year(plan: Plan, start: Ensemble, seasons: range) -> list[Habitat]:
    """The habitat as the plan leaves it in each season. Empty if the plan runs without one."""
    if start.habitat is None:
        if plan.needs_habitat and not start.ground:
            raise InputError("This plan runs with a habitat, and none was given", "habitat")
        return []
    habitat, found = start.restocked or start.habitat, []
    changes = sorted((e for e in plan.events if isinstance(e, GrazingChange)), key=lambda e: e.year)
    for year in seasons:
        while changes and changes[0].applies_in(year):
            habitat = changes.pop(0).made_to(habitat)
        found.append(habitat)
    return found


class Coupling:
    """The hill under some simulations. Each has its own draw of the doubtful coefficients."""

    def __init__(self, part: Ensemble, today: Habitat, seed: int, first: int) -> None:
        self.part, self.today = part, today
        if kept := [row for name, row in part.values.items() if name.startswith(_KEPT)]:
            self._resume(np.array(kept))
        else:
            traits = traits_of(today, len(part), generator_for(seed, "habitat", first))
            self.hill = Hill.today(today, self._deer(), traits)
            self.twin = self.hill.grounds[0]
        self.heavier_kg = np.zeros(len(part))

    def graze(self, habitat: Habitat) -> Floats:
        """The year ahead, under the herd as it stands this spring. Gives `MEASURES`."""
        deer, hill = self._deer(), replace(self.hill, habitat=habitat, seasons=seasons_of(habitat))
        self.hill, year = hill.next_year(deer)
        self.twin, unchanged = self.twin.grazed(
            to_the_hectare(self.today, deer), seasons_of(self.today), hill.traits
        )
        self.heavier_kg = year.larder_kg[1] - unchanged.larder_kg[1]
        return np.vstack([year.hectares, year.heather_use, year.larder_kg])

    def tell_the_herd(self) -> None:
        """Autumn weight sets next summer's calving, which `last_winter` takes log odds from."""
        values, per_kg = self.part.values, check_learns(self.part.model).fertility_per_kg
        values["last_winter"] = values["last_winter"] - per_kg * self.heavier_kg

    def kept(self) -> Values:
        grounds = (self.twin, *self.hill.grounds)
        rows = np.vstack([*self.hill.traits, *(array for ground in grounds for array in ground)])
        return {f"{_KEPT}{index}": row for index, row in enumerate(rows)}

    def _resume(self, rows: Floats) -> None:
        """The reverse of `kept`. A hill of one simulation shows the shapes."""
        like = Hill.today(self.today, np.zeros((3, 1)), Traits.drawn(1))
        remaining = iter(rows)

        def take(arrays: Sequence[Floats]) -> list[Floats]:
            return [np.array([next(remaining) for _ in array]) for array in arrays]

        traits, self.twin = Traits(*take(like.traits)), Pasture(*take(like.grounds[0]))
        grounds = tuple(Pasture(*take(ground)) for ground in like.grounds)
        self.hill = replace(like, traits=traits, grounds=grounds)

    def _deer(self) -> Floats:
        return self.part.model.tally(self.part.herd)[:3]
