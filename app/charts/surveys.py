"""The pictures on the Surveys tab."""

from app.charts.drawing import COLOURS, FAINT, INK, WIDE, Spec, field, frame, layer, strips
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore.base.words import Words
from simcore.surveys.costs import Costs
from simcore.surveys.density import Estimate
from simcore.surveys.growth import Trend

_ACCENT = COLOURS["total"]
_CURVE = {"type": "line", "color": _ACCENT, "strokeWidth": 2.5}


def detection(found: Estimate, unit: str) -> Figure:
    """The bars are scaled so that they cover the same area as the curve."""
    bands, area = found.fit.histogram, found.p * found.width
    bars = [
        {
            "x": b.start,
            "x2": b.end,
            "y": area * b.seen / found.n / (b.end - b.start),
            "y2": 0,
            "row": row,
        }
        for row, b in enumerate(bands)
    ]
    across = {"title": f"Distance from the line ({unit})", "tickCount": 6, "titlePadding": 12}
    x = field("x", scale={"domain": [0, found.width], "nice": False}, axis=across)
    y = field("y", axis={"title": None, "format": ".0%"})
    bar = {"type": "rect", "color": _ACCENT, "fillOpacity": 0.2, "stroke": "white"}
    spec = frame(WIDE, 76, 28, bottom=64)
    spec["layer"] = [
        layer(bars, bar, x=x, y=y, x2={"field": "x2"}, y2={"field": "y2"}),
        layer([{"x": at, "y": chance} for at, chance in found.fit.curve], _CURVE, x=x, y=y),
    ]
    return Figure(
        "The chance of seeing a group, over the sightings at each distance",
        spec,
        [f"Distance ({unit})", "Groups seen", "Expected from the curve"],
        [[f"{b.start:g} to {b.end:g}", b.seen, round(b.expected, 1)] for b in bands],
    )


def cost_of_precision(found: Costs) -> Figure:
    by_cv = {flight.cv: flight for flight in (*found.other_precisions, found.transects)}
    flights = [by_cv[cv] for cv in sorted(by_cv)]
    points = [{"x": flight.cv, "y": flight.bill.total} for flight in flights]
    census = [{"x": flight.cv, "y": found.census.total} for flight in flights]
    across = {"title": "Precision (CV)", "format": ".0%", "tickCount": 6, "titlePadding": 12}
    x = field("x", scale={"zero": False, "nice": False}, axis=across)
    y = field("y", axis={"title": None, "format": "~s"})
    chosen = [{"x": found.transects.cv, "y": found.transects.bill.total}]

    def label(point: Spec, text: str, colour: str, **where: int | str) -> Spec:
        mark = {"type": "text", "text": text, "color": colour, "fontWeight": "bold", **where}
        return layer([point], mark, x=x, y=y)

    spec = frame(WIDE, 76, 130, bottom=64)
    apart = 10 if points[-1]["y"] < found.census.total else -10
    spec["layer"] = [
        layer(census, {"type": "line", "color": FAINT, "strokeDash": [5, 4]}, x=x, y=y),
        layer(points, _CURVE | {"interpolate": "monotone"}, x=x, y=y),
        layer(chosen, {"type": "circle", "size": 90, "color": INK, "opacity": 1}, x=x, y=y),
        strips([flight.cv for flight in flights], x, spec["width"]),
        label(census[-1], "Census", FAINT, align="left", dx=8, dy=-apart),
        label(points[-1], "Transects", _ACCENT, align="left", dx=8, dy=apart),
    ]
    rows: list[list[Cell]] = [
        [f"{100 * f.cv:g}%", round(f.line_km), f.bill.total, found.census.total] for f in flights
    ]
    headings = ["CV", "Line (km)", "Transects cost", "A census costs"]
    return Figure("The cost of a count, at each precision", spec, headings, rows)


def trend(found: Trend, words: Words) -> Figure:
    fan = Fan(
        "Trend",
        _ACCENT,
        {year.year: year.trend for year in found.years},
        {year.year: year.counted for year in found.years if year.counted},
    )
    return fan_chart(f"{words.total.capitalize()} counted, and the steady trend", [fan])
