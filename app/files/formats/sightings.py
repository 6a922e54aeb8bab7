"""Line transect sightings, in the flat file that Distance uses."""

import unicodedata
from dataclasses import dataclass, field

from app.files.cells.vocabulary import fold, is_not_known, is_summary
from app.files.tables.flat import Flat, Row, flat_table
from simcore.errors import InputError, quoted
from simcore.surveys.sightings import Region, Sighting, Survey, Transect
from simcore.text.numbers import listed

_ROLES = {
    "region": ("Region.Label", "region", "stratum", "block"),
    "area": ("Area", "region area", "stratum area"),
    "transect": ("Sample.Label", "transect", "transect label", "transect id", "line", "sample"),
    "effort": ("Effort", "line length", "transect length", "length"),
    "distance": ("distance", "perpendicular distance", "perp distance", "perp dist", "dist"),
    "size": ("size", "group size", "cluster size", "group count", "number", "count"),
    "stags": ("stags", "bucks", "bulls", "males"),
    "hinds": ("hinds", "does", "cows", "females"),
    "calves": ("calves", "fawns", "kids", "young"),
    "others": ("others", "other deer", "hinds and calves"),
    "unclassified": ("unclassified",),
    "object": ("object",),
    "observer": ("observer",),
    "detected": ("detected",),
    "band": ("distbegin",),
}
_NEEDED = ("transect", "effort", "distance")
_UNITS = {"distance": ("m", "km"), "effort": ("m", "km"), "area": ("km2", "ha")}
_WHOLE_SURVEY = "the survey"


@dataclass
class _Line:
    row: int
    length: float | None = None
    sightings: list[Sighting] = field(default_factory=list)


@dataclass
class _Ground:
    row: int
    area: float | None = None
    lines: dict[str, _Line] = field(default_factory=dict)


def read_sightings(content: bytes, name: str) -> tuple[Survey, dict[str, str]]:
    """The survey, and any `distance_unit` or `area_unit` that its headings state."""
    table = flat_table(content, name, _ROLES)
    _check_headings(table)
    grounds: dict[str, _Ground] = {}
    observers: dict[tuple[str, str, str, float], str] = {}
    region = "" if any(row.get("region") for _, row in table.rows) else _WHOLE_SURVEY
    label = ""
    spellings: dict[str, str] = {}
    for number, row in _without_totals(table.rows):
        if named := row.get("region"):
            row["region"] = spellings.setdefault(_alike(named), named)
        with table.checking(number):
            # A blank label is the one above it, as under a merged cell.
            if row.get("region") and row["region"] != region:
                region, label = row["region"], ""
            label = row["transect"] or ("" if row["effort"] else label)
            if not (region and label):
                raise InputError("This cannot be blank", "transect" if region else "region")
            ground = grounds.setdefault(region, _Ground(number))
            line = ground.lines.setdefault(label, _Line(number))
            _measure(table, number, row, (region, ground), (label, line))
            if (sighting := _sighting(table, row)) is None:
                continue
            # With two observers, one group has a row for each.
            if row.get("object") and (observer := row.get("observer")):
                group = (region, label, row["object"], sighting.distance)
                if observers.setdefault(group, observer) != observer:
                    continue
            line.sightings.append(sighting)
    table.finish()
    regions = [_region(table, name, ground) for name, ground in grounds.items()]
    table.finish()
    units = {f"{r}_unit": table.units[r] for r in ("distance", "area") if r in table.units}
    return Survey(regions=tuple(filter(None, regions))), units


def _alike(region: str) -> str:
    """One region may be typed in another case, or with a full stop. Accents do tell two apart."""
    return unicodedata.normalize("NFKC", region).casefold().rstrip(". ")


def _without_totals(rows: list[tuple[int, Row]]) -> list[tuple[int, Row]]:
    """A region called "All" or "Total" is a row of sums only if there are others."""
    sums = {
        label
        for role in ("region", "transect")
        for label in _sums_among({row.get(role, "") for _, row in rows})
    }
    return [(n, row) for n, row in rows if sums.isdisjoint((row.get("region"), row["transect"]))]


