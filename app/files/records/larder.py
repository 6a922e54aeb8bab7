"""Larder books: one row a carcass, totalled by season."""

import re
from collections import Counter, defaultdict
from functools import cache, partial
from statistics import median

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import CELLS, fold, is_not_known, is_summary, meaning
from app.files.columns.reconcile import is_tick
from app.files.columns.roles import Field, Layout
from app.files.findings import Findings, capital
from app.files.reading import BookRow
from app.files.records.book_rows import BookRows
from app.files.records.carcasses import UNSEXED, Carcass, Describer
from app.files.records.dating import Dates
from app.files.records.ledger import Figure, Ledger, Series
from app.files.records.numbers import whole_number
from simcore.classes import KINDS
from simcore.errors import quoted

_WEIGHT = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?(kgs?|lbs?|st)?(?: ?(\d{1,2}) ?(?:lbs?)?)?", re.I)
_KG_IN = {"kg": 1.0, "lb": 0.45359237, "st": 6.35029318}
_SHORT = "Carcasses with no date or no sex were left out, so the cull was larger than is shown"
_NOT_SHOT = "It was not shot, so it is among the other deaths and not in the cull"
_LAST_MONTH_OF_WINTERS_DEAD = 6
# A calf weighs less than this share of a hind.
_CALF_WEIGHT = 0.7
_MOST_IN_A_ROW = 20


