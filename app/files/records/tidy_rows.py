"""Observations in tidy columns, such as `sample_hinds`, however the file was saved."""

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import is_not_known
from app.files.columns.roles import Layout, tidy_name
from app.files.findings import Findings, capital
from app.files.formats import tidy
from app.files.records.numbers import whole_number
from simcore import InputError
from simcore.errors import faults, quoted
from simcore.observations import Observation

_ANIMALS = ("stags", "hinds", "calves", "unclassified", "total")


def observations_in(layout: Layout, line: Line, year: int, found: Findings) -> list[Observation]:
    (number, cells), table, given = line, layout.table, {"year": str(year)}
    for field in layout.having("tidy"):
        name, text = tidy_name(field.heading) or "", cells[field.at]
        if name.partition("_")[2] in _ANIMALS:
            animals = whole_number(
                text, table.cell(number, field.at), found, table.sheet.dots_group
            )
            text = "" if animals is None else str(animals)
        given[name] = text if name.endswith("series") or not is_not_known(text) else ""
    try:
        return tidy.parse_observations(given)
    except InputError as error:
        for fault in faults(error):
            found.fault(f"{capital(table.place(number))}, {quoted(fault.field)}: {fault.message}")
        return []
