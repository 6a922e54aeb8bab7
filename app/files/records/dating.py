"""The year that each row of a table belongs to."""

from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

from app.files.cells.vocabulary import MONTHS, fold, meaning
from app.files.cells.years import When, month_in, serial, spoilt_seasons, when
from app.files.columns.roles import Field, Layout
from app.files.findings import Findings
from simcore.errors import quoted
from simcore.text.numbers import season


class Dates:
    """Reads a table's column of years and its column of dates, each as a whole."""

    def __init__(self, layout: Layout, found: Findings) -> None:
        self.layout, self.found = layout, found
        self.fields = [*layout.having("year"), *layout.having("date")]
        self.months = layout.having("month")
        self.whens = [self._column(field) for field in self.fields]
        self._key = itemgetter(
            *(field.at for field in self.fields + self.months), *[0] * (not self.fields)
        )
        self._known: dict[object, tuple[When | None, When | None]] = {}

    def of(self, cells: list[str]) -> tuple[When | None, When | None]:
        """The row's year, or its date for want of one; and its date, if it has one."""
        if (known := self._known.get(key := self._key(cells))) is None:
            known = self._known[key] = self._of(cells)
        return known

    def _of(self, cells: list[str]) -> tuple[When | None, When | None]:
        if not self.fields:
            return self.layout.year, None
        first, last = (self.whens[n].get(cells[self.fields[n].at]) for n in (0, -1))
        own = first or last
        if own and self.months and not _has_month(last):
            text = cells[self.months[0].at]
            month = MONTHS.get(fold(text)) or (int(text) if text in _MONTH_NUMBERS else None)
            if month:
                dated = When(own.year + (own.is_season and month < 4), month)
                calendar = self.fields[0].said.words == ("year",) and not own.is_season
                return dated if calendar else own, dated
        return own, last if _has_month(last) else None

    def text(self, cells: list[str]) -> str:
        return next(filter(None, (cells[field.at] for field in self.fields)), "")

    def _column(self, field: Field) -> dict[str, When]:
        texts = dict.fromkeys(cells[field.at] for _, cells in self.layout.table.rows)

        def read(month_first: bool) -> dict[str, When]:
            whens = {text: when(text, month_first) or serial(text) for text in texts}
            return {text: each for text, each in whens.items() if each}

        whens = self._in_order(field, read)
        if not whens and field.role == "year":
            short = {t: when(f"1.1.{t}") for t in texts if len(t) == 2}
            whens = {text: When(each.year) for text, each in short.items() if each}
            for text in list(whens)[:1]:
                self.found.warn("short_years", f"{quoted(text)} was read as {whens[text].year}")
        if not self.layout.is_larder and all((w.month, w.day) == (1, 1) for w in whens.values()):
            return {text: When(each.year) for text, each in whens.items()}
        spoilt = spoilt_seasons(whens.values())
        among_seasons = any(each.is_season for each in whens.values())
        if spoilt and (field.role == "year" or among_seasons) and not self.layout.is_larder:
            text = next(text for text in whens if whens[text] in spoilt)
            self.found.warn(
                "seasons_as_dates",
                f"A spreadsheet has turned seasons into dates: {quoted(text)} was read as the "
                f"season {season(spoilt[whens[text]])}, and others likewise",
            )
            return {
                t: When(spoilt[w], is_season=True) if w in spoilt else w for t, w in whens.items()
            }
        if field.role == "year" and self._name_the_end(field):
            self.found.warn("year_ending", f"{quoted(field.heading)} names the year a season ends")
            return {
                t: w if w.month or w.is_season else replace(w, year=w.year - 1, is_season=True)
                for t, w in whens.items()
            }
        return whens

    def _name_the_end(self, field: Field) -> bool:
        """As "Year to 31 March" does, in the heading or a title. A calendar year is no season."""
        return any(
            meaning(text).has("ending") and meaning(text).has("year") and month_in(text) != 12
            for text in (field.heading, *self.layout.table.titles)
        ) or (month_in(field.heading) == 3 and not {"31", "to"}.isdisjoint(field.said.words))

    def _in_order(self, field: Field, read: Callable[[bool], dict[str, When]]) -> dict[str, When]:
        """Day first or month first: whichever fits more, and ask only if it matters."""
        british, american = read(False), read(True)
        if british.keys() != american.keys():
            if british.keys() - american.keys() and american.keys() - british.keys():
                one, other = (
                    min(british.keys() - american.keys()),
                    min(american.keys() - british.keys()),
                )
                self.found.fault(
                    f"{quoted(field.heading)} has dates both ways round: {quoted(one)} and "
                    f"{quoted(other)}"
                )
            return american if len(american) > len(british) else british
        differ = [
            text
            for text, each in british.items()
            if each.either_way and _part_of_year(each) != _part_of_year(american[text])
        ]
        if not differ or (field is not self.fields[0] and self.layout.is_larder):
            return british
        answer = self.found.ask(
            "answers.dates",
            f"Does the day or the month come first in {quoted(differ[0])}?",
            {"day-first": "The day", "month-first": "The month"},
        )
        return american if answer == "month-first" else british


_MONTH_NUMBERS = {f"{month:0{width}}" for month in range(1, 13) for width in (1, 2)}


def _has_month(each: When | None) -> bool:
    return bool(each and each.month)


def _part_of_year(each: When) -> int:
    return ((each.month or 1) - 1) // 3
