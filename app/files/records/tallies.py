"""The figures in a table of records, wide or long."""

import re
from collections import defaultdict

from app.files.cells.numbers import hours_in
from app.files.cells.sheets import Line
from app.files.cells.vocabulary import CELLS, Meaning, fold, is_not_known, is_summary, meaning
from app.files.cells.years import When, when
from app.files.checks.totals import check_row_of_totals, per_100, value_of
from app.files.columns.doubts import subclass_of
from app.files.columns.roles import CLASSES, FIGURES, RATIOS, Field, Layout, tidy_name
from app.files.findings import Findings, capital
from app.files.formats import tidy
from app.files.records.dating import Dates
from app.files.records.kinds import Kinds
from app.files.records.ledger import Figure, Ledger, Series
from app.files.records.numbers import whole_number
from app.files.records.occasions import Occasions, Row
from app.files.records.tidy_rows import observations_in
from app.files.tables.finding import is_figure
from simcore.errors import quoted

_MEANINGS = CLASSES | {
    "count": "A count",
    "cull": "A cull",
    "record": "An ordinary record",
    "ignore": "Leave these rows out",
}
_PLANNED, _WORKED_OUT = "A plan, and not a record", "Worked out by the model"
_IN_PART = (
    "The {} count is marked {}. It was read as a count of the whole ground: if it was not, delete "
    "it, or enter it as a sample"
)
_DETAILS = (
    "count_cv",
    "count_unclassified_are",
    "cull_complete",
    "cull_pregnant_hinds",
    "cull_barren_hinds",
)


def _brief(remarks: list[str]) -> list[Meaning]:
    """Those that say one thing, as "to date" does and "best season to date" does not."""
    return [said for said in map(meaning, remarks) if not said.rest]


