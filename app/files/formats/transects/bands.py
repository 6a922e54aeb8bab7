"""Distances that were written down as bands: in two columns, or as text such as "50–100 m"."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from app.files.cells.vocabulary import is_not_known
from app.files.formats.transects.asking import DISTANCES, Asking, Entry, rows_named
from app.files.tables.flat import Flat, Row
from simcore.errors import InputError, quoted
from simcore.surveys.sightings import MAX_BANDS

_FIGURE = r"(\d[\d.,]{0,15})\s?(?:k?m|met(?:re|er)s)?"
_BETWEEN = re.compile(rf"[\[(>]?{_FIGURE}\s*(?:[-–—−‑_]|to|bis|til)\s*[<≤]?{_FIGURE}[\])]?")
_INTERVAL = re.compile(rf"[\[(]{_FIGURE}[,;]\s?{_FIGURE}[\])]")
_WITHIN = re.compile(rf"(?:<=?|≤|under|up to|less than|within)\s*{_FIGURE}")
_BEYOND = re.compile(rf"(?:>=?|≥|over|beyond|more than)\s*{_FIGURE}|{_FIGURE}\s*\+\s*(?:k?m)?")

Band = tuple[float, float]


@dataclass
class Distances:
    """By row number. In bands, each is its band's middle, or infinite if that has no far edge."""

    by_row: dict[int, float] = field(default_factory=dict)
    cutpoints: tuple[float, ...] = ()


def distances(table: Flat, entries: list[Entry], asking: Asking) -> Distances:
    """The bands are those of every entry, since one species may have been seen in only some."""
    exact: dict[int, float] = {}
    bands: dict[int, Band] = {}
    for entry in entries:
        with table.checking(entry.number):
            if band := _in_text(table, entry.row, "distance"):
                bands[entry.number] = band
            elif (distance := _exact(table, entry.row)) is not None:
                exact[entry.number] = distance
                with suppress(InputError):  # A measured distance can do without its band.
                    if (band := _band(table, entry.row)) and band[0] <= distance <= band[1]:
                        bands[entry.number] = band
            elif band := _band(table, entry.row):
                bands[entry.number] = band
    if not bands or (bands.keys() <= exact.keys() and not _stand_for_bands(exact, bands)):
        return Distances(exact)
    joined = _joined(table, set(bands.values()))
    edges = sorted({0.0, *(edge for band in joined.values() for edge in band)} - {math.inf})
    if not 1 < len(edges) <= MAX_BANDS + 1:
        raise table.refusal(f"Its distances must be in from 2 to {MAX_BANDS} bands")
    middles = [(start + end) / 2 for start, end in pairwise([*edges, math.inf])]
    found = {row: middles[max(bisect_left(edges, x) - 1, 0)] for row, x in exact.items()}
    found |= {row: sum(joined[band]) / 2 for row, band in bands.items()}
    if far := [e for e in entries if e.wanted and found.get(e.number) == math.inf]:
        asking.warn(
            "open_band",
            f"Sightings beyond {edges[-1]:g} are left out, since their band has no far edge: "
            f"{rows_named(far)}.",
        )
    _take_unit(table, entries)
    return Distances(found, tuple(edges))


def _exact(table: Flat, row: Row) -> float | None:
    if (distance := table.number(row, "distance")) is not None and distance < 0:
        raise InputError(
            f"{quoted(row['distance'])} is negative. Give the distance from the line without a "
            "sign, whichever side it was on",
            "distance",
        )
    return distance


def _stand_for_bands(exact: dict[int, float], bands: dict[int, Band]) -> bool:
    """Whether the distances beside the bands are only one for each, such as its middle."""
    within = defaultdict(set)
    for row, band in bands.items():
        within[band].add(exact[row])
    return bands.keys() == exact.keys() and all(len(each) == 1 for each in within.values())


def _band(table: Flat, row: Row) -> Band | None:
    if not is_not_known(text := row.get("band", "")):
        if band := _in_text(table, row, "band"):
            return band
        if "band_start" not in row:
            raise InputError(f"{quoted(text)} is not a band of distances, such as 0-50", "band")
    start = table.number(row, "band_start")
    endless = row.get("band_end", "").casefold() in ("inf", "infinity", "∞")
    end = None if endless else table.number(row, "band_end")
    if start is None and end is not None:
        raise InputError("This band has no near edge", "band_start")
    return None if start is None else _checked(start, math.inf if end is None else end, "band_end")


def _in_text(table: Flat, row: Row, role: str) -> Band | None:
    text = row.get(role, "").casefold()[:60]
    if found := _BETWEEN.fullmatch(text) or _INTERVAL.fullmatch(text):
        return _checked(_edge(table, found[1], role), _edge(table, found[2], role), role)
    if found := _WITHIN.fullmatch(text):
        return _checked(0, _edge(table, found[1], role), role)
    if found := _BEYOND.fullmatch(text):
        return _edge(table, found[1] or found[2], role), math.inf
    return None


def _edge(table: Flat, text: str, role: str) -> float:
    decimal_comma = re.fullmatch(r"\d+,\d\d?|0,\d+", text)
    return float(text.replace(",", ".")) if decimal_comma else table.figure(text, role) or 0


def _checked(start: float, end: float, role: str) -> Band:
    if not 0 <= start < end:
        raise InputError(f"A band cannot run from {start:g} to {end:g}", role)
    return start, end


def _joined(table: Flat, bands: set[Band]) -> dict[Band, Band]:
    """Each band's true edges: 0–50 and 51–100 meet at 50, and so do 0–49 and 50–99."""
    ordered = sorted(bands)
    edges = [list(band) for band in ordered]
    raised = 0.0
    for near, far in pairwise(edges):
        gap = round(far[0] - near[1], 9)
        if gap < 0:
            raise table.refusal(
                f"Two of its bands overlap: {near[0]:g}–{near[1]:g} and {far[0]:g}–{far[1]:g}. "
                "Every sighting must be in the same set of bands"
            )
        if gap in (1, 0.1, 0.01, 0.001) and gap < min(near[1] - near[0], far[1] - far[0]) / 2:
            raised = gap if round(far[0] / gap) % 5 == 0 else 0
            near[1] = far[0] = far[0] if raised else near[1]
    if raised:
        edges[-1][1] = round(edges[-1][1] + raised, 9)
    if edges[0][0] == 1 and edges[0][1] >= 10:
        edges[0][0] = 0
    return {band: (start, end) for band, (start, end) in zip(ordered, edges, strict=True)}


def _take_unit(table: Flat, entries: list[Entry]) -> None:
    cells = {entry.row.get(role, "").casefold() for entry in entries for role in DISTANCES}
    units = {unit for cell in cells for unit in re.findall(r"[\d+]\s?(k?m)", cell)}
    units |= {table.units[role] for role in DISTANCES if role in table.units}
    if len(units) > 1:
        raise table.refusal("Its distances are in both m and km. Give them all in one")
    if units:
        table.units["distance"] = units.pop()
