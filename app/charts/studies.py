"""The pictures that the published studies' own questions need."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from app.charts.drawing import COLOURS, INK, NARROW, OWN_COLOUR, WIDE, Spec, field, frame, strips
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from app.charts.weighing import PLAN_COLOURS
from simcore import Projection
from simcore.decisions.inbreeding import Inbreeding
from simcore.decisions.on_target import OnTarget
from simcore.decisions.yield_surface import Surface
from simcore.models import Model
from simcore.models.papers.stocking import SEXES
from simcore.text.numbers import spring

_BANDS = 10
_SEX_COLOURS = {"males": COLOURS["stags"], "females": COLOURS["hinds"]}


def surface(found: Surface) -> Figure:
    """Shaded in tenths of the peak. Neighbouring cells of one shade are drawn as one."""
    rates, half = found.rates, found.rates[1] / 2
    strips = []
    for young, shares in zip(rates, found.shares, strict=True):
        bands = [min(int(_BANDS * s / (found.peak.share or 1)), _BANDS - 1) for s in shares]
        for band, cells in groupby(zip(bands, rates, strict=True), key=lambda cell: cell[0]):
            olds = [old for _, old in cells]
            across = {"x": young - half, "x2": young + half}
            strips.append(across | {"y": olds[0] - half, "y2": olds[-1] + half, "band": band})

    def rate(name: str, title: str) -> Spec:
        scale = {"domain": [-half, rates[-1] + half], "nice": False}
        axis = {"title": title, "format": ".0%", "grid": False, "tickCount": 7, "titlePadding": 22}
        return field(name, scale=scale, axis=axis)

    shade = field(
        "band",
        scale={"domain": [0, _BANDS - 1], "range": ["#f6f1f8", COLOURS["total"]]},
        legend=None,
    )
    peak = [{"x": found.peak.young_rate, "y": found.peak.old_rate}]
    spec = frame(WIDE | {"height": 440}, 90, 24, bottom=70) | {
        "encoding": {"x": rate("x", "Young shot each year"), "y": rate("y", "Old shot each year")},
        "layer": [
            {
                "data": {"values": strips},
                "mark": {"type": "rect", "strokeWidth": 0.6},
                "encoding": {
                    "x2": {"field": "x2"},
                    "y2": {"field": "y2"},
                    "fill": shade,
                    "stroke": shade,
                },
            },
            {
                "data": {"values": peak},
                "mark": {
                    "type": "point",
                    "size": 220,
                    "color": "#e69f00",
                    "strokeWidth": 4,
                    "opacity": 1,
                },
            },
        ],
    }
    every = max(1, len(rates) // 14)
    rows: list[list[Cell]] = [
        [f"{100 * young:g}%", *(round(100 * share, 2) for share in shares[::every])]
        for young, shares in zip(rates[::every], found.shares[::every], strict=True)
    ]
    headings = ["Young shot", *(f"Old {100 * old:g}%" for old in rates[::every])]
    return Figure("The lasting yield (% of the unhunted herd)", spec, headings, rows)


def against_target(found: OnTarget) -> Iterator[Figure]:
    first, last = found.years[0], found.years[-1]
    for sex in SEXES:
        lines = {
            "At first": first.herd[sex],
            spring(last.year).capitalize(): last.herd[sex],
            "Target": getattr(found.target, sex),
        }
        used = 1 + max(age for row in lines.values() for age, n in enumerate(row) if n or not age)
        padded = {name: [*row, *[0] * used][:used] for name, row in lines.items()}
        colours = ("#8a918d", _SEX_COLOURS[sex], INK)
        yield _lines(f"{sex.capitalize()} by age", "Age", range(used), padded, colours)


def cull_by_age(found: OnTarget, sex: str) -> tuple[list[str], list[list[Cell]]]:
    """Whole animals, as a keeper would be told them."""
    culls = [[round(n) for n in year.cull[sex]] for year in found.years if year.cull]
    ages = 1 + max(age for row in culls for age, n in enumerate(row) if n or not age)
    rows: list[list[Cell]] = [
        [str(year.year), *row[:ages], sum(row)]
        for year, row in zip(found.years, culls, strict=False)
    ]
    return ["Year", *(f"Age {age}" for age in range(ages)), "In all"], rows


def inbreeding(found: Inbreeding) -> Iterator[Figure]:
    courses = {"No imports": found.without, "As planned": found.planned}
    if found.cheapest.stags + found.cheapest.hinds:
        courses["Cheapest" if found.reachable else "Nearest"] = found.cheapest
    for title, measure in (("Malformed newborns", "malformed"), ("Trophy stags shot", "trophies")):
        lines = {name: getattr(course, measure) for name, course in courses.items() if course}
        yield _lines(f"{title}, on average", "Year", found.seasons, lines, PLAN_COLOURS)


def places(projection: Projection, model: Model, floors: Mapping[str, float]) -> Iterator[Figure]:
    """The whole herd, and then each place."""

    def fan(group: str) -> list[Fan]:
        path = {year.year: year.herd[group] for year in projection.years}
        return [Fan(model.label(group), COLOURS["total"], path)]

    yield fan_chart(
        "The whole herd", fan("total"), target=projection.steady_herd, target_name="Formula"
    )
    for group, floor in floors.items():
        if group != "total":
            yield fan_chart(group, fan(group), wide=False, target=floor, target_name="Floor")


def _lines(
    title: str,
    across: str,
    steps: Sequence[int],
    lines: Mapping[str, Sequence[float]],
    colours: Sequence[str],
) -> Figure:
    """Lines that may lie on one another, so they are named above the plot. A target is dashed."""
    points = [
        {"x": step, "y": value, "name": name, "colour": colour}
        for (name, values), colour in zip(lines.items(), colours, strict=False)
        for step, value in zip(steps, values, strict=True)
    ]
    keys = [
        {"name": name, "colour": colour, "at": 92 * place}
        for place, (name, colour) in enumerate(zip(lines, colours, strict=False))
    ]
    dashes = {"condition": {"test": "datum.name == 'Target'", "value": [4, 4]}, "value": [1, 0]}
    x_axis = {"title": across, "format": "d", "tickMinStep": 1, "tickCount": 6}
    x = field("x", scale={"zero": False, "nice": False}, axis=x_axis)
    spec = frame(NARROW | {"height": 260}, 40, 14, bottom=50, top=34)
    spec["layer"] = [
        {
            "data": {"values": points},
            "mark": {"type": "line", "strokeWidth": 2.5, "point": len(steps) == 1},
            "encoding": {
                "x": x,
                "y": field("y", axis={"title": None}),
                "color": OWN_COLOUR,
                "detail": {"field": "name"},
                "strokeDash": dashes,
            },
        },
        {
            "data": {"values": keys},
            "mark": {
                "type": "text",
                "align": "left",
                "y": -20,
                "x": {"expr": "datum.at"},
                "fontWeight": "bold",
            },
            "encoding": {"text": {"field": "name"}, "color": OWN_COLOUR},
        },
        strips(steps, x, spec["width"]),
    ]
    rows: list[list[Cell]] = [
        [str(step), *(round(value, 1) for value in values)]
        for step, *values in zip(steps, *lines.values(), strict=True)
    ]
    return Figure(title, spec, [across, *lines], rows)
