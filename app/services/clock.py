"""Today's date, which only the log and the season's pace depend on."""

from datetime import date, timedelta

from app.db.tables import now
from simcore.records.log import season_of


def today(minutes_ahead: int | None = None) -> date:
    """Here, or where the clocks are so many minutes ahead of UTC."""
    if minutes_ahead is None:
        return max(now().date(), now().astimezone().date())
    return (now() + timedelta(minutes=minutes_ahead)).date()


def this_season() -> int:
    return season_of(today())
