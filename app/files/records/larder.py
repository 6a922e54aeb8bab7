"""Larder books: one row a carcass, totalled by season."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import CELLS, fold, is_not_known, is_summary, meaning
from app.files.columns.roles import Field, Layout
from app.files.findings import Findings, capital
from app.files.records.assemble import Figure, Ledger
from app.files.records.dating import Dates
from app.files.records.numbers import whole_number
from simcore.base.limits import MAX_AGE
from simcore.classes import KINDS
from simcore.errors import quoted

_AGE = re.compile(
    r"(?:c\.? ?|~)?(<)? ?(\d{1,3}(?:[.,]\d+)?) ?½? "
    r"?(y|yrs?|years?|år|j|jahre?|m|mo|mths?|months?)?\.?",
    re.I,
)
_ROUGH_AGE = re.compile(r"[>≥]? ?[1-9]\d? ?(\+|\?|[-–/] ?\d+)?( ?[^\W\d]+)?")
_WEIGHT = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?(kgs?|lbs?|st)?(?: ?(\d{1,2}) ?(?:lbs?)?)?", re.I)
_KG_IN = {"kg": 1.0, "lb": 0.45359237, "st": 6.35029318}
_MEANINGS = {
    "male": "Male",
    "female": "Female",
    "calves": "A calf",
    "yearling": "A yearling",
    "adult": "An adult",
    "unknown": "It says nothing of sex or age",
    "ignore": "Leave these rows out",
}
_UNSEXED = "Its sex is not known"
_SHORT = "Carcasses with no date or no sex were left out, so the cull was larger than is shown"
_FATES = {"cull": "Shot", "ignore": "Not shot: leave these rows out"}


@dataclass(frozen=True)
class Carcass:
    kind: str
    age: int | None = None
    status: str | None = None


class Larder:
    """The carcasses of every larder book in a file."""

    def __init__(self, found: Findings) -> None:
        self.found = found
        self.shot: dict[int, Counter[Carcass]] = defaultdict(Counter)
        self.weights: dict[Carcass, list[float]] = defaultdict(list)
        self.books: list[str] = []
        self.unsexed = False

    def read(self, layout: Layout, rows: list[Line]) -> None:
        table, found = layout.table, self.found
        dates = Dates(layout, found)
        telling = layout.having("class", "age", "age_months", "status", "fate", "species")
        weight, quantity, tag = (
            next(iter(layout.having(r)), None) for r in ("weight", "number", "tag")
        )
        carcass_of = cache(lambda texts: self._carcass(layout, telling, texts))
        kg_of = cache(lambda text: _kg(text, weight))
        ats = [field.at for field in telling]
        tags: set[tuple[str, int]] = set()
        self.books += [table.sheet.name] if rows else []
        for number, cells in rows:
            own, _ = dates.of(cells)
            if own is None:
                self._undated(layout, dates, number, cells)
                continue
            carcass = carcass_of(tuple([cells[at] for at in ats]))
            if isinstance(carcass, str):
                found.leave_out(carcass, [table.place(number)])
                if carcass == _UNSEXED:
                    self.unsexed = True
                    found.warn("cull_short", _SHORT)
                continue
            many: int | None = 1
            if quantity and cells[quantity.at] not in ("", "1"):
                many = whole_number(
                    cells[quantity.at], table.cell(number, quantity.at), found, False
                )
            self.shot[own.season][carcass] += 1 if many is None else many
            if weight and many == 1 and (kg := kg_of(cells[weight.at])):
                self.weights[carcass].append(kg)
            if tag and cells[tag.at]:
                if (key := (cells[tag.at], own.season)) in tags:
                    message = (
                        f"The tag {quoted(key[0])} is there twice in a season. Every row was "
                        f"counted"
                    )
                    found.warn("tag_twice", message, once=True)
                tags.add(key)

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

    def _carcass(
        self, layout: Layout, fields: list[Field], texts: tuple[str, ...]
    ) -> Carcass | str:
        """What a row's words and ages come to, or the reason to leave it out."""
        tags: set[str] = set()
        strange: list[tuple[Field, str]] = []
        ages: list[int | str] = []
        for field, text in zip(fields, texts, strict=True):
            if field.role == "status":
                tags |= _status(field, text)
            elif field.role == "species":
                tags |= meaning(text).tags if meaning(text).species else set()
            elif is_not_known(text):
                continue
            elif field.role == "fate":
                said = meaning(text)
                if said.has("dead") or (
                    said.kind != "cull" and self._ask(field, text, _FATES) != "cull"
                ):
                    return "It was not shot"
            elif field.role != "class" and (age := _age(text, field)) is not None:
                ages.append(age)
            elif known := _tags(text):
                tags |= known
            else:
                strange.append((field, text))
        years = next((age for age in ages if isinstance(age, int)), None)
        for field, text in strange:
            calf = "calves" in tags or years == 0
            sexed = tags & {"stags", "hinds", "male", "female"}
            settled = calf or (sexed and (ages or tags & {"stags", "hinds"}))
            if not settled or fold(text) in map(fold, self.found.choices.words):
                answer = self._ask(field, text, _MEANINGS)
                if answer in (None, "ignore"):
                    return f"It is marked {quoted(text)}"
                tags |= _tags(answer or "")
            elif not calf and not ages:
                message = f"{quoted(text)} is not a word that is known, and was not taken as a calf"
                self.found.warn("word_not_known", message, once=True)
        if tags & {"dead", "count"}:
            return "It was not shot"
        if "calves" in tags or years == 0:
            return Carcass("calves", 0)
        male, female = tags & {"stags", "male"}, tags & {"hinds", "female", "milk", "yeld"}
        kind = "stags" if male else "hinds" if female else layout.animals
        if not kind or (male and tags & {"hinds", "female"}):
            return _UNSEXED
        if kind != "calves" and not (
            ages or tags & {"stags", "hinds", "grown", "yearling", "milk", "yeld"} or layout.animals
        ):
            self.found.warn(
                "no_age",
                "Males and females with no age were taken as stags and hinds, not as calves",
            )
        status = (
            next(iter(tags & {"milk", "yeld"}))
            if kind == "hinds" and len(tags & {"milk", "yeld"}) == 1
            else None
        )
        return Carcass(kind, years or (1 if "yearling" in tags else None), status)

    def _ask(self, field: Field, text: str, options: dict[str, str]) -> str | None:
        question = f"What does {quoted(text)} mean under {quoted(field.heading)}?"
        return self.found.ask(f"words.{fold(text)}", question, options)

    def enter(self, ledger: Ledger) -> None:
        if self.unsexed and all(c.kind == "calves" for each in self.shot.values() for c in each):
            self.found.fault("No carcass has a sex, so stags cannot be told from hinds")
        if len(set(self.books)) > 1:
            self.found.warn("books_added", "The carcasses on all the sheets were added together")
        for year, carcasses in self.shot.items():
            row = Counter({f"cull_{kind}": 0 for kind in KINDS})
            for carcass, many in carcasses.items():
                row[f"cull_{carcass.kind}"] += many
                if carcass.age and carcass.kind != "calves":
                    row[f"cull_{carcass.kind}_aged_{carcass.age}"] += many
                if carcass.status:
                    row[f"cull_{carcass.status}_hinds"] += many
            for column, many in row.items():
                ledger.add(year, column, Figure(many, "the larder book"))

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


