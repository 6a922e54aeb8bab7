"""From a specification to SVG, in the house style."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import vl_convert

from app.charts import fan_svg
from app.charts.style import FAINT, FONT, INK, RULE, Spec
from simcore.base.plain_text import plain_json

__all__ = ["FAINT", "INK", "RULE", "Spec"]

# From Okabe and Ito's palette for colour-blind readers, darkened to be legible as text.
COLOURS = {"stags": "#0067a3", "hinds": "#c24f00", "calves": "#007a59", "total": "#5e3a6e"}
WIDE, NARROW = {"width": 680, "height": 320}, {"width": 330, "height": 230}

_STYLE = {
    "font": FONT,
    "background": None,
    "aria": False,
    "view": {"stroke": None},
    "text": {"fontSize": 13, "color": INK},
    "axis": {
        "labelFontSize": 13,
        "labelColor": FAINT,
        "labelPadding": 6,
        # Measuring labels, to see whether they need cutting short, is a third of a chart's time.
        "labelLimit": 0,
        "titleFontSize": 13,
        "titleFontWeight": "normal",
        "titleColor": FAINT,
        "gridColor": RULE,
        "domainColor": FAINT,
        "tickColor": FAINT,
    },
    "axisX": {"grid": False, "labelAngle": 0},
    "axisY": {"domain": False, "ticks": False, "tickCount": 5},
}


def svg(spec: Spec) -> str:
    """The renderer aborts the whole process on a character that XML forbids, so none reaches it."""
    if "usermeta" in spec:
        return fan_svg.drawn(plain_json(spec))
    return _draw(json.dumps({"config": _STYLE, "autosize": "none", **plain_json(spec)}))


@lru_cache(maxsize=256)
def _draw(spec: str) -> str:
    """Vega writes a mark's description as its label, which is the only way to get a tip there."""
    drawn = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return re.sub(r"(<(?:path|line) )aria-label=", r"\1data-tip=", drawn)


def frame(size: dict[str, int], left: int, right: int, bottom: int = 34, top: int = 14) -> Spec:
    """A plot with fixed margins, wide enough for the larger type that phones are given."""
    padding = {"left": left, "right": right, "top": top, "bottom": bottom}
    return {
        "width": size["width"] - left - right,
        "height": size["height"] - padding["top"] - bottom,
        "padding": padding,
    }


def shortened(label: str, longest: int) -> str:
    """A label that fits. The chart's table has it in full."""
    return label if len(label) <= longest else f"{label[: longest - 1]}…"


def field(name: str, **more: Any) -> Spec:
    return {"field": name, "type": "quantitative", **more}


def layer(rows: list[Spec], mark: Spec, **encoding: Spec) -> Spec:
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def strips(steps: Sequence[float], x: Spec, width: float) -> Spec:
    """An unseen strip at each step of a line chart, which gives that row of its numbers."""
    mark = {"type": "rule", "opacity": 0, "strokeWidth": width / max(len(steps) - 1, 1)}
    return layer([{"x": step, "row": row} for row, step in enumerate(steps)], mark, x=x)


# Rows carry their own colour.
OWN_COLOUR = {"field": "colour", "type": "nominal", "scale": None}
