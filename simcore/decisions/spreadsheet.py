"""Why the usual spreadsheet gives another hind cull: its assumptions, changed one at a time."""

from typing import NamedTuple

import numpy as np

from simcore.calibration.backtest import spreadsheet
from simcore.decisions.search import least
from simcore.projection import Projection
from simcore.records import Records

_SEASONS = 5


class Assumptions(NamedTuple):
    hinds: float  # in spring
    calves: float
    calving: float = 0.38
    hinds_dying: float = 0.02
    calves_dying: float = 0.06
    moved: float = 0.0  # hinds a year


# What is changed together.
TOPICS = {
    "herd": ("hinds", "calves"),
    "calving": ("calving",),
    "deaths": ("hinds_dying", "calves_dying"),
    "movement": ("moved",),
}


class Comparison(NamedTuple):
    """Hinds a season, to leave the same number in the spring of `year`."""

    year: int
    ours: float
    theirs: float
    learned: Assumptions
    usual: Assumptions
    effects: dict[str, float]  # on the spreadsheet's cull, of taking ours; the largest first


def against_the_spreadsheet(projection: Projection, records: Records) -> Comparison | None:
    """None if the records give a spreadsheet nothing to start from, or the plan starts later."""
    sums = [year.balance for year in projection.years[:_SEASONS] if year.balance]
    year = projection.years[0].year
    count = records.count_in.get(year)
    counted = count and count.timing == "spring" and None not in count.by_kind and count.by_kind
    if year != records.without_the_open_season.springs[-1] or not (
        herd := counted or spreadsheet(records, year)
    ):
        return None

    def mean(kind: str, name: str) -> float:
        return float(np.mean([getattr(each[kind], name) for each in sums]))

    def dying(kind: str) -> float:
        return mean(kind, "died") / max(mean(kind, "summer") - mean(kind, "shot"), 1e-9)

    learned = Assumptions(
        sums[0]["hinds"].spring,
        sums[0]["calves"].spring,
        mean("calves", "summer") / max(mean("hinds", "spring"), 1e-9),
        dying("hinds"),
        dying("calves"),
        mean("hinds", "moved"),
    )
    usual, wanted = Assumptions(herd[1] or 0, herd[2] or 0), sums[-1]["hinds"].next_spring
    calves_a_hind = mean("calves", "shot") / max(mean("hinds", "shot"), 1)

    def cull(given: Assumptions) -> float:
        def left(shot: float) -> float:
            hinds, calves = given[:2]
            for _ in sums:
                hinds, calves = (
                    (1 - given.hinds_dying) * max(hinds + calves / 2 - shot, 0) + given.moved,
                    (1 - given.calves_dying) * max(given.calving * hinds - calves_a_hind * shot, 0),
                )
            return hinds - wanted

        return least(left, given.hinds + given.calves + 1, 0.05)

    theirs = cull(usual)
    effects = {
        topic: cull(usual._replace(**{name: getattr(learned, name) for name in names})) - theirs
        for topic, names in TOPICS.items()
    }
    largest = dict(sorted(effects.items(), key=lambda each: -abs(each[1])))
    return Comparison(year + len(sums), mean("hinds", "shot"), theirs, learned, usual, largest)