def _tags(text: str) -> set[str]:
    for name in ("male", "female", "stags", "hinds", "calves"):
        if fold(text) in CELLS[name]:
            return {name}
    telling = {"stags", "hinds", "calves", "male", "female", "milk", "yeld", "yearling", "grown"}
    return set(meaning(text).tags & (telling | {"unclassified", "dead", "count", "cull"}))


def _status(field: Field, text: str) -> set[str]:
    """Milk or yeld, in words, as initials under "Milk/yeld", or as yes or no under one of them."""
    named, word = field.said.tags & {"milk", "yeld"}, fold(text)
    if len(named) == 1 and word in CELLS["yes"] | CELLS["no"]:
        return set(named) if word in CELLS["yes"] else {"milk", "yeld"} - named
    initials = {"m": {"milk"}, "y": {"yeld"}}
    return initials.get(word) or set(meaning(text).tags & {"milk", "yeld"})


def _age(text: str, field: Field) -> int | str | None:
    """Whole years; or "grown" for such as "8+", which is no calf but has no one age."""
    if exact := _AGE.fullmatch(text):
        age = float(exact[2].replace(",", "."))
        if field.role == "age_months" or (exact[3] or "").lower().startswith("m"):
            age /= 12
        if exact[1]:
            return 0 if age <= 1 else "grown"
        return int(age) if age <= MAX_AGE else "grown"
    if text == "½":
        return 0
    return "grown" if field.role == "age" and _ROUGH_AGE.fullmatch(text) else None


def _kg(text: str, field: Field | None) -> float | None:
    if not field or not (weight := _WEIGHT.fullmatch(text)):
        return None
    unit = "st" if field.said.has("stones") else "lb" if field.said.has("pounds") else "kg"
    unit = (weight[2] or unit).lower()[:2]
    return float(weight[1].replace(",", ".")) * _KG_IN[unit] + int(weight[3] or 0) * _KG_IN["lb"]
