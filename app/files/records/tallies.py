"""The figures in a table of counts or culls, wide or long."""

import re

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import CELLS, Meaning, fold, is_not_known, is_summary, meaning
from app.files.cells.years import When, when
from app.files.columns.roles import TALLIES, Field, Layout, tidy_name
from app.files.findings import Findings, capital
from app.files.formats import tidy
from app.files.records.assemble import Figure, Ledger
from app.files.records.dating import Dates
from app.files.records.numbers import whole_number
from app.files.tables.finding import is_figure
from simcore.errors import quoted

_KINDS = {"counts": "Counts", "culls": "Culls"}
_CLASSES = {
    "stags": "Stags",
    "hinds": "Hinds",
    "calves": "Calves",
    "unclassified": "Unclassified",
    "total": "All deer",
}
_LAST_SPRING_MONTH, _LAST_SUMMER_MONTH = 6, 9


class Tallies:
    """Reads one table into the ledger. `kind_field` is where to ask what it holds."""

    def __init__(self, layout: Layout, found: Findings, ledger: Ledger, kind_field: str) -> None:
        self.layout, self.table, self.found, self.ledger = layout, layout.table, found, ledger
        self.kind_field = kind_field
        self.asked_kind = False
        self.dates = Dates(layout, found)
        self.numbers = layout.having(*TALLIES, "aged", "number")
        self.labels = layout.having("class", "age", "fate")
        self.parts = layout.having("part")
        self.kinds: dict[int, str | None] = {}
        counts, culls = (
            [f.at for f in self.numbers if f.role.startswith(k)] for k in ("count", "cull")
        )
        self.paired = bool(counts and culls) and any(
            any(cells[at] for at in counts) and any(cells[at] for at in culls)
            for _, cells in self.table.rows
        )
        """Whether a row holds a count and the cull after it, so that its date is the count's."""

    def read(self, rows: list[Line]) -> None:
        repeats = bool(
            self.labels or self.parts or self.layout.having("estate", "species", "month")
        )
        carried = [*self.dates.fields[:1], *self.layout.having("class")[:-1]]
        if self.layout.having("class") and not self.layout.having("number"):
            carried += self.layout.having("class")[-1:]
        carried += [
            f for f in self.layout.having("class") if all(meaning(v).kind for v in f.values)
        ]
        above: list[str] | None = None
        for at, (number, cells) in enumerate(rows):
            texts = [cells[field.at] for field in self.numbers]
            if repeats and above and any(texts):
                cells = list(cells)
                for field in carried:
                    cells[field.at] = cells[field.at] or above[field.at]
            own, date = self.dates.of(cells)
            if meaning(self.dates.text(cells)).has("planned"):
                self.found.leave_out("A plan, and not a record", [self.table.place(number)])
            elif own and (
                self.dates.fields or not is_summary(cells[0]) or self.labels or self.parts
            ):
                above = cells
                self._row(number, cells, own, date)
            elif reason := self._why_not(cells, rows[:at] if at >= len(rows) - 5 else []):
                self.found.leave_out(reason, [self.table.place(number)])
            else:
                field, text = self.dates.fields[0], self.dates.text(cells)
                cause = (
                    f"{quoted(text)} is not a year, such as 2024"
                    if text
                    else "This row has no year"
                )
                self.found.fault(f"{capital(self.table.cell(number, field.at))}: {cause}")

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
        label = " ".join(self._label(field, cells[field.at]) for field in self.labels).strip()
        said = meaning(label)
        if said.has("other", "dead", "average", "weight") or "ignore" in said.words:
            self.found.leave_out("Neither a count nor a cull", [place])
            return
        part = " ".join(cells[field.at] for field in self.parts)
        if meaning(part).has("average"):
            self.found.leave_out("A total or an average", [place])
            return
        values = [
            (field, value)
            for field in self.numbers
            if (text := cells[field.at])
            and (
                value := whole_number(
                    text, self.table.cell(number, field.at), self.found, self.table.sheet.dots_group
                )
            )
            is not None
        ]
        kinds = {field.at: self._kind(field, said) for field, _ in values}
        if not values and all(tidy_name(field.heading) for field in self.numbers):
            self.ledger.blank_years.add(own.year)
        for field, value in values:
            if (kind := kinds[field.at]) is None:
                continue
            name, subclass = self._class(field, said)
            follows_count = self.paired or "count" in kinds.values()
            year = own.year if follows_count else own.season
            if kind == "count":
                year = self._count_year(number, cells, field, own, date)
            elif date and not follows_count:
                self.ledger.dated.add((year, place))
            figure = Figure(value, place, number, id(self.table), fold(part), subclass, field)
            self.ledger.add(year, f"{kind}_{name}", figure)

    def _label(self, field: Field, text: str) -> str:
        said = meaning(text)
        if field.role == "age":
            return "calf" if text == "0" else f"{text} grown" if is_figure(text) else text
        for name in ("male", "female", "stags", "hinds", "calves"):
            if fold(text) in CELLS[name]:
                return name
        known = said.animals not in (None, "mixed") or (
            said.tags and not said.rest and not said.has("mixed")
        )
        only_an_age = said.has("grown", "yearling") and said.animals in (None, "mixed")
        if only_an_age and len(self.labels) == 1 and not any(f.said.animals for f in self.numbers):
            known = bool(self.layout.animals)
        if not fold(text) or known or said.has("other", "dead", "average"):
            return text
        options = _CLASSES | {
            "count": "A count",
            "cull": "A cull",
            "ignore": "Leave these rows out",
        }
        return (
            self.found.ask(f"words.{fold(text)}", f"What does {quoted(text)} mean?", options)
            or "ignore"
        )

    def _class(self, field: Field, label: Meaning) -> tuple[str, str]:
        """Its class, and the words that make it only a part of that class."""
        if field.role == "aged":
            name = tidy_name(field.heading) or ""
            if not tidy.AGED.fullmatch(name):
                self.found.fault(f"{quoted(field.heading)} is not a heading like cull_stags_aged_6")
            return name.removeprefix("cull_"), ""
        name = field.role.removeprefix("count_").removeprefix("cull_")
        said = field.said
        if name in ("number", "total"):
            said = label
            whole_herd = name == "total" and said.animals is None and field.said.has("total")
            name = said.animals or (None if whole_herd else self.layout.animals) or "total"
            if name == "mixed":
                self.found.fault(f"{quoted(' '.join(said.words))} is not one class of deer")
        elif label.has("grown", "yearling", "calves"):
            said = meaning(" ".join((*said.words, *label.words)))
            name = "calves" if label.has("calves") else name
        if name.endswith("_hinds"):
            return "hinds", name.removesuffix("_hinds")
        if name == "hinds" and said.has("milk") != said.has("yeld"):
            return name, "milk" if said.has("milk") else "yeld"
        sexed = name == "calves" and said.has("stags", "hinds", "male", "female")
        aged = any(word.isdecimal() and len(word) < 3 for word in said.rest)
        if sexed or aged or said.has("grown", "yearling") or (field.chosen and said.strange):
            return name, " ".join(said.words)
        return name, ""

    def _kind(self, field: Field, label: Meaning) -> str | None:
        if field.role == "aged":
            return "cull"
        own = field.role.partition("_")[0] if field.role.startswith(("count_", "cull_")) else None
        # In a long table, a column headed "Count" may mean no more than "how many".
        vague = field.said.words == ("count",) and self.labels and len(self.numbers) == 1
        if vague and not field.chosen:
            own = None
        if kind := own or label.kind:
            return kind
        if field.at not in self.kinds:
            self.kinds[field.at] = (
                self._by_other_columns(field) or self.layout.kind or self._asked()
            )
        return self.kinds[field.at]

    def _by_other_columns(self, field: Field) -> str | None:
        roles = {each.role for each in self.numbers}
        bare = self.layout.having("stags", "hinds", "calves", "unclassified")
        plain = [each for each in bare if not self._class(each, meaning(""))[1]]
        bare = [each for each in bare if each in plain or all(each.role != p.role for p in plain)]
        before = [f for f in self.numbers if f.at < field.at and f.role != "total"]
        said_before = before and before[-1].role.endswith(f"_{field.role}")
        if before and (field.role == "total" or (said_before and field not in plain)):
            return self._kind(before[-1], meaning(""))
        for kind, other in (("count", "cull"), ("cull", "count")):
            if any(f"{kind}_{each.role}" in roles for each in plain):
                of_other = {role for role in roles if role.startswith(other)}
                if of_other != {f"{other}_total"}:
                    return None if of_other else other
        for total in self.layout.having("count_total", "cull_total"):
            rows = [
                [int(cells[each.at]) for each in (total, *bare)]
                for _, cells in self.table.rows[:500]
                if all(
                    cells[each.at].isdecimal() and len(cells[each.at]) < 12
                    for each in (total, *bare)
                )
            ]
            if (
                bare
                and rows
                and sum(abs(row[0] - sum(row[1:])) <= 2 for row in rows) > 0.8 * len(rows)
            ):
                return total.role.removesuffix("_total")
        return None

    def _asked(self) -> str | None:
        self.asked_kind = True
        first = self.table.place(self.table.rows[0][0])
        answer = self.found.ask(
            self.kind_field, f"Are the numbers from {first} counts or culls?", _KINDS
        )
        return answer and answer.removesuffix("s")

    def _count_year(
        self, number: int, cells: list[str], field: Field, own: When, date: When | None
    ) -> int:
        """Also notes the count's timing and its error."""
        year = date.year if date and own.is_season and date.season == own.year else own.year
        words = [cells[f.at] for f in (*self.layout.having("class"), *self.dates.fields)]
        said = meaning(" ".join([field.heading, *words]))
        if not said.has("spring", "summer", "autumn"):
            said = next(
                (t for t in self.layout.titles if t.kind == "count" and len(t.strange) < 3), said
            )
        month = (date and date.month) or 0
        timing = "summer" if said.has("summer") or month > _LAST_SPRING_MONTH else None
        if month > _LAST_SUMMER_MONTH or (said.has("autumn") and not month):
            answer = self.found.ask(
                "answers.late-counts",
                f"The count in {self.table.place(number)} was made late in the year. Were "
                f"such counts made before or after the cull?",
                {
                    "before": "Before: take them as summer counts",
                    "after": "After: take them as the next spring's",
                },
            )
            if answer == "after":
                year, timing = (date.year if date else year) + 1, None
        details = {"timing": timing} if timing else {}
        for each in self.layout.having("timing", "count_cv"):
            if not is_not_known(cells[each.at]):
                details[each.role] = cells[each.at]
        self.ledger.details[year, self.table.place(number)] = details
        return year
