"""One estate's rows, from a file that may hold many."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import CELLS, fold, is_summary, meaning
from app.files.cells.years import when
from app.files.checks.totals import value_of
from app.files.columns.roles import TALLIES, Layout
from app.files.findings import Findings
from app.files.tables.finding import is_figure

Part = tuple[Layout, list[Line]]
_ALL, _MOST_WHOLES = "all", 3
_KM2_IN = {"km 2": 1.0, "sq km": 1.0, "ha": 0.01, "hectares": 0.01, "acres": 0.00404686}


@lru_cache(maxsize=8192)
def _estate(name: str) -> str:
    return fold(name).removesuffix(" estate").lstrip("0") or name


def grouped(layout: Layout, rows: list[Line], at: int) -> dict[str, list[Line]]:
    """Rows by their name in a column. In a table of tallies, a blank may repeat the name above."""
    groups = defaultdict(list)
    name, carry = "", not layout.is_larder and _named_once(rows, at)
    for line in rows:
        cells = line[1]
        if cells[at] and len(cells) - cells.count("") == 1:
            groups[""].append(line)
            name = cells[at]
            continue
        name = cells[at] or (name if carry else "")
        groups[name].append(line)
    return groups


def _named_once(rows: list[Line], at: int) -> bool:
    """Whether a name is written only at the head of its rows, as in merged cells."""
    names = [cells[at] for _, cells in rows]
    given = [name for name in names if name]
    heading = sum(bool(name) and not below for name, below in pairwise(names))
    return len(set(given)) == len(given) or 2 * heading >= len(given)


@dataclass
class Estates:
    """The estates in a file: named in a column, or by the titles of tables that are alike."""

    layouts: list[Layout]

    @cached_property
    def groups(self) -> list[dict[str, list[Line]] | None]:
        titled = _titled(self.layouts)
        return [
            grouped(layout, layout.table.rows, column[0].at)
            if (column := layout.having("estate"))
            else dict.fromkeys(_owners(layout).values(), layout.table.rows)
            or ({title: layout.table.rows} if title else None)
            for layout, title in zip(self.layouts, titled, strict=True)
        ]

    @cached_property
    def names(self) -> dict[str, str]:
        """Each estate's first spelling, by what its spellings have in common."""
        every = [name for groups in self.groups for name in groups or () if name]
        own = [n for n in every if not _is_subtotal(n)] or every
        return {_estate(name): name for name in dict.fromkeys(own)} | {
            _estate(name): name for name in reversed(own)
        }

    @cached_property
    def areas_km2(self) -> dict[str, float]:
        """By name, where a column gives one area for an estate, and says in what unit."""
        found: dict[str | None, set[float]] = defaultdict(set)
        for layout, groups in zip(self.layouts, self.groups, strict=True):
            for field in layout.fields:
                if km2 := _KM2_IN.get(
                    fold(field.heading).removeprefix("area ").removeprefix("in ")
                ):
                    for name, lines in (groups or {}).items():
                        figures = filter(None, (value_of(cells[field.at]) for _, cells in lines))
                        found[self.names.get(_estate(name))] |= {round(km2 * n, 2) for n in figures}
        return {name: areas.pop() for name, areas in found.items() if name and len(areas) == 1}

    def rows(self, found: Findings) -> list[Part] | None:
        names = list(self.names.values())
        chosen = names[0] if names else ""
        asked = found.choices.estate
        every = {name: None for groups in self.groups for name in groups or () if name}
        wholes = [n for n in every if _estate(n) not in self.names and is_summary(n)][:_MOST_WHOLES]
        if len(names) > 1 or (names and asked and _estate(asked) != _estate(chosen)):
            together = {name: f"{name}: the whole group" for name in wholes}
            together = together or {_ALL: "The whole group: add them together"}
            options = {name: name for name in names} | (together if names[1:] or wholes else {})
            answer = found.ask("estate", "Which estate?", options, together=list(together))
            if answer is None:
                return None
            if (chosen := answer) == _ALL and _ALL not in every:
                return self._added_together(found)
        elif names:
            found.given("estate")
        parts = []
        for layout, groups in zip(self.layouts, self.groups, strict=True):
            if groups is None and len(names) > 1:
                where = layout.table.place(layout.table.rows[0][0])
                found.warn("no_estate", f"The table at {where} names no estate, and was used")
            if groups and chosen in groups and _owners(layout):
                parts.append((_owned_by(layout, chosen), layout.table.rows))
                continue
            rows = [] if groups else layout.table.rows
            for name, lines in (groups or {}).items():
                if _estate(name) == _estate(chosen) or (not name and len(names) < 2):
                    rows = rows + (_unnamed(layout, lines) if chosen in wholes else lines)
                else:
                    reason = "Another estate" if _estate(name) in self.names else "A subtotal"
                    places = (layout.table.place(number) for number, _ in lines)
                    found.leave_out(reason if name else "No estate is named", places, len(lines))
                    if not name and any(sum(map(is_figure, cells)) > 1 for _, cells in lines):
                        where = layout.table.place(lines[0][0])
                        found.warn(
                            "no_estate", f"No estate is named in {where}, so it was left out"
                        )
            parts.append((layout, sorted(rows, key=lambda line: line[0])))
        return parts

    def _added_together(self, found: Findings) -> list[Part]:
        parts: list[Part] = []
        for layout, groups in zip(self.layouts, self.groups, strict=True):
            for name, lines in (groups or {"": layout.table.rows}).items():
                if name and _estate(name) not in self.names:
                    found.leave_out(
                        "A subtotal", (layout.table.place(n) for n, _ in lines), len(lines)
                    )
                    continue
                own = _owned_by(layout, name) if name and _owners(layout) else layout
                parts.append((replace(own, owner=name or "no estate" * bool(groups)), lines))
        return parts


