"""The pictures of many blocks at once."""

import math
from collections.abc import Mapping
from dataclasses import replace

from app.charts.drawing import COLOURS, FAINT, INK, RULE, WIDE, Spec, field, frame, layer, shortened
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore.base.summary import Summary
from simcore.surveys.calendar import Calendar
from simcore.surveys.regional import BlockPicture, Picture

_ACCENT = COLOURS["total"]
_RANGE = {"type": "rule", "color": _ACCENT, "strokeWidth": 2, "opacity": 0.5}
_MIDDLE = {"type": "circle", "color": _ACCENT, "size": 60, "opacity": 1}
_ZERO = {"type": "rule", "color": FAINT}
_EFFECT = {"title": None, "format": "+.1~%", "tickCount": 5}
_LONGEST_LABEL = 50


def total(picture: Picture) -> Figure:
    fan = Fan("Deer", _ACCENT, {year.year: year.total for year in picture.years})
    return fan_chart("All the blocks together, each spring", [fan])


def block(found: BlockPicture) -> Figure:
    counted = {year.year: year.counted for year in found.years if year.counted is not None}
    fan = Fan("Deer", _ACCENT, {year.year: year.deer for year in found.years}, counted)
    chart = fan_chart(f"{found.name}, each spring", [fan])
    if dense := [round(year.deer_per_km2.p50, 1) for year in found.years if year.deer_per_km2]:
        rows = [[*row, density] for row, density in zip(chart.rows, dense, strict=True)]
        return replace(chart, headings=[*chart.headings, "To the km²"], rows=rows)
    return chart


def year_effects(picture: Picture) -> Figure:
    effects = {year.year: year.effect for year in picture.years if year.effect}
    rows = [{"x": year, "row": row, **_change(effects[year])} for row, year in enumerate(effects)]
    scale = {"domain": [min(effects) - 0.5, max(effects) + 0.5], "nice": False, "zero": False}
    x = field("x", scale=scale, axis={"title": None, "format": "d", "values": _ticks([*effects])})
    spec = frame(WIDE | {"height": 240}, 76, 28)
    spec["layer"] = [
        layer([{"p50": 0}], _ZERO, y=field("p50")),
        layer(rows, _RANGE, x=x, y=field("p5", axis=_EFFECT), y2={"field": "p95"}),
        layer(rows, _MIDDLE, x=x, y=field("p50")),
    ]
    return Figure("Each year's growth, above or below the usual", spec, *_table("Year", effects))


def region_effects(picture: Picture) -> Figure:
    effects = {region.name: region.effect for region in picture.regions}
    rows = [
        {"y": rank + 0.75, "above": rank + 0.3, "name": shortened(name, _LONGEST_LABEL)}
        | {"row": rank, **_change(effect)}
        for rank, (name, effect) in enumerate(effects.items())
    ]
    down: Spec = {"scale": {"domain": [len(rows), 0], "nice": False}, "axis": None}
    y, names = field("y", **down), {"type": "text", "align": "left", "x": 0}
    spec = frame(WIDE | {"height": 50 + 42 * len(rows)}, 28, 28)
    spec["layer"] = [
        layer([{"p50": 0}], _ZERO, x=field("p50")),
        layer([{"y": n} for n in range(len(rows))], {"type": "rule", "color": RULE}, y=y),
        layer(rows, _RANGE, y=y, x=field("p5", axis=_EFFECT), x2={"field": "p95"}),
        layer(rows, _MIDDLE, y=y, x=field("p50")),
        layer(rows, names, y=field("above", **down), text={"field": "name"}),
    ]
    title = "Each region's growth, above or below the usual"
    return Figure(title, spec, *_table("Region", effects))


def workload(found: Calendar) -> Figure:
    rows = [{"x": y.year, "y": y.person_days, "row": row} for row, y in enumerate(found.years)]
    shown = _ticks([year.year for year in found.years])
    x = {"field": "x", "type": "ordinal", "axis": {"title": None, "values": shown}}
    y, budget = field("y", axis={"title": None, "format": ",~f"}), [{"y": found.budget}]
    label = {"type": "text", "text": "Budget", "align": "left", "x": "width", "dx": 8}
    spec = frame(WIDE | {"height": 240}, 76, 90)
    spec["layer"] = [
        layer(rows, {"type": "bar", "color": _ACCENT, "opacity": 0.35}, x=x, y=y),
        layer(budget, {"type": "rule", "color": INK, "strokeDash": [5, 4]}, y=y),
        layer(budget, label | {"fontWeight": "bold"}, y=y),
    ]
    table: list[list[Cell]] = [
        [str(y.year), y.person_days, "; ".join(y.blocks)] for y in found.years
    ]
    return Figure("Person-days each year", spec, ["Year", "Person-days", "Blocks"], table)


def _ticks(years: list[int]) -> list[int]:
    """Few enough to be read on a phone."""
    return years[:: math.ceil(len(years) / 6)]


def _change(effect: Summary) -> dict[str, float]:
    return {at: math.expm1(getattr(effect, at)) for at in ("p50", "p5", "p95")}


def _table(
    of: str, effects: Mapping[str, Summary] | Mapping[int, Summary]
) -> tuple[list[str], list[list[Cell]]]:
    return [of, "Effect (%)", "Low", "High"], [
        [str(name), *(round(100 * change, 1) for change in _change(effect).values())]
        for name, effect in effects.items()
    ]
