"""The pictures that weigh plans: side by side, by what matters, and run by run."""

from collections.abc import Sequence

from app.charts import habitat
from app.charts.drawing import (
    COLOURS,
    FAINT,
    INK,
    NARROW,
    OWN_COLOUR,
    WIDE,
    Spec,
    field,
    frame,
    layer,
    strips,
)
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore.base.words import Words
from simcore.decisions.counting import CountWorth
from simcore.decisions.risk import Comparison
from simcore.decisions.runs import Runs
from simcore.decisions.sensitivity import Sensitivity
from simcore.models import Model
from simcore.text.numbers import spring

# None of these is the colour of stags, hinds or calves.
PLAN_COLOURS = (COLOURS["total"], "#946500", "#17707d", "#c0397a")
_MOST_SWINGS = 8


def compared(comparison: Comparison, labels: Sequence[str], model: Model) -> list[Figure]:
    """What the target counts, and then the rest of the herd and the cull."""
    aims, words = comparison.aims, model.words

    def chart(title: str, part: str, group: str, target: int | None = None) -> Figure:
        fans = [
            Fan(
                label,
                colour,
                {y.year: at[group] for y in each.projection.years if (at := getattr(y, part))},
            )
            for label, colour, each in zip(labels, PLAN_COLOURS, comparison.outcomes, strict=False)
        ]
        return fan_chart(title.capitalize(), fans, wide=target is not None, target=target)

    rest = [
        group for group in ("total", "stags", "hinds") if group != aims.of and group in model.groups
    ]
    return [
        chart(f"{words.of(aims.of)} each spring", "herd", aims.of, aims.target),
        *(chart(f"{words.of(group)} each spring", "herd", group) for group in rest),
        *(chart(f"{words.of(kind)} shot each season", "cull", kind) for kind in model.shown),
    ]


def compared_hills(comparison: Comparison, labels: Sequence[str]) -> list[Figure]:
    """The heather, and then how hard it is grazed and what that does to the hinds."""
    projections = [each.projection for each in comparison.outcomes]
    if not all(each.heather for each in projections):
        return []
    plans = list(zip(labels, PLAN_COLOURS, projections, strict=False))
    return [habitat.planned(measure, plans) for measure in ("heather_ha", "heather_use", "hind_kg")]


def tornado(found: Sensitivity, words: Words) -> Figure:
    shown, middle = found.swings[:_MOST_SWINGS], found.middle
    bars = [
        {"y": rank + 0.5, "y2": rank + 0.88, "x": end, "x2": middle, "colour": colour, "row": rank}
        for rank, swing in enumerate(shown)
        for end, colour in zip((swing.if_low, swing.if_high), PLAN_COLOURS[1::-1], strict=True)
    ]
    # Where both ends fall on one side, the shorter bar is drawn over the longer.
    bars.sort(key=lambda bar: -abs(float(bar["x"]) - middle))  # type: ignore[arg-type]
    ends = [middle, *(end for swing in shown for end in (swing.if_low, swing.if_high))]
    margin = 0.05 * (max(ends) - min(ends)) or 1
    scale = {"domain": [min(ends) - margin, max(ends) + margin], "nice": False, "zero": False}
    x = field("x", scale=scale, axis={"title": None, "tickCount": 5, "format": ",~f"})
    y = field("y", scale={"domain": [len(shown), -0.6], "nice": False}, axis=None)
    labels = [{"y": rank + 0.25, "text": swing.label} for rank, swing in enumerate(shown)]
    text = {"y": y, "text": {"field": "text"}}
    keys = [
        {
            "data": {"values": [{"y": -0.5, "text": f"■ If it is {end}"}]},
            "mark": {"type": "text", "align": "left", "x": at, "color": c, "fontWeight": "bold"},
            "encoding": text,
        }
        for end, at, c in (("low", 0, PLAN_COLOURS[1]), ("high", 150, PLAN_COLOURS[0]))
    ]
    spec = frame(WIDE | {"height": 80 + 50 * len(shown)}, 24, 24)
    spec["layer"] = [
        {
            "data": {"values": bars},
            "mark": "rect",
            "encoding": {"x": x, "y": y, "color": OWN_COLOUR} | _to("x2", "y2"),
        },
        {
            "data": {"values": labels},
            "mark": {"type": "text", "align": "left", "x": 0},
            "encoding": text,
        },
        *keys,
    ]
    rows: list[list[Cell]] = [[s.label, round(s.if_low), round(s.if_high)] for s in found.swings]
    title = f"{words.of(found.aims.of).capitalize()} in {spring(found.aims.by)}"
    return Figure(title, spec, ["What varies", "If it is low", "If it is high"], rows)


