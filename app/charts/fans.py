"""Fan charts: a median line inside its 50% and 90% ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as default

from app.charts.drawing import FAINT, INK, NARROW, OWN_COLOUR, WIDE, Spec, field, frame, shortened
from app.charts.figure import Cell, Figure
from simcore.base.summary import Summary
from simcore.text.numbers import about

# A height, a name and a colour.
Label = tuple[float, str, str]
# As shares of the chart's height.
_LABEL_GAP, _LOWEST_LABEL = 0.085, 0.03
_LONGEST_LABEL = 24


@dataclass(frozen=True)
class Fan:
    """One quantity by year. `dots` are what was seen, and `forecast` what was expected."""

    name: str
    colour: str
    at: Mapping[int, Summary]
    dots: Mapping[int, float] = default(default_factory=dict)
    forecast: Mapping[int, Summary] = default(default_factory=dict)


def fan_chart(
    title: str,
    fans: Sequence[Fan],
    *,
    wide: bool = True,
    target: float | None = None,
    target_name: str = "Target",
    across: str = "Year",
    percent: bool = False,
    labelled: bool = True,
) -> Figure:
    steps = sorted({step for fan in fans for step in fan.at})
    top = min(_top(fans, target), 1) if percent else _top(fans, target)
    labelled &= len(fans) > 1
    x = field("x", scale=_across(steps), axis=_axis(steps, wide, across))
    y: Spec = {
        "scale": {"domain": [0, top], "nice": False},
        "axis": {"title": None, "format": ".0%" if percent else "~s" if top >= 1e5 else ",~f"},
    }

    def layer(rows: list[Spec] | None, mark: Spec, low: str, high: str = "", **more: Spec) -> Spec:
        encoding = {"x": x, "y": field(low, **y), "color": OWN_COLOUR, **more}
        return {
            **({} if rows is None else {"data": {"values": rows}}),
            "mark": {"clip": mark["type"] != "text", **mark},
            "encoding": encoding | ({"y2": {"field": high}} if high else {}),
        }

    # One step has no width to shade, so it is drawn as a short bar.
    widen = (-0.15, 0.15) if len(steps) == 1 else (0,)
    bands = [_row(fan, step + w, s) for fan in fans for step, s in fan.at.items() for w in widen]
    layers = [
        layer(None, {"type": "area", "opacity": 0.12}, "p5", "p95"),
        layer(None, {"type": "area", "opacity": 0.2}, "p25", "p75"),
        layer(None, {"type": "line", "strokeWidth": 2.5}, "p50"),
    ]
    if expected := [
        _row(f, at, s) | {"colour": FAINT} for f in fans for at, s in f.forecast.items()
    ]:
        layers.append(layer(expected, {"type": "rule", "strokeWidth": 1.5}, "p5", "p95"))
    if dots := [
        {"x": at, "y": min(n, top), "colour": INK} for f in fans for at, n in f.dots.items()
    ]:
        layers.append(layer(dots, {"type": "circle", "size": 60, "opacity": 1, "clip": False}, "y"))
    labels = [(fan.at[max(fan.at)].p50, fan.name, fan.colour) for fan in fans if labelled]
    if target is not None:
        line = [{"x": step, "y": target, "colour": INK} for step in (steps[0], steps[-1])]
        layers.append(layer(line, {"type": "line", "strokeDash": [5, 4], "strokeWidth": 1.5}, "y"))
        labels = _around((target, target_name, INK), labels, top)
    else:
        labels = _spread_out(labels, _LOWEST_LABEL * top, top, _LABEL_GAP * top)
    labels = [(height, shortened(name, _LONGEST_LABEL), colour) for height, name, colour in labels]
    if labels:
        text = {"type": "text", "align": "left", "dx": 8, "fontWeight": "bold"}
        rows = [
            {"x": steps[-1] + widen[-1], "y": height, "name": name, "colour": colour}
            for height, name, colour in labels
        ]
        layers.append(layer(rows, text, "y", text={"field": "name"}))

    longest = max((len(name) for _, name, _ in labels), default=1)
    margins = (76, 16 + 12 * longest) if wide else (52, 14 + 8 * longest)
    spec = frame(WIDE if wide else NARROW, *margins, bottom=34 if across == "Year" else 50)
    spec |= {"data": {"values": bands}, "layer": layers}
    spec["usermeta"] = {"tips": [[step, _tip(fans, step, percent)] for step in steps]}
    return Figure(title, spec, *_table(fans, steps, across, percent))


def _tip(fans: Sequence[Fan], step: int, percent: bool) -> str:
    def said(n: float) -> str:
        return f"{n:.0%}" if percent else about(n)

    lines = [str(step)]
    for fan in fans:
        if found := fan.at.get(step):
            between = f" ({said(found.p5)} to {said(found.p95)})" * (found.p95 > found.p5)
            lines.append(f"{fan.name}: {said(found.p50)}{between}")
        if step in fan.dots:
            lines.append(f"Recorded: {fan.dots[step]:,.6g}")
    return "\n".join(lines)


def _row(fan: Fan, step: float, summary: Summary) -> Spec:
    quantiles = {name: getattr(summary, name) for name in ("p5", "p25", "p50", "p75", "p95")}
    return {"x": step, "colour": fan.colour, **quantiles}


def _top(fans: Sequence[Fan], target: float | None) -> float:
    """Room for everything, unless a long tail or a slip would flatten the lines."""
    summaries = [s for fan in fans for s in (*fan.at.values(), *fan.forecast.values())]
    highest = max([s.p95 for s in summaries] + [n for fan in fans for n in fan.dots.values()])
    return 1.05 * max(min(highest, 2.2 * max(s.p50 for s in summaries)), target or 0) or 1


def _across(steps: list[int]) -> Spec:
    margin = 1 if len(steps) == 1 else 0.015 * (steps[-1] - steps[0])
    return {"domain": [steps[0] - margin, steps[-1] + margin], "nice": False, "zero": False}


def _axis(steps: list[int], wide: bool, across: str) -> Spec:
    every = next(n for n in (1, 2, 5, 10, 20, 50, 100) if steps[-1] - steps[0] < n * (4 + 3 * wide))
    values = [step for step in range(steps[0], steps[-1] + 1) if step % every == 0]
    title = None if across == "Year" else across
    return {"format": "d", "values": values, "title": title, "labelFlush": False}


def _spread_out(labels: list[Label], floor: float, top: float, gap: float) -> list[Label]:
    """Each label at its line's height, pushed up or down where it would touch another."""
    placed = []
    for rank, (height, name, colour) in enumerate(sorted(labels)):
        floor = min(max(height, floor), top - gap * (len(labels) - 1 - rank))
        placed.append((floor, name, colour))
        floor += gap
    return placed


