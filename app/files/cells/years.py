"""Years, seasons and dates as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from app.files.cells.vocabulary import METHODS, MONTHS, fold, meaning

_TIME = re.compile(r"[T ]+\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([AP]M|Z|[+-]\d\d:?\d\d)?$", re.I)
_REMARK = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[*†‡¹²³]+)$")
_YEAR = re.compile(r"([12])[,. \u00a0\u202f]?(\d{3})(?:[.,]0+)?")
_SEASON = re.compile(r"(\d{4}|\d\d) ?[-/–—−‑_\\] ?'?(\d{4}|\d\d?)")
_DATE = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_A_WORD = re.compile(r"[^\W\d_]{3}|[^\W\d_]{2}\W")
_SERIAL = re.compile(r"([2-5]\d{4})(?:[.,]\d+)?")
_FIRST_MONTH_OF_SEASON = 4
_LAST_SHORT_YEAR = 49


@dataclass(frozen=True)
class When:
    year: int
    month: int | None = None
    day: int | None = None
    is_season: bool = False
    either_way: bool = False
    """Whether the day and the month could change places."""

    @property
    def season(self) -> int:
        """The year in which its cull season began."""
        return self.year - (self.month is not None and self.month < _FIRST_MONTH_OF_SEASON)


@lru_cache(maxsize=32768)
def when(text: str, month_first: bool = False) -> When | None:
    if len(text) > 50:
        return None
    text = _REMARK.sub("", _TIME.sub("", text))
    if year := _YEAR.fullmatch(text):
        return When(int(year[1] + year[2]))
    if season := _SEASON.fullmatch(text):
        return _season(season[1], season[2])
    if parts := _DATE.fullmatch(text):
        first, mark, second, last = parts.groups()
        if len(first) == 4:
            return _date(int(first), int(second), int(last))
        if len(last) not in (2, 4):
            return None
        day, month = map(int, (second, first) if month_first else (first, second))
        return _date(_full(last), month, day, mark != "." and day <= 12 and day != month)
    if re.fullmatch(r"(19|20)\d{6}", text):
        return _date(int(text[:4]), int(text[4:6]), int(text[6:]))
    return _in_words(text)


def serial(text: str) -> When | None:
    """A date that has lost its format, and shows as a spreadsheet's count of days."""
    if not (days := _SERIAL.fullmatch(text)):
        return None
    day = date(1899, 12, 30) + timedelta(int(days[1]))
    return When(day.year, day.month, day.day)


def _full(year: str) -> int:
    if len(year) > 2:
        return int(year)
    return int(year) + (2000 if int(year) <= _LAST_SHORT_YEAR else 1900)


def _season(first: str, second: str) -> When | None:
    year = _full(first)
    if (year + 1) % 10 ** len(second) == int(second) and 1000 <= year <= 2999:
        return When(year, is_season=True)
    if len(first) == 4 and len(second) == 2:
        return _date(year, int(second), None)
    return _date(int(second), int(first), None) if len(second) == 4 else None


def _date(year: int, month: int, day: int | None, either_way: bool = False) -> When | None:
    with suppress(ValueError):
        date(year, month, 1 if day is None else day)
        if 1000 <= year <= 2999:
            return When(year, month, day, either_way=either_way)
    return None


def _in_words(text: str) -> When | None:
    if not _A_WORD.search(text):  # Such as a tag, of which a larder book has thousands.
        return None
    words = fold(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)).split()
    figures = [word for word in words if word.isdecimal()]
    months = [MONTHS[word] for word in words if word in MONTHS]
    if len(months) == 1 and 1 <= len(figures) <= 2 and len(words) <= len(figures) + 2:
        *day, year = figures[::-1] if len(figures[0]) == 4 else figures
        if len(year) in (2, 4) and all(len(figure) <= 2 for figure in day):
            return _date(_full(year), months[0], int(day[0]) if day else None)
    said = meaning(text)
    allowed = {"year", "spring", "summer", "autumn", "count", "cull", "filler", "unfinished"}
    allowed |= {"sighted", "population", "actual", *METHODS}
    if figures and said.tags and said.tags <= allowed and not said.strange:
        return year_in(text)
    return None


def year_in(title: str) -> When | None:
    """The one year or season that a title or a heading names."""
    return when(text) if (text := year_text(title)) else None


def year_text(title: str) -> str:
    found = re.findall(r"(?<!\d)(?:(?:19|20)\d\d(?: ?[-/–_] ?\d{1,4})?|\d\d[-/]\d\d)(?!\d)", title)
    return found[0] if len(set(found)) == 1 else ""


def month_in(title: str) -> int | None:
    """The one month that it names."""
    months = {MONTHS[word] for word in fold(title).split() if word in MONTHS}
    return months.pop() if len(months) == 1 else None


def spoilt_seasons(whens: Iterable[When]) -> dict[When, int]:
    """The seasons that a spreadsheet took for dates, if every date here could be one.

    2009-10 becomes October 2009, 09/10 becomes 9 October or 10 September of the year in which
    it was typed, and 12/13 becomes December 2013.
    """
    seasons = {}
    dates = {each for each in whens if each.month}
    typed_in = {each.year for each in dates if each.day not in (None, 1)}
    for each in dates:
        month, day = each.month or 0, each.day or 1
        if day == 1 and month == (each.year + 1) % 100:
            seasons[each] = each.year
        elif day == 1 and month == 12 and each.year == 2013:
            seasons[each] = 2012
        elif abs(day - month) == 1 and len(typed_in) == 1:
            seasons[each] = 2000 + min(day, month)
        else:
            return {}
    return seasons
