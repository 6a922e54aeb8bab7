"""The lasting yield at each pair of cull rates."""

from app.charts.drawing import COLOURS, INK, WIDE, Spec, field, frame
from app.charts.figure import Cell, Figure
from simcore.base.words import Words
from simcore.decisions.lasting_yield import LastingYield

_PALEST = "#f6f1f8"


def heat_map(title: str, found: LastingYield, measure: str, words: Words) -> Figure:
    peak = found.peak(measure)
    best = peak.middle(measure)
    cells = [
        {
            "hinds": cell.hind_rate,
            "stags": cell.stag_rate,
            "value": (value := cell.middle(measure)),
            "text": f"{100 * value / best:.0f}" if best > 0 and value >= 0 else "–",
            "peak": cell is peak,
            "row": row,
        }
        for row, cell in enumerate(found.grid)
    ]
    least = min(cell.middle(measure) for cell in found.grid)
    dark = f"datum.value > {least + 0.65 * (best - least)}"

    def rates(name: str, shot: str, order: str) -> Spec:
        axis = {"title": f"{shot} shot each season".capitalize(), "format": ".0%"}
        return {
            "field": name,
            "type": "ordinal",
            "sort": order,
            "axis": axis | {"titlePadding": 24},
        }

    shades = {"range": [_PALEST, COLOURS["total"]], "interpolate": "lab", "zero": False}
    spec = frame(WIDE | {"height": 400}, 90, 8, bottom=72) | {
        "data": {"values": cells},
        "encoding": {
            "x": rates("hinds", f"{words.hinds} and {words.calves}", "ascending"),
            "y": rates("stags", words.stags, "descending"),
        },
        "layer": [
            {
                "mark": {"type": "rect", "stroke": "white"},
                "encoding": {"fill": field("value", scale=shades, legend=None)},
            },
            {
                "transform": [{"filter": "datum.peak"}],
                "mark": {"type": "rect", "filled": False, "stroke": "#e69f00", "strokeWidth": 5},
            },
            {
                "mark": "text",
                "encoding": {
                    "text": {"field": "text"},
                    "color": {"condition": {"test": dark, "value": "white"}, "value": INK},
                },
            },
        ],
    }
    headings = [
        f"{words.stags.capitalize()} shot (%)",
        f"{words.hinds.capitalize()} and {words.calves} shot (%)",
        title,
        "Low",
        "High",
        "Herd",
    ]
    rows: list[list[Cell]] = [
        [round(n) for n in (100 * c.stag_rate, 100 * c.hind_rate, s.p50, s.p5, s.p95, c.herd.p50)]
        for c in found.grid
        for s in [getattr(c, measure)]
    ]
    return Figure(title, spec, headings, rows)
