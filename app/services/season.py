"""The season in progress: its open dates, what is left to shoot, and closing it."""

from dataclasses import dataclass

from pydantic import Field

from app.db.tables import Estate
from app.services import clock, log_totals, projections, records
from app.services.changes import changing, touch
from app.services.errors import NotFound
from app.services.inputs import model_of, records_of, so_far_of
from app.services.store import Store
from simcore import Cull
from simcore.base.fields import Input
from simcore.decisions import season
from simcore.decisions.finder import SeasonCull
from simcore.decisions.season import Knock, OpenSeasons, Pace
from simcore.records.log import Weighed

# A shortfall is mentioned from this share of the hind cull, and this many hinds.
_NOTICEABLE_SHARE, _NOTICEABLE = 0.1, 3


class Stalking(Input):
    open_seasons: OpenSeasons | None = Field(None, description="Left out, they are Scotland's")
    weighed: Weighed | None = Field(None, description="For carcasses that do not say")


@dataclass(frozen=True)
class Progress:
    due: SeasonCull
    shot: SeasonCull
    remaining: SeasonCull
    pace: Pace
    knock: Knock | None


def open_seasons(estate: Estate) -> OpenSeasons:
    if estate.open_seasons:
        return OpenSeasons.model_validate(estate.open_seasons)
    return OpenSeasons.in_scotland(model_of(estate).species)


def stalking_of(estate: Estate) -> Stalking:
    return Stalking.model_validate(
        {"open_seasons": open_seasons(estate), "weighed": estate.weighed}
    )


def set_stalking(db: Store, estate: Estate, stalking: Stalking) -> None:
    with changing(db, estate):
        estate.open_seasons = stalking.open_seasons and stalking.open_seasons.model_dump()  # type: ignore[assignment]
        estate.weighed = stalking.weighed
        if log_totals.learn_weights(db, estate):
            touch(db, estate)


def progress(db: Store, estate: Estate, due: SeasonCull) -> Progress | None:
    """None unless the season of `due` has begun."""
    if not (so_far := so_far_of(db, estate, due)) or so_far.year != due.year:
        return None
    shot, today = season.by_class(so_far, due), clock.today()
    earlier = log_totals.hinds_in_earlier_seasons(db, estate, today)
    pace, knock = season.pace(due, shot, open_seasons(estate).hinds, today, earlier), None
    if pace.short >= max(_NOTICEABLE, _NOTICEABLE_SHARE * due.hinds):
        knock = season.knock_on(due, pace.short, *projections.starting_point(db, estate))
    return Progress(due, shot, season.left(due, shot), pace, knock)


def unclosed(db: Store, estate: Estate) -> list[Cull]:
    """Incomplete culls whose 31 March has passed."""
    culls = () if estate.sharing else records_of(db, estate).culls
    return [cull for cull in culls if not cull.complete and cull.year < clock.this_season()]


def differences(db: Store, estate: Estate, seasons: list[int]) -> list[tuple[Cull, Cull]]:
    """Each complete cull that the log does not agree with, and the log's."""
    stored, logged = records_of(db, estate).cull_in, log_totals.culls(db, estate, seasons)
    pairs = ((stored[year], cull) for year, cull in logged.items() if year in stored)
    return [
        (own, cull)
        for own, cull in pairs
        if own.complete
        and (own.number != cull.number if None in own.by_kind else own.by_kind != cull.by_kind)
    ]


def close(db: Store, estate: Estate, year: int) -> None:
    def edit(stored: records.Tallies) -> records.Tallies:
        if (cull := stored.get((year, "cull"))) is None:
            raise NotFound(f"There is no cull for {year}")
        return stored | {(year, "cull"): cull.model_copy(update={"complete": True})}

    records.rewrite(db, estate, edit, "Closed the season")
