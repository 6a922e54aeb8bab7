"""A group's ground: each member's herd against its aim, and the deer that cross the marches."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.charts.drawing import COLOURS, FAINT, INK, OWN_COLOUR, Spec, field, frame, layer, shortened
from app.charts.figure import Figure
from simcore.decisions.joint import Flow

_SIZE = {"width": 680, "height": 500}
_OVER, _NEAR, _UNDER, _UNKNOWN = "#f3cdb0", "#d9e6d2", "#cfe0ee", "#eceae3"
KEY = (
    "Orange ground holds over a tenth more deer than its aim, blue a tenth fewer, and green about "
    "as many. Arrows show the stags and hinds that cross this year, less those that go back."
)
_MOST_ARROWS = 20


class Patch(NamedTuple):
    id: int
    name: str
    lines: Sequence[str]  # written under its name
    against_aim: float | None


def group_map(
    patches: Sequence[Patch],
    shapes: Mapping[int, BaseGeometry],
    pairs: Sequence[tuple[int, int]],
    flows: Sequence[Flow],
) -> Figure:
    """Unless every member has a shape, the members are drawn as a ring."""
    mapped = all(patch.id in shapes for patch in patches)
    drawn = _fitted({p.id: shapes[p.id] for p in patches}) if mapped else _ring(patches)
    middles = {at: np.array(_middle(shape).coords[0]) for at, shape in drawn.items()}
    outlines = [
        {"x": x, "y": y, "ring": f"{patch.id} {part}", "at": at, "colour": _colour(patch)}
        for patch in sorted(patches, key=lambda each: -drawn[each.id].area)
        for part, polygon in enumerate(shapely.get_parts(drawn[patch.id].simplify(0.7)))
        for at, (x, y) in enumerate(np.round(polygon.exterior.coords, 1).tolist())
    ]
    links = [_between(middles[one], middles[other], 0, 1) for one, other in pairs if not mapped]
    largest = sorted(flows, key=lambda flow: -flow.stags - flow.hinds)[:_MOST_ARROWS]
    reach = (0.4, 0.6) if mapped else (0.32, 0.68)
    arrows = [
        _between(middles[flow.source], middles[flow.to], *reach) | {"text": f"{deer:,}", "row": row}
        for row, flow in enumerate(largest)
        if (deer := round(flow.stags + flow.hinds)) > 0
    ]
    x, y = (
        field(name, axis=None, scale={"domain": [0, _SIZE[side]], "nice": False})
        for name, side in (("x", "width"), ("y", "height"))
    )
    ends, tip = (
        {"x2": {"field": "x2"}, "y2": {"field": "y2"}},
        {"x": x | {"field": "x2"}, "y": y | {"field": "y2"}},
    )
    text, accent = {"field": "text"}, COLOURS["total"]

    def labels(texts: Sequence[str], at: int, **mark: object) -> Spec:
        rows = [
            dict(zip("xy", middles[patch.id].tolist(), strict=True), text=words)
            for patch, words in zip(patches, texts, strict=True)
        ]
        return layer(
            rows, {"type": "text", "dy": 20 * at - 19, "fontSize": 16, **mark}, x=x, y=y, text=text
        )

    area = {
        "type": "line",
        "interpolate": "linear-closed",
        "stroke": FAINT,
        "strokeWidth": 1,
        "strokeJoin": "round",
    }
    layers = [
        layer(links, {"type": "rule", "color": "#cfcabb"}, x=x, y=y, **ends),
        layer(
            outlines, area, x=x, y=y, fill=OWN_COLOUR, detail={"field": "ring"}, order=field("at")
        ),
        layer(arrows, {"type": "rule", "color": accent, "strokeWidth": 2.5}, x=x, y=y, **ends),
        layer(
            arrows,
            {
                "type": "point",
                "shape": "triangle",
                "filled": True,
                "color": accent,
                "size": 110,
                "opacity": 1,
            },
            angle=field("angle", scale=None),
            **tip,
        ),
        layer(
            arrows,
            {"type": "text", "color": accent, "fontWeight": "bold"},
            x=x | {"field": "beside_x"},
            y=y | {"field": "beside_y"},
            text=text,
        ),
        labels([shortened(patch.name, 24) for patch in patches], 0, fontWeight="bold", color=INK),
        *(
            labels([[*patch.lines, "", ""][at] for patch in patches], at + 1)
            for at in range(2 if len(patches) <= 10 else 0)
        ),
    ]
    names = {patch.id: patch.name for patch in patches}
    return Figure(
        "The members and their marches",
        frame(_SIZE, 0, 0, 0, 0) | {"layer": [each for each in layers if each["data"]["values"]]},
        ["Crossing this year", "Stags", "Hinds"],
        [[f"{names[f.source]} to {names[f.to]}", round(f.stags), round(f.hinds)] for f in largest],
    )


def _colour(patch: Patch) -> str:
    if patch.against_aim is None:
        return _UNKNOWN
    return _OVER if patch.against_aim > 1.1 else _UNDER if patch.against_aim < 0.9 else _NEAR


def _middle(shape: BaseGeometry) -> shapely.Point:
    return shape.centroid if shape.contains(shape.centroid) else shape.representative_point()


def _fitted(shapes: Mapping[int, BaseGeometry]) -> dict[int, BaseGeometry]:
    low, high = shapely.total_bounds([*shapes.values()]).reshape(2, 2)
    size = np.array([*_SIZE.values()])
    scale = ((size - 20) / (high - low)).min()
    return {
        at: shapely.transform(shape, lambda points: (points - (low + high) / 2) * scale + size / 2)
        for at, shape in shapes.items()
    }


def _ring(patches: Sequence[Patch]) -> dict[int, BaseGeometry]:
    radius, turn = min(72, 520 / len(patches)), 2 * math.pi / len(patches)
    width, height = (side / 2 for side in _SIZE.values())
    return {
        patch.id: shapely.Point(
            width + (width - 90) * math.sin(at * turn), height + (height - 76) * math.cos(at * turn)
        ).buffer(radius)
        for at, patch in enumerate(patches)
    }


def _between(one: np.ndarray, other: np.ndarray, start: float, end: float) -> Spec:
    way = other - one
    beside = (one + other) / 2 + 14 * np.array([-way[1], way[0]]) / max(np.hypot(*way), 1e-9)
    places = np.round([*(one + start * way), *(one + end * way), *beside], 1).tolist()
    names = ("x", "y", "x2", "y2", "beside_x", "beside_y")
    return dict(zip(names, places, strict=True), angle=math.degrees(math.atan2(*way)) % 360)
