"""The make-up of a season's cull. It is read from the cull, and is not stored on its own.

The odds of a yearling, or of a milk or pregnant hind, among those shot are the herd's times a
selectivity, which is learned for the estate (after Skalski and others, 2012).
"""

from typing import Literal

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values
from simcore.draws import Stream, branch
from simcore.observations.base import Figures, HerdYear, Observation, Setting
from simcore.observations.noise import draw_share, log_share, odds_of

_ODDS_SD = 0.2
# The log spread of each selectivity. Stags are picked more than hinds, and yeld hinds on purpose.
_SPREADS = {"yearling_stags": 0.7, "yearling_hinds": 0.3, "milk_hinds": 0.7, "pregnant_hinds": 0.5}
# The share of the young in the womb that are reared to autumn. Assumed.
_REARED = 0.75


class Larder(Observation):
    title = "The cull's make-up"
    about = "The yearlings among the {total} that were aged, and the milk and pregnant {hinds}."

    kind: Literal["larder"] = "larder"
    # For each sort: how many were of it, and how many were known not to be.
    sorts: dict[str, tuple[int, int]]
    litter: int

    def parameters(self, setting: Setting) -> tuple[Parameter, ...]:
        return tuple(
            Parameter(f"picking_{sort}", "How selective the cull is", 1, _SPREADS[sort], "log")
            for sort in self.sorts
        )

    def figures(self) -> dict[str, float]:
        return {f"{sort}_per_100_shot": 100 * a / (a + b) for sort, (a, b) in self.sorts.items()}

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        odds = self._odds(herd, values)
        return {f"{sort}_per_100_shot": 100 * each / (1 + each) for sort, each in odds.items()}

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        odds = self._odds(herd, values)
        each = [log_share(*self.sorts[sort], odds[sort], _ODDS_SD) for sort in odds]
        total: Floats = np.sum(each, axis=0)
        return total

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        return {
            f"{sort}_per_100_shot": 100
            / known
            * draw_share(known, odds, _ODDS_SD, branch(stream, at))
            for at, (sort, odds) in enumerate(self._odds(herd, values).items())
            for known in [sum(self.sorts[sort])]
        }

    def _odds(self, herd: HerdYear, values: Values) -> Figures:
        stags, hinds, calves = herd.summer
        odds = {}
        for sort in self.sorts:
            if sort == "pregnant_hinds":
                empty = (1 - herd.next_calving / (_REARED * self.litter)).clip(0.05) ** self.litter
                part, whole = (1 - empty) * hinds, hinds
            elif sort == "milk_hinds":
                barren = (1 - calves / (self.litter * hinds.clip(1))).clip(0) ** self.litter
                part, whole = (1 - barren) * hinds, hinds
            else:
                part, whole = (
                    (herd.yearlings[0], stags) if "stags" in sort else (herd.yearlings[1], hinds)
                )
            odds[sort] = values[f"picking_{sort}"] * odds_of(part, (whole - part).clip(0))
        return odds
