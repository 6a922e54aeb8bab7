"""Every figure that was read, with those that repeat or rival one another settled."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from app.files.cells.vocabulary import is_summary
from app.files.columns.roles import Field
from app.files.findings import Findings, capital
from simcore.errors import quoted
from simcore.observations import Observation
from simcore.text.numbers import listed, spans

_MOST_RIVALS = 12
# An agency's totals may be out by this much, from rounding.
ROUNDING, _NEARLY = 2, 0.05


class Series(NamedTuple):
    """A year has one record of each."""

    kind: str
    timing: str | None = None
    method: str | None = None


Column = tuple[Series, str]


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    """`part` is its beat or the like. `subclass` is such as "yearling stags"."""

    value: float
    place: str
    row: int = 0
    table: int = 0
    part: str = ""
    subclass: str = ""
    field: Field | None = None
    dated: bool = False


class Ledger:
    def __init__(self, found: Findings) -> None:
        self.found = found
        self.figures: dict[int, dict[Column, list[Figure]]] = defaultdict(lambda: defaultdict(list))
        self.details: dict[tuple[int, Series, str], dict[str, str]] = {}
        self.observations: list[Observation] = []
        self.unusable: dict[str, None] = {}
        self.unfinished: set[int] = set()
        self.blank_years: set[int] = set()
        self._once: set[object] = set()
        self._disputes: dict[int, dict[tuple[str, ...], str | None]] = defaultdict(dict)

    def add(
        self,
        year: int,
        series: Series,
        name: str,
        figure: Figure,
        details: dict[str, str] | None = None,
    ) -> None:
        self.figures[year][series, name].append(figure)
        if details:
            self.details[year, series, figure.place] = details

    def add_once(self, year: int, series: Series, name: str, figure: Figure) -> None:
        if (key := (year, series, name, figure.place, figure.part)) not in self._once:
            self._once.add(key)
            self.add(year, series, name, figure)

    def settle(self) -> None:
        for year in sorted(self.figures):
            for column, figures in self.figures[year].items():
                alike = defaultdict(list)
                for figure in figures:
                    alike[figure.part, figure.subclass].append(figure)
                for rivals in (each for each in alike.values() if len(each) > 1):
                    self._choose(year, column, rivals)
        if not self.found.stuck:
            self._use_subtotals()

    def _choose(self, year: int, column: Column, rivals: list[Figure]) -> None:
        """Where two rows give the same thing, the user says which is right."""
        figures, among = self.figures[year][column], set(rivals)
        places = tuple(dict.fromkeys(figure.place for figure in rivals))
        tables = {figure.table for figure in rivals}
        copies = len(tables) == len(rivals) or len(places) == 1
        if copies and len({figure.value for figure in rivals}) == 1:
            figures[:] = [f for f in figures if f is rivals[0] or f not in among]
        elif len(tables) == 1 and all(figure.dated for figure in rivals):
            self.found.warn(
                "added_by_season", "Rows with dates were added up by season, from 1 April"
            )
        elif len(places) == 1:
            self.found.fault(
                f"{capital(places[0])} gives the {column[1]} of one {column[0].kind} twice. Say "
                "which column to leave out"
            )
        elif len(places) > _MOST_RIVALS:
            self.found.fault(
                f"{year} is in {len(places):,} rows, from {places[0]}. If a column tells "
                f"them apart, say that it holds the estate or the beat"
            )
        elif places not in self._disputes[year]:
            self._ask(year, column, rivals, places)

    def _ask(
        self, year: int, column: Column, rivals: list[Figure], places: tuple[str, ...]
    ) -> None:
        disputes, one_table = self._disputes[year], len({figure.table for figure in rivals}) == 1
        by_row = one_table and len(places) == len(rivals) and all(p[:3] == "row" for p in places)
        keys = {f.place: str(f.row) if by_row else str(places.index(f.place) + 1) for f in rivals}
        named = (
            f"rows {listed(keys.values())}" if by_row and places[0][-1] != '"' else listed(places)
        )
        times = "twice" if len(rivals) == 2 else f"{len(rivals)} times"
        key = f"answers.{year}" + (f"-{len(disputes) + 1}" if disputes else "")
        if self.found.given("answers.repeats") == "add" and not self.found.given(key):
            disputes[places] = "add"
            self.found.ask(
                "answers.repeats", "Rows for the same year", {"add": "Add them together"}
            )
            return
        disputes[places] = answer = self.found.ask(
            key,
            f"{year} is there {times}, in {named}. Which is right?",
            {keys[place]: f"{capital(place)}: {self._shown(year, place)}" for place in places}
            | {"add": "Add them together"},
            together=["add"],
        )
        if answer not in (None, "add"):
            losers = [place for place in places if keys[place] != answer]
            self.found.leave_out("The year is there twice", losers)
            for (series, _), others in self.figures[year].items():
                if one_table or series == column[0]:
                    others[:] = [f for f in others if f.place not in losers]

    def _shown(self, year: int, place: str) -> str:
        figures = (f for figures in self.figures[year].values() for f in figures)
        return ", ".join(f"{figure.value:,}" for figure in figures if figure.place == place)

    def _use_subtotals(self) -> None:
        """A row that sums the beats stands for them. Without one they are added up."""
        replaced: dict[str, None] = {}
        parts: dict[Column, dict[int, frozenset[str]]] = defaultdict(dict)
        summing, differ = self._parts_that_sum_the_rest(), set()
        for year, columns in self.figures.items():
            for column, figures in columns.items():
                named = {figure.part for figure in figures}
                sums = sorted((p for p in named if is_summary(p) or p in summing), key=len)
                if (sums := sums or [p for p in named if not p]) and len(named) > 1:
                    gap = sum(
                        f.value * (1 if f.part == sums[0] else -(f.part not in sums))
                        for f in figures
                    )
                    differ |= {year} if abs(gap) > ROUNDING and len(named) > len(sums) else set()
                    replaced |= {f.place: None for f in figures if f.part != sums[0]}
                    figures[:] = [f for f in figures if f.part == sums[0]]
                elif not sums and named:
                    parts[column][year] = frozenset(named)
        self.found.leave_out("Already in a row of totals", replaced)
        if differ:
            message = (
                f"The row for the whole is not the sum of its parts in {spans(differ)}. It was used"
            )
            self.found.warn("total_differs", message)
        for (series, _), years in parts.items():
            every = frozenset().union(*years.values())
            if len(every) > 1:
                message = f"The rows for {listed(sorted(every)[:8])} were added together"
                self.found.warn("parts_added", message, once=True)
            if series.kind == "count" and (short := [y for y in years if years[y] != every]):
                message = f"Not every part of the ground has a count in {spans(short)}"
                self.found.warn("parts_missing", message, once=True)

    def _parts_that_sum_the_rest(self) -> set[str]:
        """Whatever they are called: a row of totals may bear the estate's own name."""
        sums, near, tried = Counter[str](), Counter[str](), Counter[str]()
        for figures in (each for columns in self.figures.values() for each in columns.values()):
            by_part: dict[str, float] = defaultdict(float)
            for figure in figures:
                by_part[figure.part] += figure.value
            everything = sum(by_part.values())
            for part, value in by_part.items() if sum(map(bool, by_part.values())) > 2 else ():
                tried[part] += 1
                sums[part] += 2 * value == everything
                near[part] += abs(2 * value - everything) <= _NEARLY * value
        options = {"total": "The total of the others", "part": "A part, to be added to them"}
        return {
            part
            for part, times in tried.items()
            if part and not is_summary(part) and near[part] >= (most := max(2, 0.7 * times))
            if sums[part] >= most
            or self.found.ask(f"words.{part}", f"What is the row for {quoted(part)}?", options)
            == "total"
        }
