"""Which kind of record a number belongs to, where its column does not say."""

from app.files.cells.vocabulary import Meaning, meaning
from app.files.columns.doubts import subclass_of
from app.files.columns.roles import FIGURES, RATIOS, Field, Layout
from app.files.findings import Findings

_OPTIONS = {
    "counts": ("count", "Counts"),
    "culls": ("cull", "Culls"),
    "samples": ("sample", "Samples: some of the herd, classified"),
    "sightings": ("index", "Deer seen on outings"),
    "deaths": ("deaths", "Deer found dead"),
    "losses": ("losses", "Other losses, as on roads"),
}
KIND_ANSWERS = tuple(_OPTIONS)
_NOTHING = meaning("")


class Kinds:
    """`question` is where to ask what the table holds."""

    def __init__(self, layout: Layout, found: Findings, question: str) -> None:
        self.layout, self.found, self.question = layout, found, question
        self.numbers = layout.having(*FIGURES)
        self.labels = [meaning(v) for field in layout.having("class") for v in set(field.values)]
        self.inferred: dict[int, str | None] = {}
        self.asked = False

    def of(self, field: Field, label: Meaning) -> str | None:
        if field.role in RATIOS:
            return "sample"
        own = field.record
        # In a long table, a column headed "Count" may mean no more than "how many".
        if field.said.words == ("count",) and self.labels and len(self.numbers) == 1:
            own = own if field.chosen else None
        if label.has("dead") and own in (None, "cull"):
            return label.record
        if kind := own or label.record:
            return kind
        if label.timing and any(each.kind == "cull" for each in self.labels):
            return "count"
        if field.at not in self.inferred:
            self.inferred[field.at] = self._by_neighbours(field) or self.layout.kind or self._ask()
        return self.inferred[field.at]

    def _by_neighbours(self, field: Field) -> str | None:
        roles = {each.role for each in self.numbers}
        bare = self.layout.having("stags", "hinds", "calves", "antlerless", "unclassified")
        plain = [each for each in bare if not subclass_of(each.said, each.name)]
        bare = [each for each in bare if each in plain or all(each.role != p.role for p in plain)]
        before = [
            each
            for each in self.numbers
            if each.at < field.at
            and each.role not in ("total", *RATIOS)
            and not each.said.has("dead")
        ]
        if before and (
            field.role == "total" or (before[-1].name == field.role and field not in plain)
        ):
            return self.of(before[-1], _NOTHING)
        seen = "index" if self.layout.having("effort") and self.layout.having("date") else "count"
        for kind, other in (("count", "cull"), ("cull", seen)):
            if any(f"{kind}_{each.role}" in roles for each in plain):
                of_other = {role for role in roles if role.startswith(other)}
                if of_other != {f"{other}_total"}:
                    return None if of_other else other
        for total in self.layout.having("count_total", "cull_total") if bare else ():
            columns = [each.at for each in (total, *bare)]
            rows = [
                [int(cells[at]) for at in columns]
                for _, cells in self.layout.table.rows[:500]
                if all(cells[at].isdecimal() and len(cells[at]) < 12 for at in columns)
            ]
            if sum(abs(row[0] - sum(row[1:])) <= 2 for row in rows) > 0.8 * len(rows):
                return total.record
        return None

    def _ask(self) -> str | None:
        self.asked, table = True, self.layout.table
        text = f"Are the numbers from {table.place(table.rows[0][0])} counts or culls?"
        options = {answer: label for answer, (_, label) in _OPTIONS.items()}
        answer = self.found.ask(self.question, text, options)
        return _OPTIONS[answer][0] if answer else None