def _sums_among(labels: set[str]) -> set[str]:
    words = {label: fold(label).removeprefix("grand ").split() for label in labels}
    sums = {label for label, each in words.items() if each and all(map(is_summary, each))}
    return sums if labels - sums - {""} else set()


def _check_headings(table: Flat) -> None:
    if "band" in table.headings and "distance" not in table.headings:
        raise table.refusal(
            "Its distances are in bands, which cannot be analysed here. Each sighting needs its "
            'own distance, in a column headed "distance"'
        )
    if missing := [quoted(_ROLES[role][0]) for role in _NEEDED if role not in table.headings]:
        raise table.refusal(
            f"It has no {listed(missing)} column{'s' * (len(missing) > 1)}. Sightings need the "
            "headings Region.Label, Area, Sample.Label, Effort and distance, and size for groups"
        )
    for role, known in _UNITS.items():
        if table.units.get(role, known[0]) not in known:
            raise table.refusal(f"{quoted(table.headings[role])} must be in {' or '.join(known)}")
    if not table.rows:
        raise table.refusal("There are no transects under its headings")


def _measure(
    table: Flat, number: int, row: Row, region: tuple[str, _Ground], transect: tuple[str, _Line]
) -> None:
    """Take a row's area and length, which must agree with those of the rows before it."""
    (name, ground), (label, line) = region, transect
    if (length := table.number(row, "effort")) is not None:
        if line.length is None:
            line.length, line.row = length, number
        elif length != line.length:
            raise InputError(
                f"Transect {quoted(label)} has two lengths: {length:g} here, and {line.length:g} "
                f"in row {line.row}. Give each of its rows the whole length of all its visits",
                "effort",
            )
    if (area := table.number(row, "area")) is not None:
        if ground.area is None:
            ground.area, ground.row = area, number
        elif area != ground.area:
            raise InputError(
                f"There are two areas for {name}: {area:g} here, and {ground.area:g} in "
                f"row {ground.row}",
                "area",
            )


def _sighting(table: Flat, row: Row) -> Sighting | None:
    distance, size = table.number(row, "distance"), table.number(row, "size")
    classes = {
        role: table.number(row, role) or 0
        for role in ("stags", "hinds", "calves", "others", "unclassified")
        if role in row
    }
    if negative := next((role for role, number in classes.items() if number < 0), None):
        raise InputError(f"{quoted(row[negative])} cannot be negative", negative)
    if distance is None:
        # Distance's own files give an empty transect a size of 1 as often as of 0.
        if (size or 0) > 1 or any(classes.values()):
            raise InputError("This group has no distance", "distance")
        return None
    if fold(row.get("detected", "")) in ("0", "0 0", "false", "no"):
        return None
    if distance < 0:
        raise InputError(
            f"{quoted(row['distance'])} is negative. Give the distance from the line without a "
            "sign, whichever side it was on",
            "distance",
        )
    if size == 0:
        raise InputError(
            "A group cannot be of 0. For no sighting, leave the distance blank", "size"
        )
    size = size or sum(classes.values()) or (None if _has_sizes(table) else 1)
    stags = classes.get("stags", 0)
    others = sum(classes.get(role, 0) for role in ("hinds", "calves", "others"))
    # Where only the stags are written down, the rest of a classified group are the others.
    if classes.keys() <= {"stags", "unclassified"} and not is_not_known(row.get("stags", "")):
        others = max(round(size or 0) - sum(classes.values()), 0)
    return Sighting(distance=distance, size=size, stags=stags, others=others)


def _has_sizes(table: Flat) -> bool:
    return not table.filled.isdisjoint(("size", "stags", "hinds", "calves", "others"))


def _region(table: Flat, name: str, ground: _Ground) -> Region | None:
    km, transects = 0.001 if table.units.get("effort") == "m" else 1, []
    for label, line in ground.lines.items():
        with table.checking(line.row, {"length_km": "effort", "label": "transect"}):
            if line.length is None or line.length <= 0:
                raise InputError(f"Transect {quoted(label)} needs a length above 0", "effort")
            sightings = tuple(line.sightings)
            transects.append(Transect(label=label, length_km=line.length * km, sightings=sightings))
    with table.checking(ground.row, {"name": "region"}):
        if transects:
            return Region(name=name, area=ground.area or 0, transects=tuple(transects))
    return None
