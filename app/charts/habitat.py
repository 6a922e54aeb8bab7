"""The hill: its areas, how hard it is grazed and by whom, and the weight of its deer."""

import calendar
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.charts.drawing import COLOURS, INK, NARROW, OWN_COLOUR, Spec, field, frame
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore import Projection
from simcore.base.summary import Summary
from simcore.habitat.grazing import GRAZERS, Grazing
from simcore.habitat.inputs import NAMES

HEATHER = "#a3297a"
_KIND_COLOURS = dict(
    zip(NAMES, ("#4a7a1e", "#946500", "#17707d", HEATHER, "#5548a8", "#5b6562"), strict=True)
)
_GRAZER_COLOURS = dict(
    zip(GRAZERS, (COLOURS["total"], "#946500", "#17707d", "#4a7a1e", HEATHER), strict=True)
)
_SHORT = {kind: name.capitalize() for kind, name in NAMES.items()} | {
    "bent_fescue": "Bent, fescue",
    "purple_moor_grass": "Moor grass",
}
_MEASURES = {
    "heather_ha": "Heather, hectares",
    "heather_use": "Heather's growth eaten",
    "hind_kg": "A hind's larder weight, kg",
}
_WITHIN, _OVER = "#8a9a93", "#a32014"


class GrazingFigures(NamedTuple):
    areas: Figure
    use: Figure
    eaters: Figure
    weights: Figure


def grazing(found: Grazing) -> GrazingFigures:
    return GrazingFigures(_areas(found), use_today(found), _eaters(found), _weights(found))


def planned(
    measure: str, plans: Sequence[tuple[str, str, Projection]], *, wide: bool = False
) -> Figure:
    """One measure of the hill, under each plan: its name, its colour and its projection."""
    fans = [
        Fan(name, colour, {y.year: getattr(y.habitat, measure) for y in each.years if y.habitat})
        for name, colour, each in plans
    ]
    title = f"{_MEASURES[measure]} (indicative)"
    return fan_chart(title, fans, wide=wide, percent=measure == "heather_use")


def projected(projection: Projection) -> tuple[Figure, Figure]:
    return (
        planned("heather_ha", [("Heather", HEATHER, projection)]),
        planned("hind_kg", [("Hinds", COLOURS["hinds"], projection)]),
    )


def _lines(title: str, lines: Mapping[tuple[str, str], list[float]], *, wide: bool) -> Figure:
    """`lines` has each name and colour's values by year. A line is a fan with no spread."""
    fans = [
        Fan(name, colour, {year: _exactly(value) for year, value in enumerate(values)})
        for (name, colour), values in lines.items()
    ]
    spec = fan_chart(title, fans, wide=wide, across="Years from now").spec
    rows: list[list[Cell]] = [
        [str(year), *(round(value, None if wide else 1) for value in values)]
        for year, values in enumerate(zip(*lines.values(), strict=True))
    ]
    return Figure(title, spec, ["Years from now", *(name for name, _ in lines)], rows)


def _exactly(value: float) -> Summary:
    return Summary(**dict.fromkeys(Summary.model_fields, value) | {"sd": 0})


def _areas(found: Grazing) -> Figure:
    by_kind = {kind: [year.vegetation_ha[kind] for year in found.years] for kind in NAMES}
    lines = {(_SHORT[k], _KIND_COLOURS[k]): areas for k, areas in by_kind.items() if any(areas)}
    return _lines("Hectares of each kind (indicative)", lines, wide=True)


def _weights(found: Grazing) -> Figure:
    lines = {
        ("Stags", COLOURS["stags"]): [year.stag_kg for year in found.years],
        ("Hinds", COLOURS["hinds"]): [year.hind_kg for year in found.years],
    }
    return _lines("Autumn larder weights, kg (indicative)", lines, wide=False)


def use_today(found: Grazing) -> Figure:
    today = found.years[0]
    bars = [
        {
            "name": _SHORT[kind],
            "use": use,
            "limit": limit,
            "colour": _OVER if use > limit else _WITHIN,
            "row": row,
        }
        for row, kind in enumerate(k for k in NAMES if today.vegetation_ha[k])
        for use, limit in [(today.use[kind], found.safe_use[kind])]
    ]
    y = {"field": "name", "type": "ordinal", "sort": None, "axis": {"title": None}}
    axis = {"title": None, "format": ".0%", "tickCount": 4}
    spec = frame(NARROW, 96, 20) | {
        "data": {"values": bars},
        "layer": [
            {
                "mark": {"type": "bar", "height": {"band": 0.55}},
                "encoding": {"y": y, "x": field("use", axis=axis), "color": OWN_COLOUR},
            },
            {
                "mark": {"type": "tick", "color": INK, "thickness": 3, "size": 24, "opacity": 1},
                "encoding": {"y": y, "x": field("limit", axis=axis)},
            },
        ],
    }
    rows: list[list[Cell]] = [
        [name.capitalize(), round(100 * today.use[kind], 1), round(100 * found.safe_use[kind], 1)]
        for kind, name in NAMES.items()
        if today.vegetation_ha[kind]
    ]
    headings = ["Kind", "Eaten (%)", "Safe limit (%)"]
    return Figure("Growth eaten, and the safe limit (indicative)", spec, headings, rows)


def _eaters(found: Grazing) -> Figure:
    grazers = list(found.first_year[0].eaten_kg)
    tonnes = {
        calendar.month_abbr[meal.month]: [
            sum(meal.eaten_kg[who].values()) / 1000 for who in grazers
        ]
        for meal in found.first_year
    }
    bars = [
        {"month": month, "tonnes": weight, "rank": rank, "colour": _GRAZER_COLOURS[who], "row": row}
        for row, (month, weights) in enumerate(tonnes.items())
        for rank, (who, weight) in enumerate(zip(grazers, weights, strict=True))
    ]
    months = {"title": None, "values": list(tonnes)[::2]}
    keys: list[Spec] = [
        {
            "data": {"values": [{}]},
            "mark": {
                "type": "text",
                "text": f"■ {who.capitalize()}",
                "color": _GRAZER_COLOURS[who],
                "fontWeight": "bold",
                "align": "left",
                "x": 280 // len(grazers) * rank - 20,
                "y": {"expr": "height + 38"},
            },
        }
        for rank, who in enumerate(grazers)
    ]
    stack = {
        "data": {"values": bars},
        "mark": "bar",
        "encoding": {
            "x": {"field": "month", "type": "ordinal", "sort": None, "axis": months},
            "y": field("tonnes", axis={"title": None}),
            "color": OWN_COLOUR,
            "order": field("rank"),
        },
    }
    spec = frame(NARROW, 52, 14, bottom=50) | {"layer": [stack, *keys]}
    rows: list[list[Cell]] = [
        [month, *(round(t, 1) for t in each)] for month, each in tonnes.items()
    ]
    headings = ["Month", *map(str.capitalize, grazers)]
    return Figure("Who eats it, tonnes a month (indicative)", spec, headings, rows)
