"""Every figure that was read, put together as one count and one cull a year."""

from collections import defaultdict
from dataclasses import dataclass

from pydantic import ValidationError

from app.files.cells.vocabulary import is_summary
from app.files.columns.roles import Field
from app.files.findings import Findings, capital
from app.files.formats import tidy
from simcore import InputError, Records
from simcore.classes import KINDS
from simcore.errors import faults, quoted
from simcore.text.numbers import listed, spans

_MOST_RIVALS = 12


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    """`part` is its beat or the like. `subclass` is such as "yearling stags"."""

    value: int
    place: str
    row: int = 0
    table: int = 0
    part: str = ""
    subclass: str = ""
    field: Field | None = None


class Ledger:
    def __init__(self, found: Findings) -> None:
        self.found = found
        self.figures: dict[int, dict[str, list[Figure]]] = defaultdict(lambda: defaultdict(list))
        self.details: dict[tuple[int, str], dict[str, str]] = {}
        self.dated: set[tuple[int, str]] = set()
        self.blank_years: set[int] = set()
        self._disputes: dict[int, dict[tuple[str, ...], str | None]] = defaultdict(dict)

    def add(self, year: int, column: str, figure: Figure) -> None:
        self.figures[year][column].append(figure)

    def records(self) -> Records | None:
        for year in sorted(self.figures):
            self._settle_rivals(year)
        if self.found.stuck:
            return None
        self._use_subtotals()
        rows = self._sums()
        for kind in ("count", "cull"):
            self._totals(rows, kind)
        counts, culls = [], []
        for year, row in sorted(rows.items()):
            cells = {"year": str(year)} | {column: str(value) for column, value in row.items()}
            for figure in (f for figures in self.figures[year].values() for f in figures):
                cells |= self.details.get((year, figure.place), {})
            try:
                _, count, cull = tidy.parse_row(cells)
            except InputError as error:
                for fault in faults(error):
                    self.found.fault(f"{self._source(year, fault.field)}: {fault.message}")
                continue
            counts += [count] if count else []
            culls += [cull] if cull else []
        last = max((tally.year for tally in (*counts, *culls)), default=0)
        through = max((year for year in self.blank_years if year > last), default=None)
        if not counts and not culls and not self.found.stuck:
            self.found.fault("There are no records in it")
        try:
            records = Records(counts=tuple(counts), culls=tuple(culls), through=through)
        except ValidationError as error:
            self.found.fault(faults(error)[0].message)
            return None
        return None if self.found.stuck else records

    def _source(self, year: int, column: str) -> str:
        own = self.figures[year].get(column)
        figure = (own or next(filter(None, self.figures[year].values())))[0]
        heading = figure.field.heading if own and figure.field else column
        return f"{capital(figure.place)}, {quoted(heading)}"

    def _settle_rivals(self, year: int) -> None:
        """Where two rows give the same thing, the user says which is right."""
        for column, figures in self.figures[year].items():
            alike = defaultdict(list)
            for figure in figures:
                alike[figure.part, figure.subclass].append(figure)
            for rivals in (each for each in alike.values() if len(each) > 1):
                self._settle(year, column, rivals)

    def _settle(self, year: int, column: str, rivals: list[Figure]) -> None:
        figures = self.figures[year][column]
        places = tuple(dict.fromkeys(figure.place for figure in rivals))
        tables, among = {figure.table for figure in rivals}, set(rivals)
        fields = list({f.field.key: f.field for f in rivals if f.field}.values())
        if len(tables) == 1 and len(fields) > 1:
            exact = [f for f in fields if not f.said.strange]
            options = {f.key: quoted(f.heading) for f in fields} | {"add": "Add them together"}
            answer = (
                exact[0].key
                if len(exact) == 1 and not any(f.chosen for f in fields)
                else self.found.ask(
                    f"answers.{column}",
                    f"{listed(quoted(f.heading) for f in fields)} both give "
                    f"{column.replace('_', ' of ', 1)}. Which should be used?",
                    options,
                )
            )
            if answer not in (None, "add"):
                figures[:] = [
                    f for f in figures if f not in among or (f.field and f.field.key == answer)
                ]
                for field in (f for f in fields if f.key != answer):
                    self.found.warn(
                        "heading_in_part", f"The column {quoted(field.heading)} was not used"
                    )
            if len(places) == 1:
                return
        if len(tables) == len(rivals) and len({figure.value for figure in rivals}) == 1:
            figures[:] = [f for f in figures if f is rivals[0] or f not in among]
            return
        if (
            column.startswith("cull")
            and len(tables) == 1
            and all((year, place) in self.dated for place in places)
        ):
            self.found.warn(
                "added_by_season", "Culls with dates were added up by season, from 1 April"
            )
            return
        if len(places) > _MOST_RIVALS:
            self.found.fault(
                f"{year} is in {len(places):,} rows, from {places[0]}. If a column tells "
                f"them apart, say that it holds the estate or the beat"
            )
            return
        disputes = self._disputes[year]
        by_row = (
            len(tables) == 1 and len(places) == len(rivals) and all(p[:3] == "row" for p in places)
        )
        keys = {f.place: str(f.row) if by_row else str(places.index(f.place) + 1) for f in rivals}
        if places not in disputes:
            named = (
                f"rows {listed(keys.values())}"
                if by_row and places[0][-1] != '"'
                else listed(places)
            )
            times = "twice" if len(rivals) == 2 else f"{len(rivals)} times"
            disputes[places] = self.found.ask(
                f"answers.{year}" + (f"-{len(disputes) + 1}" if disputes else ""),
                f"{year} is there {times}, in {named}. Which is right?",
                {keys[place]: f"{capital(place)}: {self._shown(year, place)}" for place in places}
                | {"add": "Add them together"},
            )
            if disputes[places] not in (None, "add"):
                losers = [place for place in places if keys[place] != disputes[places]]
                self.found.leave_out("The year is there twice", losers)
                for name, others in self.figures[year].items():
                    if len(tables) == 1 or name.startswith(column.partition("_")[0]):
                        others[:] = [f for f in others if f.place not in losers]

    def _shown(self, year: int, place: str) -> str:
        figures = (f for figures in self.figures[year].values() for f in figures)
        return ", ".join(f"{figure.value:,}" for figure in figures if figure.place == place)

    def _use_subtotals(self) -> None:
        """A row that sums the beats stands for them. Without one they are added up."""
        replaced: dict[str, None] = {}
        parts: dict[str, dict[int, frozenset[str]]] = defaultdict(dict)
        for year, columns in self.figures.items():
            for column, figures in columns.items():
                named = {figure.part for figure in figures}
                sums = sorted((p for p in named if is_summary(p)), key=len) or [
                    p for p in named if not p
                ]
                if sums and len(named) > 1:
                    replaced |= {f.place: None for f in figures if f.part != sums[0]}
                    figures[:] = [f for f in figures if f.part == sums[0]]
                elif not sums and named:
                    parts[column][year] = frozenset(named)
        self.found.leave_out("Already in a row of totals", replaced)
        for column, years in parts.items():
            every = frozenset().union(*years.values())
            if len(every) > 1:
                self.found.warn(
                    "parts_added",
                    f"The rows for {listed(sorted(every)[:8])} were added together",
                    True,
                )
            if column.startswith("count") and (short := [y for y in years if years[y] != every]):
                self.found.warn(
                    "parts_missing",
                    f"Not every part of the ground has a count in {spans(short)}",
                    True,
                )

    def _sums(self) -> dict[int, dict[str, int]]:
        rows: dict[int, dict[str, int]] = {year: {} for year in self.figures}
        subclasses: dict[str, dict[int, list[Figure]]] = defaultdict(dict)
        for year, columns in self.figures.items():
            for column, figures in columns.items():
                if plain := [f.value for f in figures if not f.subclass]:
                    rows[year][column] = sum(plain)
                if some := [f for f in figures if f.subclass]:
                    subclasses[column][year] = some
                for status in ("milk", "yeld") if column == "cull_hinds" else ():
                    if own := [f.value for f in figures if f.subclass == status]:
                        rows[year][f"cull_{status}_hinds"] = sum(own)
        for column, years in subclasses.items():
            extra = self._are_extra(rows, column, years)
            for year, figures in years.items():
                if column not in rows[year]:
                    rows[year][column] = sum(f.value for f in figures)
                elif extra:
                    rows[year][column] += sum(
                        f.value for f in figures if f.subclass not in ("milk", "yeld")
                    )
        return rows

    def _are_extra(
        self, rows: dict[int, dict[str, int]], column: str, years: dict[int, list[Figure]]
    ) -> bool:
        """Whether "Yearling stags", say, are on top of "Stags" and not among them."""
        kind, _, name = column.partition("_")
        both = {
            year: sum(f.value for f in figures if f.subclass not in ("milk", "yeld"))
            for year, figures in years.items()
            if column in rows[year]
        }
        headed = (f.field for year in both for f in self.figures[year][column] if not f.subclass)
        if not any(both.values()) or any(field and field.said.has("total") for field in headed):
            return False
        if all(rows[year][column] == part for year, part in both.items()):
            return False
        gaps = [
            (rows[year][f"{kind}_total"] - _classes(rows[year], kind), part)
            for year, part in both.items()
            if f"{kind}_total" in rows[year] and part
        ]
        if gaps and sum(abs(gap) for gap, _ in gaps) * 2 < sum(part for _, part in gaps):
            return False
        if gaps and all(gap >= part for gap, part in gaps):
            return True
        example = next(
            f.subclass
            for figures in years.values()
            for f in figures
            if f.subclass not in ("milk", "yeld")
        )
        answer = self.found.ask(
            f"answers.{column}-parts",
            f"Are {quoted(example)} already among the {name}?",
            {"included": "Yes", "extra": "No, add them"},
        )
        return answer == "extra"

    def _totals(self, rows: dict[int, dict[str, int]], kind: str) -> None:
        """Drops totals that only repeat their classes, as a spreadsheet's formula does."""
        total = f"{kind}_total"
        given = {year: row for year, row in rows.items() if total in row}
        sources = (f.field for year in given for f in self.figures[year][total])
        if not all(field and field.heading.lower() == total for field in sources):
            by_class = all(any(f"{kind}_{k}" in row for row in rows.values()) for k in KINDS)
            differ = [year for year, row in given.items() if row[total] != _classes(row, kind)]
            for year, row in given.items():
                partial = any(f"{kind}_{k}" not in row for k in KINDS)
                if by_class and year not in differ and (partial or not differ):
                    del row[total]
            if wrong := [y for y in differ if all(f"{kind}_{k}" in rows[y] for k in KINDS)]:
                self.found.warn(
                    "total_differs",
                    f"The {kind}'s total is not the sum of its classes in {spans(wrong)}",
                )
        for row in rows.values() if kind == "cull" else ():
            if row.get("cull_unclassified"):
                row[total] = max(row.get(total, 0), _classes(row, kind))
            row.pop("cull_unclassified", None)


def _classes(row: dict[str, int], kind: str) -> int:
    return sum(row.get(f"{kind}_{name}", 0) for name in (*KINDS, "unclassified"))
