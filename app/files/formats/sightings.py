"""Line transect sightings, in the flat file that Distance uses."""

import math
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from app.files.cells.vocabulary import fold, is_not_known, is_summary
from app.files.formats.transects import bands, species, visits
from app.files.formats.transects.asking import DISTANCES, Asking, Entry, Place
from app.files.reading import Choices
from app.files.tables.flat import Flat, Row, column_key, flat_table
from simcore.errors import InputError, quoted
from simcore.surveys.sightings import Region, Sighting, Survey, Transect
from simcore.text.numbers import listed


def _each(spellings: str) -> tuple[str, ...]:
    return tuple(spellings.split(", "))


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
    "band": _each(
        "distance band, distance class, distance interval, distance category, distance bin, "
        "distance range, dist band, band, bin, interval"
    ),
    "band_start": _each(
        "distbegin, distance begin, distance from, dist from, distance start, distance min, min "
        "distance, dist min, band start, band from, bin start, from, lower"
    ),
    "band_end": _each(
        "distend, distance end, distance to, dist to, distance max, max distance, dist max, band "
        "end, band to, bin end, to, upper"
    ),
    "species": _each(
        "species, species name, species code, deer species, common name, scientific name, spp, "
        "sp, spec, taxon, art, wildart, tierart, espece, especie, soort"
    ),
    "visits": _each(
        "visits, number of visits, no of visits, n visits, repeats, replicates, passes, times "
        "walked, times surveyed"
    ),
}
# What an answer may say that a column holds.
ROLES = (*_ROLES, "survey", "ignore")
_UNITS = dict.fromkeys((*DISTANCES, "effort"), ("m", "km")) | {"area": ("km2", "ha")}
_WHOLE_SURVEY = "the survey"


@dataclass
class _Line:
    row: int
    lengths: dict[tuple[str, ...], float | None] = field(default_factory=dict)
    """By visit."""
    sightings: list[Sighting] = field(default_factory=list)


@dataclass
class _Ground:
    row: int
    area: float | None = None
    lines: dict[str, _Line] = field(default_factory=dict)


def choices_from(chosen: str | None, answers: Iterable[str]) -> Choices:
    """From a species, and answers written as QUESTION=ANSWER."""
    columns, others = {}, {}
    for text in answers:
        question, _, answer = (part.strip() for part in text.partition("="))
        if not (question and answer):
            raise InputError(f"{quoted(text)} is not like survey=2024", "answer")
        if not question.startswith("columns."):
            others[question.removeprefix("answers.")] = answer
        elif answer in ROLES:
            columns[column_key(question.removeprefix("columns."))] = answer
        else:
            raise InputError(f"{quoted(answer)} is not one of {', '.join(ROLES)}", "answer")
    if chosen := others.pop("species", chosen):
        together = fold(chosen) == "all together"
        chosen = species.ALL if together else species.known_species(chosen) or chosen
    return Choices(species=chosen or None, columns=columns, answers=others)


def read_sightings(
    content: bytes, name: str, choices: Choices | None = None
) -> tuple[Survey, dict[str, str]]:
    """The survey, and any `distance_unit` or `area_unit` that the file states.

    Raises `Unsettled`, with its questions, where the file can be read in more than one way.
    """
    asking = Asking(choices or Choices())
    table = flat_table(content, name, _ROLES, asking.choices.columns)
    _check_headings(table)
    keys = set(map(column_key, [*table.headings.values(), *(each for each, _ in table.spare)]))
    species.find_column(table)
    entries = list(_entries(table))
    table.finish()
    entries = species.from_headings(table, entries)
    species.choose(entries, asking)
    entries, times = visits.choose(table, entries, asking)
    asking.settle(name)

    distances = bands.distances(table, entries, asking)
    table.finish()
    grounds = _grounds(table, entries, distances)
    table.finish()
    regions = [_region(table, name, ground, times) for name, ground in grounds.items()]
    table.finish()
    if not distances.cutpoints:
        table.spare += [
            (table.headings[role], {number: row[role] for number, row in table.rows})
            for role in DISTANCES[1:]
            if role in table.headings
        ]
    for unread in table.unread(but=asking.choices.columns):
        asking.warn(unread.code, unread.message)
    asking.warn_of_unused(keys)
    with table.checking(table.rows[0][0]):
        survey = Survey(
            regions=tuple(filter(None, regions)),
            cutpoints=distances.cutpoints,
            subset=", ".join(asking.subset),
            warnings=tuple(asking.warnings),
        )
    table.finish()
    return survey, {f"{r}_unit": table.units[r] for r in ("distance", "area") if r in table.units}


