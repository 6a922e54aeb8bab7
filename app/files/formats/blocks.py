"""Many counting blocks in one file: a row for each block and year."""

import re
from collections import defaultdict
from typing import Any

from pydantic import ValidationError

from app.files import reader
from app.files.cells.vocabulary import fold, is_summary
from app.files.reading import Choices
from app.files.tables.flat import Flat, Row, flat_table
from simcore.errors import InputError, Notice, faults, quoted
from simcore.surveys.blocks import MAX_BLOCKS, Block, Blocks, figures_in
from simcore.surveys.sightings import KM2_IN

_ROLES = {
    "name": ("block", "block name", "counting block", "estate", "name"),
    "region": ("region", "district", "group"),
    "area_km2": ("area",),
    "person_days": ("person days", "effort", "effort person days", "man days"),
    "year": ("year", "season"),
    "counts": ("count", "count total", "total count", "counted", "deer counted", "mean count"),
    "count_cvs": ("count cv", "cv"),
    "culls": ("cull", "cull total", "total cull", "culled", "deer culled", "shot"),
}
_FACTS = ("region", "area_km2", "person_days")
_BY_YEAR = ("counts", "count_cvs", "culls")
_YEAR = re.compile(r"([12]\d{3})(\.0|\s*[/–-]\s*\d{2}(\d{2})?)?")
_LAYOUT = "It needs the headings Block, Region, Area, Year, Count and Cull"


def read_blocks(content: bytes, name: str, this_year: int) -> Blocks:
    """Plain totals are read here. Any other layout is left to the reader of estates' records.

    A table with no years is of each block's usual count, which is put down to `this_year`.
    """
    table = flat_table(content, name, _ROLES)
    has = table.headings.keys()
    if table.units.get("area_km2", "km2") not in KM2_IN:
        raise table.refusal(f"{quoted(table.headings['area_km2'])} must be in km² or hectares")
    totals = has >= {"name", "counts"}
    figures: dict[str, dict[str, Any]] = {}
    warnings: list[Notice] = []
    if not totals or ("year" in has and "culls" not in has):
        # That reader would take blocks for parts of one estate, and add them up.
        apart = {fold(table.headings["name"]).replace(" ", "_"): "estate"} if "name" in has else {}
        for block, reading in reader.read_each(content, name, Choices(columns=apart)).items():
            records = reader.settled(reading, f"{name}, {block}", lambda question: _LAYOUT)
            figures[block] = figures_in(records)
            warnings += [warning for warning in reading.warnings if warning not in warnings]
    if not (figures or totals):
        raise table.refusal(f"It does not name any blocks. {_LAYOUT}")

    rows = _by_block(table, () if figures else _BY_YEAR, this_year) if "name" in has else {}
    if figures:
        facts = {fold(block): fields for block, fields in rows.items()}
        rows = {block: facts.get(fold(block), {}) | own for block, own in figures.items()}
    else:
        warnings += table.unread()
    if not 0 < len(rows) <= MAX_BLOCKS:
        raise table.refusal(f"It has {len(rows):,} blocks, and must have from 1 to {MAX_BLOCKS}")
    return Blocks(blocks=[_block(table, *each) for each in rows.items()], warnings=warnings)


def _by_block(table: Flat, by_year: tuple[str, ...], this_year: int) -> dict[str, dict[str, Any]]:
    """Each block's fields. A fact need be given only once, and a blank block is the one above."""
    blocks: dict[str, dict[str, Any]] = defaultdict(dict)
    spellings: dict[str, str] = {}
    name = ""
    for number, row in table.rows:
        name = row["name"] or name
        if fold(name) in ("total", "totals", "grand total") or is_summary(row.get("year", "")):
            continue
        with table.checking(number):
            if not name:
                raise InputError("This cannot be blank", "name")
            fields = blocks[spellings.setdefault(name.casefold(), name)]
            for role in _FACTS:
                value = row.get(role) if role == "region" else _figure(table, row, role)
                _once(fields, role, value or None, role, name)
            for role in by_year:
                if (value := _figure(table, row, role)) is not None:
                    year = _year(row) if "year" in row else this_year
                    _once(fields.setdefault(role, {}), year, value, role, f"{name} in {year}")
    table.finish()
    return blocks


def _figure(table: Flat, row: Row, role: str) -> float | None:
    if (number := table.number(row, role)) is None:
        return None
    if number < 0:
        raise InputError(f"{quoted(row[role])} cannot be negative", role)
    if role in ("counts", "culls") and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", row[role]):
        raise InputError(f"{quoted(row[role])} is not a whole number. Leave out the dot", role)
    return number * KM2_IN["ha"] if table.units.get(role) == "ha" else number


def _year(row: Row) -> int:
    if not (found := _YEAR.fullmatch(row["year"])):
        raise InputError(f"{quoted(row['year'])} is not a year, such as 2024", "year")
    return int(found[1])


def _once(held: dict[Any, Any], key: str | int, value: object, role: str, whose: str) -> None:
    if value is not None and held.setdefault(key, value) != value:
        raise InputError(f"An earlier row gives another for {whose}", role)


def _block(table: Flat, name: str, fields: dict[str, Any]) -> Block:
    try:
        return Block(name=name, **fields)
    except ValidationError as error:
        fault = faults(error)[0]
        heading = table.headings.get(role := fault.field.partition(".")[0], role)
        raise table.refusal(f"{quoted(name)}, {quoted(heading)}: {fault.message}") from None