def _around(fixed: Label, labels: list[Label], top: float) -> list[Label]:
    """`fixed` stays on its line. Each of the others keeps to its own side, if there is room."""
    at, gap, labels = fixed[0], _LABEL_GAP * top, sorted(labels)
    lower = sum(height < at for height, _, _ in labels)
    lower = min(max(lower, len(labels) - int((top - at) / gap)), int(at / gap))
    below = _spread_out(labels[:lower], _LOWEST_LABEL * top, at - gap, gap)
    return [*below, fixed, *_spread_out(labels[lower:], at + gap, top, gap)]


def _table(
    fans: Sequence[Fan], steps: list[int], across: str, percent: bool
) -> tuple[list[str], list[list[Cell]]]:
    columns: dict[str, Mapping[int, float]] = {}
    for fan in fans:
        if fan.dots:
            columns["Counted"] = fan.dots
        for name, at in ((fan.name, fan.at), ("Expected count", fan.forecast)):
            for suffix, quantile in (("", "p50"), (", low", "p5"), (", high", "p95")) if at else ():
                columns[name + suffix + " (%)" * percent] = {
                    step: getattr(summary, quantile) * (100 if percent else 1)
                    for step, summary in at.items()
                }
    rows: list[list[Cell]] = [
        [
            str(step),
            *(round(column[step]) if step in column else None for column in columns.values()),
        ]
        for step in steps
    ]
    return [across, *columns], rows