def _entries(table: Flat) -> Iterator[Entry]:
    region = "" if any(row.get("region") for _, row in table.rows) else _WHOLE_SURVEY
    label = ""
    spellings: dict[str, str] = {}
    for number, row in _without_totals(table.rows):
        if named := row.get("region"):
            row["region"] = spellings.setdefault(_alike(named), named)
        # A blank label is the one above it, as under a merged cell.
        if row.get("region") and row["region"] != region:
            region, label = row["region"], ""
        label = row["transect"] or ("" if row["effort"] else label)
        if region and label:
            yield Entry(number, row, (region, label))
        else:
            with table.checking(number):
                raise InputError("This cannot be blank", "transect" if region else "region")


def _grounds(table: Flat, entries: list[Entry], distances: bands.Distances) -> dict[str, _Ground]:
    grounds: dict[str, _Ground] = {}
    observers: dict[object, str] = {}
    for entry in entries:
        row, (region, label) = entry.row, entry.place
        with table.checking(entry.number):
            ground = grounds.setdefault(region, _Ground(entry.number))
            line = ground.lines.setdefault(label, _Line(entry.number))
            _measure(table, entry, ground, line)
            distance = distances.by_row.get(entry.number)
            if not entry.wanted or (sighting := _sighting(table, row, distance)) is None:
                continue
            # With two observers, one group has a row for each.
            if row.get("object") and (observer := row.get("observer")):
                group = (entry.place, entry.visit, row["object"], sighting.distance)
                if observers.setdefault(group, observer) != observer:
                    continue
            line.sightings.append(sighting)
    return grounds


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
    has = table.headings.keys()
    lacks = [role for role in ("transect", "effort") if role not in has]
    if has.isdisjoint(("distance", "band")) and not has >= {"band_start", "band_end"}:
        lacks.append("band_end" if "band_start" in has else "distance")
    if missing := [quoted(_ROLES[role][0]) for role in lacks]:
        raise table.refusal(
            f"It has no {listed(missing)} column{'s' * (len(missing) > 1)}. Sightings need the "
            "headings Region.Label, Area, Sample.Label, Effort and distance, and size for groups"
        )
    for role, known in _UNITS.items():
        if table.units.get(role, known[0]) not in known:
            raise table.refusal(f"{quoted(table.headings[role])} must be in {' or '.join(known)}")
    if not table.rows:
        raise table.refusal("There are no transects under its headings")


def _measure(table: Flat, entry: Entry, ground: _Ground, line: _Line) -> None:
    """Take a row's area and length, which must agree with those of the rows before it."""
    number, row, (name, label) = entry.number, entry.row, entry.place
    before = line.lengths.setdefault(entry.visit, None)
    if (length := table.number(row, "effort")) is not None:
        if before is None:
            line.lengths[entry.visit], line.row = length, number
        elif length != before:
            raise InputError(
                f"Transect {quoted(label)} has two lengths: {length:g} here, and {before:g} "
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


def _sighting(table: Flat, row: Row, distance: float | None) -> Sighting | None:
    size = table.number(row, "size")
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
    if distance == math.inf or fold(row.get("detected", "")) in ("0", "0 0", "false", "no"):
        return None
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


def _region(table: Flat, name: str, ground: _Ground, times: dict[Place, float]) -> Region | None:
    km, transects = 0.001 if table.units.get("effort") == "m" else 1, []
    for label, line in ground.lines.items():
        with table.checking(line.row, {"length_km": "effort", "label": "transect"}):
            given = [length for length in line.lengths.values() if length is not None]
            if not given or min(given) <= 0:
                raise InputError(f"Transect {quoted(label)} needs a length above 0", "effort")
            # A visit with no length of its own is as long as the others.
            length = sum(given) * len(line.lengths) / len(given) * times.get((name, label), 1)
            sightings = tuple(line.sightings)
            transects.append(Transect(label=label, length_km=length * km, sightings=sightings))
    with table.checking(ground.row, {"name": "region"}):
        if transects:
            return Region(name=name, area=ground.area or 0, transects=tuple(transects))
    return None
