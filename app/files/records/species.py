"""One species' rows and columns, from a file that may hold several."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import fold, is_not_known, is_summary, meaning
from app.files.columns.roles import TALLIES, Layout
from app.files.findings import Findings
from app.files.records.estates import Part, grouped
from app.files.tables.finding import is_figure


@lru_cache(maxsize=8192)
def _species(name: str) -> str:
    said = meaning(name)
    return said.species if said.species and not said.rest else fold(name)


def _by_species(layout: Layout, rows: list[Line]) -> dict[str, list[Line]]:
    if column := layout.having("species"):
        groups = grouped(layout, rows, column[0].at)
        for stray in [name for name in groups if is_figure(name) and not column[0].is_numeric]:
            groups[""] += groups.pop(stray)
        return groups
    for field in layout.having("class"):
        if any(meaning(value).species for value in set(field.values)):
            groups = defaultdict(list)
            for line in rows:
                groups[meaning(line[1][field.at]).species or ""].append(line)
            return groups
    in_headings = any(field.said.species for field in layout.having(*TALLIES))
    return {"" if in_headings else layout.species or "": rows}


def _column_species(layout: Layout, named: set[str]) -> dict[int, str]:
    """Beside roe, say, plain stags and hinds are red deer."""
    species = {}
    plain = not layout.having("species") and not layout.species
    for field in layout.having(*TALLIES):
        red = {"stag", "stags", "hind", "hinds", "calf", "calves"} & set(field.said.words)
        if field.said.species:
            species[field.at] = field.said.species
        elif (
            red and plain and named and named <= {"Roe deer", "Fallow deer", "Muntjac", "Wild boar"}
        ):
            species[field.at] = "Red deer"
    return species


def one_species(parts: list[Part], found: Findings) -> list[Part] | None:
    """Species are named in a column, in headings or in titles."""
    by_name = [_by_species(layout, rows) for layout, rows in parts]
    every = [n for groups in by_name for n in groups if not is_not_known(n) and not is_summary(n)]
    headed = {f.said.species for each, _ in parts for f in each.having(*TALLIES) if f.said.species}
    columns = [_column_species(layout, headed | set(map(_species, every))) for layout, _ in parts]
    names: dict[str, str] = {}
    for name in (*every, *(name for each in columns for name in each.values())):
        names.setdefault(_species(name), (meaning(name).animals and meaning(name).species) or name)
    chosen = next(iter(names), "")
    wanted = _species(found.choices.species or "")
    if len(names) > 1 or (names and wanted not in ("", chosen)):
        if wanted in names:
            found.choices = found.choices.model_copy(update={"species": names[wanted]})
        answer = found.ask("species", "Which species?", {name: name for name in names.values()})
        if answer is None:
            return None
        chosen = _species(answer)
    kept = []
    for (layout, _), groups, species in zip(parts, by_name, columns, strict=True):
        rows: list[Line] = []
        for name, lines in groups.items():
            unnamed = is_not_known(name)
            if _species(name) == chosen or (unnamed and (len(names) < 2 or len(groups) < 2)):
                rows += lines
            else:
                places = (layout.table.place(number) for number, _ in lines)
                found.leave_out(
                    "No species is named" if unnamed else "Another species", places, len(lines)
                )
        # A total that names no species may be of them all.
        mixed = len(set(species.values())) > 1
        fields = [
            field
            for field in layout.fields
            if species.get(field.at, chosen) == chosen
            and not (mixed and field.role.endswith("total") and field.at not in species)
        ]
        kept.append((replace(layout, fields=fields), sorted(rows, key=lambda line: line[0])))
    return kept
