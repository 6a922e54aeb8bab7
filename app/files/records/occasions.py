"""When and how a row's record was made: its year, its time of year and its method."""

from typing import NamedTuple

from app.files.cells.vocabulary import METHODS, TIMINGS, Meaning, fold, is_not_known, meaning
from app.files.cells.years import When, month_in
from app.files.columns.roles import FIGURES, RATIOS, Field, Layout, tidy_name
from app.files.findings import Findings
from simcore.errors import quoted

_LAST_SPRING_MONTH, _LAST_SUMMER_MONTH = 6, 9
_METHODS = {method: method.capitalize() for method in METHODS} | {"unknown": "None of these"}


class Row(NamedTuple):
    """`beside_a_count` is whether its date, if it has one, is a count's."""

    place: str
    cells: list[str]
    own: When
    date: When | None
    label: Meaning
    beside_a_count: bool


class Occasion(NamedTuple):
    year: int
    timing: str | None = None
    method: str | None = None
    dated: bool = False  # and so to be added to the others of its season


class Occasions:
    def __init__(self, layout: Layout, found: Findings) -> None:
        self.layout, self.found = layout, found
        self.when_columns = layout.having("timing", "year", "date")
        self.methods = layout.having("count_method")
        self.titles = [t for t in layout.titles if len(t.strange) < 3 and t.kind != "cull"]
        self.samples = [
            f.said for f in layout.having(*FIGURES) if f.record == "sample" or f.role in RATIOS
        ]
        titled = (t for t in layout.table.titles if meaning(t).kind == "count" and layout.year)
        self.month = next(filter(None, map(month_in, titled)), None)

    def of(self, kind: str, field: Field, row: Row) -> Occasion:
        if kind == "count":
            return self._count(field, row)
        dated = bool(row.date) and not row.beside_a_count
        year = row.own.year if row.beside_a_count else row.own.season
        if kind == "sample":
            timing = self._timing([field.said, *self.samples], row) or "spring"
            return Occasion(self._seen_in(row, timing), timing, dated=dated)
        if kind == "index":
            timing = next(filter(None, (s.timing for s in (field.said, *self.titles))), "autumn")
            return Occasion(row.own.year if timing == "spring" else year, timing, dated=dated)
        if kind == "deaths":
            year = self._winter(field, row, dated)
        return Occasion(year, dated=dated)

    def _timing(self, headings: list[Meaning], row: Row) -> str | None:
        if month := (row.date and row.date.month) or self.month:
            by_date = "summer" if month <= _LAST_SUMMER_MONTH else "autumn"
            by_date = "spring" if month <= _LAST_SPRING_MONTH else by_date
        cells = [
            *(meaning(row.cells[field.at]) for field in self.when_columns),
            *self._remarks(row),
        ]
        cells += [self._timing_word(row.cells[field.at]) for field in self.layout.having("timing")]
        worded = next(filter(None, (s.timing for s in (*headings, row.label, *cells))), None)
        if worded == "spring" and month and month > _LAST_SUMMER_MONTH:  # A "winter" count.
            return "autumn"
        return worded or (
            by_date if month else next(filter(None, (t.timing for t in self.titles)), None)
        )

    def _remarks(self, row: Row) -> list[Meaning]:
        """Those that hold no word which is not known, such as "Summer count"."""
        remarks = (meaning(row.cells[field.at]) for field in self.layout.having("remark"))
        return [said for said in remarks if not (said.rest or said.has("cull", "dead"))]

    def _timing_word(self, text: str) -> Meaning:
        if meaning(text).timing or is_not_known(text):
            return meaning(text)
        options = {timing: timing.capitalize() for timing in TIMINGS}
        question = f"What time of year is {quoted(text)}?"
        return meaning(self.found.ask(f"words.{fold(text)}", question, options) or "")

    def _seen_in(self, row: Row, timing: str) -> int:
        """A season's row may hold the spring that opens it or the one that ends it."""
        own, date = row.own, row.date
        if timing == "autumn" and date and own == date:
            return date.season
        if date and own.is_season and date.year - own.year in (0, 1):
            return date.year
        return own.year

    def _count(self, field: Field, row: Row) -> Occasion:
        timing = self._timing([field.said], row) or "spring"
        year = self._seen_in(row, timing)
        if row.own.is_season and not row.date and timing == "spring":
            year += self._ends_the_season(field, row)
        as_stored = any(tidy_name(each.heading) for each in self.layout.having("timing"))
        if timing == "autumn" and not as_stored:
            answer = self.found.ask(
                "answers.late-counts",
                f"The count in {row.place} was made late in the year. Were such counts made "
                "before or after the cull?",
                {
                    "before": "Before: take them as summer counts",
                    "during": "About half-way through it",
                    "after": "After: take them as the next spring's",
                },
            )
            timing = {"before": "summer", "after": "spring"}.get(answer or "", timing)
            year += answer == "after"
        return Occasion(year, timing, self._method(field, row))

    def _ends_the_season(self, field: Field, row: Row) -> bool:
        if field.said.has("ending") or row.label.has("ending"):
            return True
        key, text = "answers.count-spring", "Was each row's count made before its cull or after it?"
        options = {
            "before": "Before: in the spring that opens the season",
            "after": "After: as it ended",
        }
        if any(each.said.has("ending") for each in self.layout.having("year")):
            return self.found.ask(key, text, options) == "after"
        if any(each.record == "cull" and each.at < field.at for each in self.layout.fields):
            said = "Each row's count was taken to be from the spring before its cull"
            return self.found.assume(key, text, options, "before", said) == "after"
        return False

    def _method(self, field: Field, row: Row) -> str | None:
        for text in (row.cells[each.at] for each in self.methods):
            if not is_not_known(text) and not field.said.method:
                question = f"Which way of counting is {quoted(text)}?"
                answer = meaning(text).method or self.found.ask(
                    f"words.{fold(text)}", question, _METHODS
                )
                return answer if answer in METHODS else None
        said = (
            field.said,
            row.label,
            *self._remarks(row),
            *(t for t in self.titles if t.kind == "count"),
        )
        return next(filter(None, (each.method for each in said)), None)

    def _winter(self, field: Field, row: Row, dated: bool) -> int:
        """The season that the winter ended."""
        if dated and row.date and row.date.month:
            return row.date.year - (row.date.month <= _LAST_SPRING_MONTH)
        if row.own.is_season:
            return row.own.year
        shot = self.layout.kind == "cull" or any(f.record == "cull" for f in self.layout.fields)
        usual = "season" if shot and not row.beside_a_count else "spring"
        options = {
            "spring": "The winter that ended in the spring of that year",
            "season": "The winter after that year's cull",
        }
        said = f"Deer found dead were taken to be from {options[usual].lower()}"
        text = "Which winter are a year's dead from?"
        return row.own.year - (
            self.found.assume("answers.winter", text, options, usual, said) == "spring"
        )
