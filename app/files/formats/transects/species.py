"""Which species a file of sightings is to be read for."""

from dataclasses import replace
from functools import lru_cache

from app.files.cells.vocabulary import fold, is_not_known, meaning
from app.files.formats.transects.asking import Asking, Entry, rows_named
from app.files.tables.flat import Flat
from simcore.errors import quoted
from simcore.text.numbers import some_of

ALL = "all"
_UNNAMED = {
    "above": "Each is of the species above it",
    "leave-out": "Leave them out",
    "count": "They are of the chosen species",
}


@lru_cache(maxsize=1024)
def known_species(text: str) -> str | None:
    """The one species that is named. A red fox is not a red deer, and nor is "Red/Sika"."""
    said = meaning(text)
    each = {meaning(word).species for word in said.words} - {None}
    return None if said.strange or len(each) > 1 else said.species


def find_column(table: Flat) -> None:
    """Give the role to a column whose values are species, whatever its heading."""
    if "species" in table.filled:
        return
    for at, (heading, cells) in enumerate(table.spare):
        named = [known_species(cell) for cell in cells.values() if not is_not_known(cell)]
        known = list(filter(None, named))
        if len(set(known)) > 1 or (len(known) >= max(len(named), len(cells) / 2) / 4 > 0):
            table.headings["species"] = heading
            for number, row in table.rows:
                row["species"] = cells[number]
            del table.spare[at]
            return


def from_headings(table: Flat, entries: list[Entry]) -> list[Entry]:
    """Where each species has its own columns of numbers, an entry for each species in a row."""
    columns = [
        (species, meaning(heading).animals or "size", heading, cells)
        for heading, cells in table.spare
        if (species := known_species(heading)) and any(map(str.isdecimal, cells.values()))
    ]
    has_own = {"species", "size", "stags", "hinds", "calves"} & table.headings.keys()
    if not columns or has_own or len({column[:2] for column in columns}) < len(columns):
        return entries
    table.spare = [each for each in table.spare if each[0] not in {c[2] for c in columns}]
    table.headings["species"] = "Species"
    apart = []
    for entry in entries:
        groups: dict[str, dict[str, str]] = {}
        for species, role, _, cells in columns:
            if not is_not_known(cell := cells[entry.number]) and cell != "0":
                groups.setdefault(species, {})["others" if role == "mixed" else role] = cell
        for species, numbers in (groups or {"": {}}).items():
            blank = {"hinds": ""} if "stags" in numbers else {}
            apart.append(replace(entry, row=entry.row | blank | numbers | {"species": species}))
    return apart


def choose(entries: list[Entry], asking: Asking) -> None:
    """Mark the sightings of other species as not wanted. Their lines keep their effort."""
    seen = [entry for entry in entries if entry.has_distance]
    spellings: dict[str, str] = {}
    names = [
        "" if is_not_known(text) else known_species(text) or spellings.setdefault(fold(text), text)
        for text in (entry.row.get("species", "") for entry in seen)
    ]
    found = sorted(set(names) - {""})
    if not found or (len(found) == 1 and not asking.choices.species):
        return
    options = {name: name for name in found} | {ALL: "All together"}
    chosen = asking.ask("species", f"It has sightings of {some_of(found)}. Which species?", options)
    if chosen is None:
        return
    asking.subset.append("all species" if chosen == ALL else chosen)
    if chosen == ALL:
        if len(found) > 1:
            asking.warn("species_pooled", f"{some_of(found)} are counted together, with one curve.")
        return
    unnamed: str | None = "count"
    if len(found) > 1 and (blank := [e for e, name in zip(seen, names, strict=True) if not name]):
        text = f"No species is given in {rows_named(blank)}. Are they {quoted(chosen)}?"
        unnamed = asking.ask("no_species", text, _UNNAMED)
    above = ""
    for entry, name in zip(seen, names, strict=True):
        above = name or above
        stand_in = {"above": above, "count": chosen}.get(unnamed or "")
        entry.wanted = (name or stand_in) == chosen