class Larder:
    """The carcasses of every larder book in a file."""

    def __init__(self, found: Findings, keep_rows: bool = False) -> None:
        self.found, self.keep_rows = found, keep_rows
        self.rows: list[BookRow] = []
        self.shot: dict[int, Counter[Carcass]] = defaultdict(Counter)
        self.weights: dict[Carcass, list[float]] = defaultdict(list)
        self.books: list[str] = []
        self.unsexed = False

    def read(self, layout: Layout, rows: list[Line]) -> None:
        table, found = layout.table, self.found
        self._settle_calf_column(layout, rows)
        dates, describer = Dates(layout, found), Describer(layout, found)
        weight, quantity, tag = (
            next(iter(layout.having(r)), None) for r in ("weight", "number", "tag")
        )
        carcass_of, kg_of = cache(describer.carcass), cache(partial(_kg, field=weight))
        remarks = [
            (field.at, cache(partial(describer.remarked, field)))
            for field in layout.having("remark", "", "ignore", "weight")
            if not field.chosen or field.role == "remark"
        ]
        book = BookRows(layout)
        ats = [field.at for field in describer.fields]
        tags: set[tuple[str, int]] = set()
        self.books += [table.sheet.name] if rows else []
        for number, cells in rows:
            own, date = dates.of(cells)
            if own is None:
                self._undated(layout, dates, number, cells)
                continue
            record = None
            for at, remarked in remarks:
                record = record or (remarked(cells[at]) if cells[at] else None)
            carcass, season = carcass_of(tuple([cells[at] for at in ats]), record), own.season
            if isinstance(carcass, str):
                found.leave_out(carcass, [table.place(number)])
                if carcass == UNSEXED:
                    self.unsexed = True
                    found.warn("cull_short", _SHORT)
                continue
            many: int | None = 1
            if quantity and cells[quantity.at] not in ("", "1"):
                many = whole_number(
                    cells[quantity.at], table.cell(number, quantity.at), found, False
                )
            if carcass.record != describer.record:
                found.leave_out(_NOT_SHOT, [table.place(number)])
            if carcass.record == "deaths" and date and date.month:
                season = date.year - (date.month <= _LAST_MONTH_OF_WINTERS_DEAD)
            many = 1 if many is None else many
            self.shot[season][carcass] += many
            kg = kg_of(cells[weight.at]) if weight and many == 1 else None
            if kg and carcass.record == "cull":
                self.weights[carcass].append(kg)
            # A row whose date is of another season than the book says counts only in the totals.
            if self.keep_rows and date and date.season == own.season and many <= _MOST_IN_A_ROW:
                self.rows += filter(None, [book.row(cells, date, carcass, kg)] * many)
            if tag and cells[tag.at]:
                if (key := (cells[tag.at], season)) in tags:
                    message = (
                        f"The tag {quoted(key[0])} is there twice in a season. Every row was "
                        f"counted"
                    )
                    found.warn("tag_twice", message, once=True)
                tags.add(key)

    def _settle_calf_column(self, layout: Layout, rows: list[Line]) -> None:
        """ "Calf?" may ask whether it was one, or whether a hind had one."""
        sexes, weight = layout.having("class"), next(iter(layout.having("weight")), None)
        for field in (
            each for each in layout.having("is_calf") if not (each.chosen or each.said.has("grown"))
        ):
            kg: dict[bool, list[float]] = {True: [], False: []}
            males = False
            for _, cells in rows[:5000]:
                words = [cells[each.at] for each in sexes]
                male = any(
                    fold(w) in CELLS["male"] | CELLS["stags"] or meaning(w).animals == "stags"
                    for w in words
                )
                males |= male and is_tick(cells[field.at])
                if weight and not male and (own := _kg(cells[weight.at], weight)):
                    kg[is_tick(cells[field.at])].append(own)
            named = any(
                meaning(value).has("hinds", "calves") for each in sexes for value in each.values
            )
            if kg[True] and kg[False]:
                calves = males or median(kg[True]) < _CALF_WEIGHT * median(kg[False])
            elif males or named:
                calves = males
            else:
                options = {"is_calf": "It was a calf", "ignore": "She had a calf"}
                text = f"What does a yes under {quoted(field.heading)} mean?"
                calves = self.found.ask(f"columns.{field.key}", text, options) == "is_calf"
            field.role = "is_calf" if calves else "ignore"

    def _undated(self, layout: Layout, dates: Dates, number: int, cells: list[str]) -> None:
        text, table = dates.text(cells), layout.table
        if any(map(is_summary, cells)) and not any(map(str.isdigit, text)):
            self.found.leave_out("A total or an average", [table.place(number)])
        elif sum(map(bool, cells)) == 1 or meaning(text).animals:
            self.found.leave_out("A note", [table.place(number)])
        elif is_not_known(text):
            self.found.leave_out("It has no date", [table.place(number)])
            self.found.warn("cull_short", _SHORT)
        else:
            place = capital(table.cell(number, dates.fields[0].at))
            self.found.fault(f"{place}: {quoted(text)} is not a date or a year")

    def enter(self, ledger: Ledger) -> None:
        if self.unsexed and all(c.kind == "calves" for each in self.shot.values() for c in each):
            self.found.fault("No carcass has a sex, so stags cannot be told from hinds")
        if len(set(self.books)) > 1:
            self.found.warn("books_added", "The carcasses on all the sheets were added together")
        for year, carcasses in self.shot.items():
            rows: dict[str, Counter[str]] = defaultdict(lambda: Counter(dict.fromkeys(KINDS, 0)))
            for carcass, many in carcasses.items():
                row = rows[carcass.record]
                row[carcass.kind.replace("total", "unclassified")] += many
                if carcass.record == "cull" and carcass.age and carcass.kind != "calves":
                    row[f"{carcass.kind}_aged_{carcass.age}"] += many
                if carcass.record == "cull" and carcass.status:
                    row[f"{carcass.status}_hinds"] += many
                if carcass.record == "cull" and carcass.pregnant is not None:
                    row.update(
                        pregnant_hinds=many * carcass.pregnant,
                        barren_hinds=many * (not carcass.pregnant),
                    )
            for record, row in rows.items():
                for name, many in row.items():
                    ledger.add(year, Series(record), name, Figure(many, "the larder book"))

    def mean_kg(self) -> dict[str, dict[int, tuple[float, int]]]:
        groups: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
        for carcass, weights in self.weights.items():
            if carcass.age is not None:
                groups[carcass.kind][carcass.age] += weights
                if carcass.status:
                    groups[f"{carcass.status}_hinds"][carcass.age] += weights
        return {
            name: {age: (round(sum(kg) / len(kg), 2), len(kg)) for age, kg in sorted(ages.items())}
            for name, ages in groups.items()
        }


def _kg(text: str, field: Field | None) -> float | None:
    if not field or not (weight := _WEIGHT.fullmatch(text)):
        return None
    unit = "st" if field.said.has("stones") else "lb" if field.said.has("pounds") else "kg"
    unit = (weight[2] or unit).lower()[:2]
    return float(weight[1].replace(",", ".")) * _KG_IN[unit] + int(weight[3] or 0) * _KG_IN["lb"]
