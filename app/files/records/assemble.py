"""From the ledger's figures to records."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from app.files.cells.vocabulary import meaning
from app.files.findings import capital
from app.files.formats import tidy
from app.files.formats.fields import parse_cells
from app.files.records.ledger import ROUNDING, Figure, Ledger, Series
from simcore import Count, Cull, InputError, Records
from simcore.classes import KINDS
from simcore.errors import faults, quoted
from simcore.observations import OBSERVATIONS
from simcore.text.numbers import spans

Numbers = dict[str, float]
_STATUS = ("milk", "yeld")
_TOTALS = {
    "unclassified": "It includes deer that were not classified",
    "other": "It includes something else: leave it out",
}


def assemble(ledger: Ledger, antlerless_unclassified: bool) -> Records | None:
    """`antlerless_unclassified` is whether a note says that those are hinds and calves."""
    found = ledger.found
    ledger.settle()
    if found.stuck:
        return None
    by_series: dict[Series, dict[int, dict[str, list[Figure]]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for year, columns in sorted(ledger.figures.items()):
        for (series, name), figures in columns.items():
            if figures:
                by_series[series][year][name] = figures
    made: list[Any] = []
    for series, years in by_series.items():
        made += _Series(ledger, series, years).records(antlerless_unclassified)
    counts = _each_years_own([each for each in made if isinstance(each, Count)])
    further = [each for each in made if not isinstance(each, Cull) and each not in counts]
    further = [each for each in further if not _repeats(each, counts)]
    if not made and not ledger.observations and not found.stuck:
        found.fault(". ".join(["There are no records in it", *ledger.unusable]))
    last = max((each.year for each in (*made, *ledger.observations)), default=0)
    try:
        records = Records.model_validate(
            {
                "counts": counts,
                "culls": [each for each in made if isinstance(each, Cull)],
                "observations": [
                    {"kind": o.kind} | o.model_dump() for o in (*further, *ledger.observations)
                ],
                "through": max((year for year in ledger.blank_years if year > last), default=None),
            }
        )
    except ValidationError as error:
        found.fault(faults(error)[0].message)
        return None
    return None if found.stuck else records


def _each_years_own(counts: list[Count]) -> list[Count]:
    """A spring one if there is one, and then one that says how it was made."""
    ranked = sorted(counts, key=lambda count: (count.timing != "spring", count.method is None))
    return sorted({count.year: count for count in reversed(ranked)}.values(), key=lambda c: c.year)


def _repeats(record: Any, counts: list[Count]) -> bool:
    return isinstance(record, Count) and any(
        record == count.model_copy(update={"method": None}) for count in counts
    )


class _Series:
    def __init__(
        self, ledger: Ledger, series: Series, years: dict[int, dict[str, list[Figure]]]
    ) -> None:
        self.ledger, self.found, self.series, self.years = ledger, ledger.found, series, years
        self.kind = series.kind
        self.rows: dict[int, Numbers] = {year: {} for year in years}

    def records(self, antlerless_unclassified: bool) -> list[Any]:
        self._add_up()
        self._drop_repeated_totals()
        made = []
        for year, row in self.rows.items():
            cells = self._details(year) | self._fields(year, row, antlerless_unclassified)
            if self.kind == "index" and not row.get("effort"):
                self._leave_out(year, "Sightings need their effort, such as hours or outings")
                continue
            try:
                made += [self._record(year, cells)]
            except (InputError, ValidationError) as error:
                for fault in faults(error):
                    if self.kind == "sample":
                        self._leave_out(year, fault.message)
                    else:
                        self.found.fault(f"{self._source(year, fault.field)}: {fault.message}")
        return [each for each in made if each]

    def _leave_out(self, year: int, reason: str) -> None:
        places = {f.place: None for figures in self.years[year].values() for f in figures}
        self.ledger.unusable[reason] = None
        self.found.leave_out(reason, places)
        self.found.warn("record_not_used", f"{reason}, so some were not used")

    def _record(self, year: int, cells: dict[str, str]) -> Any:
        if self.kind in ("count", "cull"):
            named = {n if n == "timing" else f"{self.kind}_{n}": text for n, text in cells.items()}
            return tidy.parse_row(named | {"year": str(year)})[1 + (self.kind == "cull")]
        if self.kind == "index" and cells.keys() <= {"effort", "timing"}:
            cells["total"] = "0"
        kind = OBSERVATIONS[self.kind]
        return kind.model_validate(parse_cells(kind, cells) | {"year": year})

    def _details(self, year: int) -> dict[str, str]:
        """What every row of the record agrees on."""
        given = defaultdict(set)
        for place in {f.place for figures in self.years[year].values() for f in figures}:
            for name, text in self.ledger.details.get((year, self.series, place), {}).items():
                given[name].add(text)
        own = {"timing": self.series.timing, "method": self.series.method}
        if (self.kind, self.series.timing) == (
            "count",
            "spring",
        ):  # Unless said, an import keeps it.
            own["timing"] = "spring" if given.pop("timing", None) else None
        if self.kind == "cull" and year in self.ledger.unfinished and year == max(self.years):
            own["complete"] = "false"
        agreed = {name: texts.pop() for name, texts in given.items() if len(texts) == 1}
        return agreed | {name: text for name, text in own.items() if text}

    def _fields(self, year: int, row: Numbers, antlerless_unclassified: bool) -> dict[str, str]:
        """Only a count has a place for deer that were not classified. Others have their total."""
        row, more = dict(row), {}
        together = row.pop("antlerless", None)
        sorted_out = row.get("hinds", 0) + row.get("calves", 0)
        if together is not None and not self._are_besides(year, together, sorted_out):
            together = None if {"hinds", "calves"} <= row.keys() else max(together - sorted_out, 0)
        if self.kind == "count":
            if together or (row.get("unclassified") and antlerless_unclassified):
                more["unclassified_are"] = "hinds_and_calves"
            row |= {"unclassified": row.get("unclassified", 0) + together} if together else {}
        elif rest := row.pop("unclassified", 0) + (together or 0):
            if together and "stags" not in row and "total" not in row:
                self._leave_out(year, "Hinds and calves together need that year's stags too")
            else:
                row["total"] = max(row.get("total", 0), _classes(row) + rest)
        return {name: f"{value:.15g}" for name, value in row.items()} | more

    def _are_besides(self, year: int, together: float, sorted_out: float) -> bool:
        """Whether those given together are other deer than the hinds and calves beside them."""
        fields = (f.field for f in self.years[year]["antlerless"])
        unclassified = any(field and field.said.has("unclassified") for field in fields)
        return unclassified or together < sorted_out

    def _source(self, year: int, column: str) -> str:
        own = self.years[year].get(column.removeprefix(f"{self.kind}_"))
        figure = (own or next(iter(self.years[year].values())))[0]
        heading = figure.field.heading if own and figure.field else column
        return f"{capital(figure.place)}, {quoted(heading)}"

    def _add_up(self) -> None:
        subclasses: dict[str, dict[int, list[Figure]]] = defaultdict(dict)
        for year, columns in self.years.items():
            for name, figures in columns.items():
                figures = _along_one_axis(figures)
                if plain := [f.value for f in figures if not f.subclass]:
                    self.rows[year][name] = sum(plain)
                if some := [f for f in figures if f.subclass]:
                    subclasses[name][year] = some
                for status in _STATUS if (self.kind, name) == ("cull", "hinds") else ():
                    if own := [f.value for f in figures if f.subclass.split()[:1] == [status]]:
                        self.rows[year][f"{status}_hinds"] = sum(own)
        for name, years in subclasses.items():
            extra = self._are_extra(name, years)
            for year, figures in years.items():
                if name not in self.rows[year]:
                    self.rows[year][name] = sum(f.value for f in figures)
                elif extra:
                    self.rows[year][name] += _besides(figures)
                if len(figures) > 1 and any(meaning(f.subclass).has("portion") for f in figures):
                    self.found.warn(
                        "parts_added", "The parts of each class were added together", True
                    )

    def _are_extra(self, name: str, years: dict[int, list[Figure]]) -> bool:
        """Whether "Yearling stags", say, are on top of "Stags" and not among them."""
        rows = self.rows
        both = {year: _besides(figures) for year, figures in years.items() if name in rows[year]}
        headed = (f.field for year in both for f in self.years[year][name] if not f.subclass)
        if not any(both.values()) or any(field and field.said.has("total") for field in headed):
            return False
        if all(rows[year][name] == part for year, part in both.items()):
            return False
        gaps = [
            (rows[year]["total"] - _classes(rows[year]), part)
            for year, part in both.items()
            if "total" in rows[year] and part and name != "total"
        ]
        if gaps and sum(abs(gap) for gap, _ in gaps) * 2 < sum(part for _, part in gaps):
            return False
        if gaps and all(gap >= part for gap, part in gaps):
            return True
        example = next(f.subclass for figures in years.values() for f in figures if _besides([f]))
        key = f"answers.{self.kind}_{name}-parts"
        # One answer serves every class, unless this one has its own.
        others = (f"answers.{self.kind}_{kind}-parts" for kind in KINDS)
        key = key if self.found.given(key) else next(filter(self.found.knows, others), key)
        text = f"Are {quoted(example)} already among the {name}?"
        return self.found.ask(key, text, {"included": "Yes", "extra": "No, add them"}) == "extra"

    def _drop_repeated_totals(self) -> None:
        """Those that only repeat their classes, as a spreadsheet's formula does."""
        given = {year: row for year, row in self.rows.items() if "total" in row}
        sources = (f.field for year in given for f in self.years[year]["total"])
        if all(field and field.heading.lower() == f"{self.kind}_total" for field in sources):
            return
        by_class = all(any(kind in row for row in self.rows.values()) for kind in KINDS)
        differ = [year for year, row in given.items() if row["total"] != _classes(row)]
        for year, row in given.items():
            if by_class and year not in differ and (not differ or not row.keys() >= set(KINDS)):
                del row["total"]
        if wrong := [year for year in differ if self.rows[year].keys() >= set(KINDS)]:
            message = f"The {self.kind}'s total is not the sum of its classes in {spans(wrong)}"
            far = [y for y in wrong if given[y]["total"] > _classes(given[y]) + ROUNDING]
            if len(far) < max(2, 0.7 * len(given)):
                self.found.warn("total_differs", message)
            elif (
                self.found.ask(f"answers.{self.kind}-total", f"{message}. Why?", _TOTALS) == "other"
            ):
                for year in wrong:
                    del given[year]["total"]


def _along_one_axis(figures: list[Figure]) -> list[Figure]:
    """A class that is split both by age and by season is whole in either. The ages stand for it."""
    said = {figure: meaning(figure.subclass) for figure in figures}
    by_age = [f for f in figures if f.subclass and not said[f].has("portion")]
    portions = [
        f for f in figures if said[f].has("portion") and not said[f].has("grown", "yearling")
    ]
    if len(by_age) < 2 or not portions or not all(f.subclass for f in figures):
        return figures
    return [
        replace(by_age[0], value=sum(f.value for f in by_age), subclass=""),
        *(f for f in figures if f not in by_age),
    ]


def _besides(figures: list[Figure]) -> float:
    """Those that could be on top of their class."""
    return sum(
        f.value
        for f in figures
        if f.subclass not in _STATUS and not meaning(f.subclass).has("among")
    )


def _classes(row: Numbers) -> float:
    together = max(row.get("antlerless", 0) - row.get("hinds", 0) - row.get("calves", 0), 0)
    return together + sum(row.get(name, 0) for name in (*KINDS, "unclassified"))
