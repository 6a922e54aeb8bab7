"""A season that is under way: what is left to shoot, and whether there is time. It has no clock."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import AfterValidator, BaseModel

from simcore.base.fields import Input
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.errors import InputError, quoted
from simcore.plans import Plan, Rule
from simcore.records import Cull
from simcore.records.log import season_of
from simcore.records.pooling import apportion

# Until this share of a season's cull is usually in, its pace says little.
_TELLING = 0.25


def _day_of_the_year(text: str) -> str:
    try:
        return f"{date.fromisoformat(f'2001-{text}'):%m-%d}"
    except ValueError:
        raise InputError(f"{quoted(text)} is not a month and day, such as 10-21") from None


class OpenSeason(Input):
    """Both days are included. It may run on past 31 March."""

    opens: Annotated[str, AfterValidator(_day_of_the_year)] = "04-01"
    closes: Annotated[str, AfterValidator(_day_of_the_year)] = "03-31"

    def includes(self, day: date) -> bool:
        opened, not_closed = self.opens <= f"{day:%m-%d}", f"{day:%m-%d}" <= self.closes
        return opened and not_closed if self.opens <= self.closes else opened or not_closed

    def within(self, season: int) -> tuple[date, date]:
        first, last = (
            date.fromisoformat(f"{season + (day < '04-01')}-{day}")
            for day in (self.opens, self.closes)
        )
        return first, last if first <= last else date(season + 1, 3, 31)


class OpenSeasons(Input):
    stags: OpenSeason = OpenSeason()
    hinds: OpenSeason = OpenSeason(opens="10-21", closes="02-15")

    @classmethod
    def in_scotland(cls, species: str | None) -> "OpenSeasons":
        return cls(hinds=OpenSeason(opens="10-21")) if species == "roe" else cls()


class Pace(BaseModel):
    """Of the hinds, since they are what a plan turns on."""

    opens: date
    closes: date
    days_left: int
    a_week: float | None
    usual_by_now: float | None  # in the earlier seasons that were logged
    short: int  # by the close, at this pace


class Knock(NamedTuple):
    """What a short cull does: the hinds next spring, as planned and as it is going."""

    planned: float
    likely: float


def by_class(so_far: Cull | None, due: SeasonCull) -> SeasonCull:
    """What is given only in a total goes to the blank classes, in the proportions that are due."""
    shot = {kind: so_far and getattr(so_far, kind) for kind in KINDS}
    if blank := [kind for kind in KINDS if shot[kind] is None]:
        weights, rest = (
            [getattr(due, kind) for kind in blank],
            so_far.number - so_far.classified if so_far else 0,
        )
        shot |= zip(
            blank, apportion(rest, weights if any(weights) else [1] * len(blank)), strict=True
        )
    return SeasonCull.model_validate(shot | {"year": due.year})


def left(due: SeasonCull, shot: SeasonCull) -> SeasonCull:
    return due.model_copy(update={k: max(getattr(due, k) - getattr(shot, k), 0) for k in KINDS})


def pace(
    due: SeasonCull,
    shot: SeasonCull,
    open_: OpenSeason,
    today: date,
    earlier: Sequence[tuple[int, int]],
) -> Pace:
    """`earlier` has the hinds of some earlier seasons: those shot by this day, and all of them."""
    opens, closes = open_.within(due.year)
    days, length = max((closes - max(today, opens)).days + 1, 0), (closes - opens).days + 1
    gone, wanted = 1 - days / length, left(due, shot).hinds
    if earlier and days:
        gone = sum(by_now for by_now, _ in earlier) / sum(whole for _, whole in earlier)
    heading = shot.hinds / gone if gone >= _TELLING else due.hinds
    return Pace(
        opens=opens,
        closes=closes,
        days_left=days,
        a_week=7 * wanted / days if days >= 7 else None,
        usual_by_now=np.mean([n for n, _ in earlier])
        if earlier and season_of(today) == due.year
        else None,
        short=max(round(due.hinds - heading), 0),
    )


def knock_on(due: SeasonCull, short: int, start: Ensemble, seed: int) -> Knock:
    """Calves are shot with their mothers, so they fall short in proportion."""

    def hinds(share: float) -> float:
        numbers = {"stags": due.stags, "hinds": share * due.hinds, "calves": share * due.calves}
        rules = tuple(
            Rule.model_validate({"of": k, "number": round(n)}) for k, n in numbers.items()
        )
        return float(
            np.median(simulate(Plan(years=1, cull=rules), start, seed).herd_of("hinds")[1])
        )

    return Knock(hinds(1), hinds(1 - short / max(due.hinds, 1)))
