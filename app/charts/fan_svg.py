"""A fan chart's specification, drawn directly. Vega takes fifty times as long, mostly on its text.

Fans are the charts that people wait for, and they use few marks. Each step also gets a strip that
holds its values, which `app.js` shows on hover or touch.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from app.charts.style import FAINT, FONT, RULE, Spec

Scale = Callable[[float], float]


def drawn(spec: Spec) -> str:
    width, height, margin = spec["width"], spec["height"], spec["padding"]
    across, up = (spec["layer"][0]["encoding"][name] for name in "xy")
    (first, last), top = across["scale"]["domain"], up["scale"]["domain"][1]

    def x(step: float) -> float:
        return round(float((step - first) / (last - first) * width), 1)

    def y(value: float) -> float:
        return round(float(height - min(value / top, 1) * height), 1)

    parts = [*_axes(across["axis"], up["axis"]["format"], top, x, y, width, height)]
    for layer in spec["layer"]:
        parts += _marks(layer, layer.get("data", spec["data"])["values"], x, y)
    tips = spec["usermeta"]["tips"]
    strip = width / len(tips)
    parts += (
        _tag("rect", x=x(step) - strip / 2, width=strip, height=height, fill="none", data_tip=tip)
        for step, tip in tips
    )
    size = (margin["left"] + width + margin["right"], margin["top"] + height + margin["bottom"])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        f'viewBox="{-margin["left"]} {-margin["top"]} {size[0]} {size[1]}" '
        f'font-family="{FONT}" font-size="13">{"".join(parts)}</svg>'
    )


def _axes(
    across: Spec, form: str, top: float, x: Scale, y: Scale, width: float, height: float
) -> Iterator[str]:
    step = next(
        n * 10.0**power for power in range(-3, 15) for n in (1, 2, 5) if top < 6.5 * n * 10.0**power
    )
    for value in (at * step for at in range(int(top / step) + 1)):
        yield _tag("path", d=f"M0 {y(value)}H{width}", stroke=RULE if value else FAINT)
        yield _tag(
            "text",
            _label(value, form),
            x=-7,
            y=y(value),
            dy="0.32em",
            text_anchor="end",
            fill=FAINT,
        )
    for value in across["values"]:
        yield _tag("path", d=f"M{x(value)} {height}v5", stroke=FAINT)
        yield _tag(
            "text",
            str(value),
            x=x(value),
            y=height + 9,
            dy="0.8em",
            text_anchor="middle",
            fill=FAINT,
        )
    if across["title"]:
        yield _tag(
            "text", across["title"], x=width / 2, y=height + 44, text_anchor="middle", fill=FAINT
        )


def _label(value: float, form: str) -> str:
    if form == ".0%":
        return f"{100 * value:.3g}%"
    if form == "~s" and value:
        return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
    return f"{value:,.10g}"


def _marks(layer: Spec, rows: list[Spec], x: Scale, y: Scale) -> Iterator[str]:
    mark, encoding = layer["mark"], layer["encoding"]
    low, high = encoding["y"]["field"], encoding.get("y2", {}).get("field")
    pen = {"stroke_width": mark.get("strokeWidth"), "fill": "none"}
    for colour, alike in groupby(rows, lambda row: row["colour"]):
        run = sorted(alike, key=lambda row: row["x"])
        points = [(x(row["x"]), y(row[low])) for row in run]
        if mark["type"] == "area":
            points += [(x(row["x"]), y(row[high])) for row in reversed(run)]
            yield _tag("polygon", points=_joined(points), fill=colour, opacity=mark["opacity"])
        elif mark["type"] == "line":
            dashes = "5 4" if "strokeDash" in mark else "none"
            yield _tag(
                "polyline",
                points=_joined(points),
                stroke=colour,
                stroke_dasharray=dashes,
                stroke_linejoin="round",
                **pen,
            )
        for row, (left, down) in zip(run, points, strict=False):
            if mark["type"] == "rule":
                yield _tag("path", d=f"M{left} {down}V{y(row[high])}", stroke=colour, **pen)
            elif mark["type"] == "circle":
                yield _tag("circle", cx=left, cy=down, r=3.9, fill=colour)
            elif mark["type"] == "text":
                yield _tag(
                    "text",
                    row["name"],
                    x=left + 8,
                    y=down,
                    dy="0.32em",
                    font_weight="bold",
                    fill=colour,
                )


def _joined(points: list[tuple[float, float]]) -> str:
    return " ".join(f"{x},{y}" for x, y in points)


def _tag(name: str, text: str = "", /, **attributes: Any) -> str:
    written = " ".join(f"{k.replace('_', '-')}={quoteattr(str(v))}" for k, v in attributes.items())
    return f"<{name} {written}>{escape(text)}</{name}>"