def _unnamed(layout: Layout, lines: list[Line]) -> list[Line]:
    """So that a row of totals, once chosen, is not left out as one."""
    ats = [field.at for field in layout.having("estate")]
    return [(n, ["" if at in ats else cell for at, cell in enumerate(cells)]) for n, cells in lines]


def _is_subtotal(name: str) -> bool:
    said = meaning(name)
    wider = bool(said.words) and said.words[0] in CELLS["wider"] and len(said.strange) == 1
    return wider or (is_summary(name) and len(said.strange) < 2)


def _titled(layouts: list[Layout]) -> list[str | None]:
    """Where tables give the same things for the same years, their titles tell whose they are."""
    tallies = [each for each in layouts if not each.is_larder and not each.having("estate")]
    claims = [(each, _claims(each)) for each in tallies]
    seen: set[object] = set()
    clash = len({_name_in(e.table.titles[0]) for e in tallies if e.table.is_section} - {""}) > 1
    for _, claimed in claims:
        clash = clash or not seen.isdisjoint(claimed)
        seen |= claimed
    for pick in (-1, 0, 1) if clash else ():
        names = {
            id(each): _name_in(each.table.titles[pick % len(each.table.titles)]) for each in tallies
        }
        if len(set(names.values())) > 1 and all(names.values()):
            return [names.get(id(each)) for each in layouts]
    return [None] * len(layouts)


def _claims(layout: Layout) -> set[object]:
    ats = [field.at for field in layout.having("year", "date")]
    years = {w.year for _, cells in layout.table.rows for at in ats if (w := when(cells[at]))}
    what = (layout.animals, layout.species)
    roles = {
        f"{layout.kind}_{f.role}" if "_" not in f.role else f.role
        for f in layout.having(*TALLIES, "number")
    }
    return {
        (year, role, what)
        for year in years
        for role in roles
        if "None" not in role or not layout.having("class")
    }


def _name_in(title: str) -> str:
    """A title less its words for counts and culls, if anything is left that could be a name."""
    words = [
        w for w in title.split() if not meaning(w).kind and fold(w) not in ("", "and", "spring")
    ]
    name = " ".join(words)
    return name if meaning(name).strange or meaning(name).has("total", "estate") else ""


def _owners(layout: Layout) -> dict[int, str]:
    """Whose each column is, where the same headings stand under several names."""
    owners, roles = {}, defaultdict(set)
    for field in layout.having(*TALLIES):
        strange = field.said.strange
        if name := " ".join(
            w for w in field.heading.split() if set(fold(w).split()) & set(strange)
        ):
            owners[field.at] = name
            roles[name].add(field.role)
    alike = all(each == next(iter(roles.values())) and len(each) > 1 for each in roles.values())
    alike &= all(f.at in owners or f.said.has("total") for f in layout.having(*TALLIES))
    return owners if len(roles) > 1 and alike and not layout.having("estate") else {}


def _owned_by(layout: Layout, name: str) -> Layout:
    owners = _owners(layout)
    fields = [
        field
        if field.role not in TALLIES
        else replace(field, heading=field.heading.replace(name, "").strip())
        if owners.get(field.at) == name
        else replace(field, role="ignore", reason="It is not this estate's")
        for field in layout.fields
    ]
    return replace(layout, fields=fields)
