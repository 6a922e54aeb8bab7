"""Hind culls that change by no more than a given share from one season to the next."""

import math
from typing import NamedTuple


class Taper(NamedTuple):
    """A cull that leads into `holding` hinds a season, `overrun` seasons past the target."""

    holding: int
    max_change: float
    overrun: int = 0

    def hinds(self, plateau: float, seasons: int) -> list[int]:
        """By season: `plateau` for as long as that leaves time to reach the holding cull."""
        backwards, after = [], self.holding
        for _ in range(seasons):
            low, high = before(after, self.max_change)
            backwards.append(after := min(max(round(plateau), low), high))
        return backwards[::-1]


def before(hinds: int, change: float) -> tuple[int, int]:
    """The fewest and most from which `hinds` is one step. A step may always be one hind."""
    high = math.floor(hinds / (1 - change)) if change < 1 else 10 * (hinds + 1)
    return max(min(math.ceil(hinds / (1 + change)), hinds - 1), 0), max(high, hinds + 1)


def after(hinds: int, change: float) -> tuple[int, int]:
    """The fewest and most that are one step on from `hinds`."""
    step = max(math.floor(change * hinds), 1)
    return max(hinds - step, 0), hinds + step
