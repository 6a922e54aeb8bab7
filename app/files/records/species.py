"""One species' rows and columns, from a file that may hold several."""

from collections import defaultdict
from copy import copy
from dataclasses import replace
from functools import lru_cache

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import fold, is_not_known, is_summary, meaning
from app.files.columns.roles import TALLIES, Layout
from app.files.findings import Findings
from app.files.records.estates import Part, grouped
from app.files.tables.finding import is_figure

# The words for adults, those for their young, and the species that go by them, the likeliest first.
_FAMILIES = (
    ("stag stags hind hinds", "calf calves", ("Red deer", "Sika")),
    ("bull bulls cow cows", "calf calves", ("Elk", "Moose", "Reindeer")),
    (
        "buck bucks doe does",
        "kid kids fawn fawns",
        ("Roe deer", "Fallow deer", "Muntjac", "White-tailed deer", "Mule deer"),
    ),
)
ByWord = dict[str, str]


@lru_cache(maxsize=8192)
def _species(name: str) -> str:
    said = meaning(name)
    return said.species if said.species and not said.rest else fold(name)


def one_species(parts: list[Part], found: Findings) -> list[Part] | None:
    """Species are named in a column, in headings or in titles, or else by their classes' words."""
    wanted = _species(found.choices.species or found.habits.species or "")
    by_word = _told_by_words([layout for layout, _ in parts], wanted)
    by_name = [_by_species(layout, rows, by_word) for layout, rows in parts]
    every = [n for groups in by_name for n in groups if not is_not_known(n) and not is_summary(n)]
    columns = [_column_species(layout, by_word) for layout, _ in parts]
    names: dict[str, str] = {}
    for name in (*every, *(name for each in columns for name in each.values())):
        names.setdefault(_species(name), (meaning(name).animals and meaning(name).species) or name)
    chosen = next(iter(names), "")
    if len(names) > 1 or (names and found.choices.species and wanted != chosen):
        if wanted in names:
            found.choices = found.choices.model_copy(update={"species": names[wanted]})
        answer = found.ask("species", "Which species?", {name: name for name in names.values()})
        if answer is None:
            return None
        chosen = _species(answer)
    elif names:
        found.given("species")
    found.species = meaning(names.get(chosen, "")).species or None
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
        fields = [copy(field) for field in layout.fields]
        for field in fields:
            if species.get(field.at, chosen) != chosen:
                field.leave_out("Another species")
            elif (
                len(set(species.values())) > 1 and field.name == "total" and field.at not in species
            ):
                field.leave_out("It may be of every species")
        kept.append((replace(layout, fields=fields), sorted(rows, key=lambda line: line[0])))
    return kept


def _told_by_words(layouts: list[Layout], wanted: str) -> ByWord:
    """Stags and bucks are never one species. Beside roe, plain stags and hinds are red deer."""
    said = []
    for layout in (each for each in layouts if not each.having("species")):
        texts = {field.heading for field in layout.having(*TALLIES, "tick")}
        for field in layout.having("class"):
            texts |= {cells[field.at] for _, cells in layout.table.rows}
        said += [(meaning(text), layout.species) for text in texts]
    plain = {word for each, _ in said if not each.species for word in each.words}
    named = {each.species for each, _ in said if each.species}
    named |= {layout.species for layout in layouts if layout.species}
    # "Stags/bucks" heads a column for any species.
    shared = any(
        sum(not set(a.split()).isdisjoint(e.words) for a, *_ in _FAMILIES) > 1 for e, _ in said
    )
    present = [family for family in _FAMILIES if not plain.isdisjoint(family[0].split())]
    beside_another = any(named.isdisjoint(kinds) for *_, kinds in present) and any(
        e.species for e, _ in said
    )
    if shared or (len(present) < 2 and not beside_another):
        return {}
    by_word: ByWord = {}
    for adults, young, kinds in present:
        likely = "Fallow deer" if plain & {"fawn", "fawns"} and not plain & {"kid", "kids"} else ""
        species = next(each for each in (*sorted(named), wanted, likely, *kinds) if each in kinds)
        by_word = dict.fromkeys(f"{adults} {young}".split(), species) | by_word
    return by_word


def _of(text: str, by_word: ByWord) -> str:
    said = meaning(text)
    return said.species or next((by_word[word] for word in said.words if word in by_word), "")


def _by_species(layout: Layout, rows: list[Line], by_word: ByWord) -> dict[str, list[Line]]:
    if column := layout.having("species"):
        groups = grouped(layout, rows, column[0].at)
        for stray in [name for name in groups if is_figure(name) and not column[0].is_numeric]:
            groups[""] += groups.pop(stray)
        return groups
    for field in layout.having("class"):
        species = {text: _of(text, by_word) for text in {cells[field.at] for _, cells in rows}}
        if any(species.values()):
            groups = defaultdict(list)
            for line in rows:
                groups[species[line[1][field.at]]].append(line)
            return groups
    return {"" if _column_species(layout, by_word) else layout.species or "": rows}


def _column_species(layout: Layout, by_word: ByWord) -> dict[int, str]:
    words = {} if layout.having("species") else by_word
    fields = layout.having(*TALLIES, "tick")
    return {field.at: species for field in fields if (species := _of(field.heading, words))}
