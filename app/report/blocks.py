"""What a section is made of. `templates/report/blocks.typ` draws each kind."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

from app.charts.drawing import svg
from app.charts.figure import Figure

Block = dict[str, Any]
Section = Iterator[Block]

# Text in a font that typst lacks would be left out of a chart.
_FONT = "'Source Sans 3', 'Libertinus Serif'"


def text(words: str, kind: Literal["text", "answer", "help", "notice"] = "text") -> Block:
    return {"kind": kind, "text": words}


def heading(words: str) -> Block:
    return {"kind": "heading", "text": words}


def new_page() -> Block:
    return {"kind": "page"}


def points(items: Iterable[str]) -> Block:
    return {"kind": "points", "items": list(items)}


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Block:
    return {"kind": "table", "headings": list(headings), "rows": [list(row) for row in rows]}


def chart(figure: Figure, key: str = "", shrunk: bool = True) -> Block:
    """`key` says how to read it, and stays on the same page."""
    drawn = svg(figure.spec | {"height": round((0.65 if shrunk else 1) * figure.spec["height"])})
    drawn = re.sub(r'(<[^<>]* font-family=")[^"]*', rf"\g<1>{_FONT}", drawn)
    return {
        "kind": "chart",
        "title": figure.title,
        "svg": drawn,
        "key": key,
        "width": 100 if shrunk else 66,
    }


def panels(figures: Sequence[Figure], key: str = "") -> Block:
    """Small charts, side by side."""
    return {"kind": "panels", "charts": [chart(each, shrunk=False) for each in figures], "key": key}


def percent(share: float) -> str:
    return f"{round(100 * share)}%".replace("-", "−")


def exact(number: float | None) -> str:
    return "–" if number is None else f"{round(number):,}"
