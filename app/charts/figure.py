"""A chart together with its numbers."""

from dataclasses import dataclass
from functools import cached_property

from app.charts.drawing import WIDE, Spec, svg

Cell = str | int | float | None


@dataclass(frozen=True)
class Figure:
    """A mark whose datum has a "row" gives that row of the numbers, on hover or touch."""

    title: str
    spec: Spec
    headings: list[str]
    rows: list[list[Cell]]

    @cached_property
    def svg(self) -> str:
        return svg(self._with_tips(self.spec, []))

    @property
    def wide(self) -> bool:
        padding = self.spec["padding"]
        return bool(self.spec["width"] + padding["left"] + padding["right"] >= WIDE["width"])

    def _with_tips(self, part: Spec, data: list[Spec]) -> Spec:
        data = part["data"]["values"] if "data" in part else data
        if "layer" in part:
            return part | {"layer": [self._with_tips(each, data) for each in part["layer"]]}
        mark = part["mark"] if isinstance(part["mark"], dict) else {"type": part["mark"]}
        if not (data and "row" in data[0]) or mark["type"] in ("text", "line"):
            return part
        return part | {
            "data": {"values": [each | {"tip": self._tip(each["row"])} for each in data]},
            "mark": mark | {"aria": True},
            "encoding": part.get("encoding", {}) | {"description": {"field": "tip"}},
        }

    def _tip(self, row: int) -> str:
        return "\n".join(
            f"{heading}: {cell if isinstance(cell, str) else format(cell, ',.10g')}"
            for heading, cell in zip(self.headings, self.rows[row], strict=True)
            if cell is not None
        )