def count_risks(worth: CountWorth) -> Figure:
    names = ["Every year" if i.every == 1 else f"Every {i.every} years" for i in worth.intervals]
    bars = [
        {"name": name, "risk": each.risk, "text": f"{each.risk:.0%}", "row": row}
        for row, (name, each) in enumerate(zip(names, worth.intervals, strict=True))
    ]
    spec = frame(WIDE | {"height": 230}, 150, 60, bottom=10) | {
        "data": {"values": bars},
        "encoding": {
            "y": {"field": "name", "type": "ordinal", "sort": None, "axis": {"title": None}},
            "x": field(
                "risk",
                axis=None,
                scale={"domain": [0, max(0.25, *(i.risk for i in worth.intervals))]},
            ),
        },
        "layer": [
            {"mark": {"type": "bar", "color": COLOURS["total"], "height": {"band": 0.7}}},
            {
                "mark": {"type": "text", "align": "left", "dx": 8, "fontWeight": "bold"},
                "encoding": {"text": {"field": "text"}},
            },
        ],
    }
    rows: list[list[Cell]] = [
        [
            name,
            *(round(100 * share) for share in (each.risk, each.too_many, each.too_few)),
            *(round(number) for number in (each.herd.p5, each.herd.p95)),
        ]
        for name, each in zip(names, worth.intervals, strict=True)
    ]
    headings = ["Counting", "Risk (%)", "Too many (%)", "Too few (%)", "Low", "High"]
    return Figure("The risk of missing the target", spec, headings, rows)


def single_runs(found: Runs) -> Figure:
    points = [
        {"run": index, "x": year, "y": number}
        for index, run in enumerate(found.runs)
        for year, number in zip(found.years, run, strict=True)
    ]
    years = {"title": None, "format": "d", "tickMinStep": 1, "tickCount": 6}
    x = field("x", scale={"zero": False, "nice": False}, axis=years)
    line = {"type": "line", "color": COLOURS["total"], "opacity": 0.6, "strokeWidth": 1.5}
    spec = frame(WIDE, 90, 28)
    spec["layer"] = [
        layer(points, line, x=x, y=field("y", axis={"title": None}), detail={"field": "run"}),
        strips(found.years, x, spec["width"]),
    ]
    headings = ["Year", *(f"Future {n + 1}" for n in range(len(found.runs)))]
    rows: list[list[Cell]] = [
        [str(year), *numbers] for year, *numbers in zip(found.years, *found.runs, strict=True)
    ]
    return Figure("The whole herd, in a few single futures", spec, headings, rows)


def histogram(found: Runs) -> Figure:
    width = found.histogram[1].least - found.histogram[0].least
    bars = [
        {
            "x": bar.least,
            "x2": bar.least + width,
            "y": bar.share,
            "y2": 0,
            "colour": FAINT if bar.most is None else COLOURS["total"],
            "row": row,
        }
        for row, bar in enumerate(found.histogram)
    ]
    across = {"title": None, "tickCount": 4, "labelColor": INK}
    spec: Spec = frame(NARROW, 52, 24) | {
        "data": {"values": bars},
        "mark": {"type": "rect", "stroke": "white", "strokeWidth": 0.5},
        "encoding": {
            "x": field("x", scale={"zero": False, "nice": False}, axis=across),
            "y": field("y", axis={"title": None, "format": "~%"}),
            "color": OWN_COLOUR,
            **_to("x2", "y2"),
        },
    }
    rows: list[list[Cell]] = [
        [
            f"{bar.least:,} or more" if bar.most is None else f"{bar.least:,} to {bar.most:,}",
            round(100 * bar.share, 1),
        ]
        for bar in found.histogram
    ]
    return Figure(
        f"The whole herd in {spring(found.years[-1])}", spec, ["Herd", "Futures (%)"], rows
    )


def _to(*channels: str) -> Spec:
    return {channel: {"field": channel} for channel in channels}