class Tallies:
    """Reads one table into the ledger. `kind_field` is where to ask what it holds."""

    def __init__(self, layout: Layout, found: Findings, ledger: Ledger, kind_field: str) -> None:
        self.layout, self.table, self.found, self.ledger = layout, layout.table, found, ledger
        self.kinds, self.occasions = Kinds(layout, found, kind_field), Occasions(layout, found)
        self.dates = Dates(layout, found)
        self.numbers = layout.having(*FIGURES)
        self.labels = layout.having("class", "age", "fate")
        self.parts = layout.having("part")
        self.sums: dict[int, float] = defaultdict(float)
        counts, others = (
            [f.at for f in self.numbers if f.record and (f.record == "count") == is_count]
            for is_count in (True, False)
        )
        self.paired = any(
            any(cells[at] for at in counts) and any(cells[at] for at in others)
            for _, cells in (self.table.rows if counts and others else ())
        )
        """Whether a row holds a count and the cull after it, so that its date is the count's."""

    def read(self, rows: list[Line]) -> None:
        apart = self.layout.having("estate", "species", "month", "timing", "count_method")
        repeats = bool(self.labels or self.parts or apart)
        classes = self.layout.having("class")
        carried = [
            *self.dates.fields[:1],
            *(classes[:-1] if self.layout.having("number") else classes),
        ]
        carried += [field for field in classes if all(meaning(v).kind for v in field.values)]
        above: list[str] | None = None
        for at, (number, cells) in enumerate(rows):
            texts = [cells[field.at] for field in self.numbers]
            if repeats and above and any(texts):
                cells = list(cells)
                for field in carried:
                    cells[field.at] = cells[field.at] or above[field.at]
            own, date = self.dates.of(cells)
            if self._is_planned(cells):
                self.found.leave_out(_PLANNED, [self.table.place(number)])
            elif own and (
                self.dates.fields or not is_summary(cells[0]) or self.labels or self.parts
            ):
                above = cells
                self._row(number, cells, own, date)
            elif reason := self._why_not(cells, rows[:at] if at >= len(rows) - 5 else []):
                self.found.leave_out(reason, [self.table.place(number)])
                if not repeats and at == len(rows) - 1:
                    check_row_of_totals(self.layout, (number, cells), self.sums, self.found)
            else:
                field, text = self.dates.fields[0], self.dates.text(cells)
                cause = (
                    f"{quoted(text)} is not a year, such as 2024"
                    if text
                    else "This row has no year"
                )
                self.found.fault(f"{capital(self.table.cell(number, field.at))}: {cause}")

    def _is_planned(self, cells: list[str]) -> bool:
        """By its year, or by a remark that says nothing else."""
        remarks = (meaning(cells[field.at]) for field in self.layout.having("remark"))
        return meaning(self.dates.text(cells)).is_planned or any(
            said.is_planned and not (said.rest or said.animals) for said in remarks
        )

    def _why_not(self, cells: list[str], before: list[Line]) -> str | None:
        """Why a row with no year is no loss, if it is none."""
        if any(is_summary(cell) and len(meaning(cell).strange) < 3 for cell in cells):
            return "A total or an average"
        figures = [field.at for field in self.numbers if is_figure(cells[field.at])]
        if all((dated := when(cells[at])) and dated.day for at in figures):
            return "A note"

        def value(text: str) -> int:
            digits = re.sub(r"\D", "", text)
            return int(digits[:15] or 0)

        if len(before) > 1 and all(
            value(cells[at]) == sum(value(row[at]) for _, row in before) for at in figures
        ):
            return "A total or an average"
        return None

    def _row(self, number: int, cells: list[str], own: When, date: When | None) -> None:
        place = self.table.place(number)
        label = meaning(" ".join(self._label(field, cells[field.at]) for field in self.labels))
        part = " ".join(cells[field.at] for field in self.parts)
        if label.has("other", "average", "weight") or "ignore" in label.words:
            self.found.leave_out(
                _PLANNED if label.is_planned else "Neither a count nor a cull", [place]
            )
            return
        if meaning(part).has("average") or meaning(part).is_planned:
            self.found.leave_out(
                _PLANNED if meaning(part).is_planned else "A total or an average", [place]
            )
            return
        if self.layout.having("tidy"):
            self.ledger.observations += observations_in(
                self.layout, (number, cells), own.year, self.found
            )
        values = [
            (field, kind, value)
            for field in self.numbers
            if cells[field.at] and field.role != "tidy"
            if (value := self._value(number, cells, field)) is not None
            if (kind := self.kinds.of(field, label))
        ]
        if not values and all(tidy_name(field.heading) for field in self.numbers):
            self.ledger.blank_years.add(own.year)
        counted = self.paired or any(kind == "count" for _, kind, _ in values)
        row = Row(place, cells, own, date, label, counted)
        for field, kind, value in values:
            self.sums[field.at] += value
            if not self._is_worked_out(field, kind, row):
                self._enter(field, kind, value, row, number, part)
        self._effort(row, number, part, [field for field, kind, _ in values if kind == "index"])

    def _value(self, number: int, cells: list[str], field: Field) -> float | None:
        text, place = cells[field.at], self.table.cell(number, field.at)
        if field.role in (*RATIOS, "effort") or (self.layout.is_model and "." in text):
            if field.role == "effort" and (hours := hours_in(text)) is not None:
                return hours
            if (value := value_of(text)) is None and not is_not_known(text):
                self.found.fault(f"{capital(place)}: {quoted(text)} is not a number")
            if value is None or field.role == "effort":
                return value
            return round(value * per_100(field), 4) if field.role in RATIOS else round(value)
        return whole_number(text, place, self.found, self.table.sheet.dots_group)

    def _is_worked_out(self, field: Field, kind: str, row: Row) -> bool:
        """Of a population model, only the spring herds and the culls can be records."""
        if not self.layout.is_model:
            return False
        self.found.warn(
            "population_model",
            "This is a population model, so only its spring herds and its culls were read. Any of "
            "those may have been worked out or planned, and not counted or shot: delete such years",
        )
        later = any(said.has("summer", "autumn", "ending") for said in (field.said, row.label))
        if kind == "cull" or (kind == "count" and not later):
            return False
        if not self.labels:
            field.reason = _WORKED_OUT
        elif self.found.reason_for.get(row.place) != _WORKED_OUT:
            self.found.leave_out(_WORKED_OUT, [row.place])
        return True

    def _enter(
        self, field: Field, kind: str, value: float, row: Row, number: int, part: str
    ) -> None:
        name, subclass = self._class(field, row.label)
        year, timing, method, dated = self.occasions.of(kind, field, row)
        details = {each.role: row.cells[each.at] for each in self.layout.having(*_DETAILS)}
        details = {
            role.partition("_")[2]: text
            for role, text in details.items()
            if role.startswith(kind) and not is_not_known(text)
        }
        if kind == "count" and any(row.cells[f.at] for f in self.layout.having("timing")):
            details["timing"] = timing or ""
        field.read_as = f"{kind}_{field.name}" if field.role in CLASSES else ""
        if kind == "count" and part:  # Beats that were counted in different ways make one count.
            details["method"], method = method or "", None
        elif kind == "cull" and not row.beside_a_count:
            part = " ".join([part, *(row.cells[f.at] for f in self.layout.having("timing"))])
        said = (field.said, row.label, meaning(self.dates.text(row.cells)))
        remarks = [row.cells[each.at] for each in self.layout.having("remark")]
        for remark in remarks if kind == "count" else ():
            if CELLS["partly"].intersection(fold(remark).split()):
                self.found.warn("count_in_part", _IN_PART.format(year, quoted(remark)))
        if kind == "cull" and any(each.has("unfinished") for each in (*said, *_brief(remarks))):
            self.ledger.unfinished.add(year)
        part = fold(f"{self.layout.portion * (kind != 'count' or bool(self.layout.owner))} {part}")
        figure = Figure(value, row.place, number, id(self.table), part, subclass, field, dated)
        self.ledger.add(year, Series(kind, timing, method), name, figure, details)

    def _effort(self, row: Row, number: int, part: str, seen: list[Field]) -> None:
        """An outing that saw nothing counts too. With no effort given, a dated row is one."""
        outing = row.date and not self.labels
        if not seen and outing:
            seen = [
                f
                for f in self.numbers
                if "index"
                in (f.record, self.kinds.inferred.get(f.at), f.record or self.layout.kind)
            ]
        if not seen:
            return
        column = next(iter(self.layout.having("effort")), None)
        effort = self._value(number, row.cells, column) if column else 1 if outing else None
        if column and row.date and is_not_known(row.cells[column.at]):
            self.found.fault(
                f"{capital(self.table.cell(number, column.at))}: This outing has no effort"
            )
        elif effort is not None:
            year, timing, _, dated = self.occasions.of("index", seen[0], row)
            # In a long table, each class's row repeats the effort.
            place = self.dates.text(row.cells) if self.labels else row.place
            figure = Figure(effort, place, number, id(self.table), fold(part), "", column, dated)
            self.ledger.add_once(year, Series("index", timing), "effort", figure)

    def _label(self, field: Field, text: str) -> str:
        said = meaning(text)
        if field.role == "age":
            unnamed = is_figure(text) or len(text) == 1
            return (
                "calf" if text.lower() in ("0", "c") else f"{text} grown class" if unnamed else text
            )
        for name in ("male", "female", "stags", "hinds", "calves"):
            if fold(text) in CELLS[name]:
                return name
        one_class = said.animals not in (None, "mixed") or said.is_hinds_and_calves
        known = not said.strange and (one_class or (said.tags and not said.has("mixed")))
        only_an_age = said.has("grown", "yearling") and said.animals in (None, "mixed")
        if only_an_age and len(self.labels) == 1 and not any(f.said.animals for f in self.numbers):
            known = bool(self.layout.animals)
        if not fold(text) or known or said.has("other", "surely", "average"):
            return text
        answer = self.found.ask(f"words.{fold(text)}", f"What does {quoted(text)} mean?", _MEANINGS)
        if answer in ("record", "count", "cull"):
            return f"{text} {answer}"
        # Its own words keep it apart from the other rows of its class, so that they are added.
        return f"{answer} 0 {' '.join(said.strange)}" if answer in CLASSES else "ignore"

    def _class(self, field: Field, label: Meaning) -> tuple[str, str]:
        """Its class, and the words that make it only a part of that class."""
        name, said = field.name, field.said
        if name in RATIOS:
            return name, ""
        if name == "aged":
            name = tidy_name(field.heading) or ""
            if not tidy.AGED.fullmatch(name):
                self.found.fault(f"{quoted(field.heading)} is not a heading like cull_stags_aged_6")
            return name.removeprefix("cull_"), ""
        if name.endswith("_hinds"):
            return "hinds", name.removesuffix("_hinds")
        if name in ("number", "total"):
            whole_herd = name == "total" and label.animals is None and said.has("total", "dead")
            name = label.animals or (None if whole_herd else self.layout.animals) or "total"
            if label.is_hinds_and_calves:
                name = "antlerless"
            elif name == "mixed":
                self.found.fault(f"{quoted(' '.join(label.words))} is not one class of deer")
            parts = [subclass_of(label, name), subclass_of(said, field.name)]
        elif label.has("grown", "yearling", "calves"):
            name = "calves" if label.has("calves") else name
            parts = [subclass_of(meaning(" ".join((*said.words, *label.words))), name)]
        else:
            parts = [subclass_of(said, name), " ".join(label.words) * label.has("portion", "dead")]
        own = " ".join(said.words) if field.chosen and said.strange else field.portion
        return name, " ".join(filter(None, [*parts, own]))
