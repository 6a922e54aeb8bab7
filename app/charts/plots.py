"""Impact plots over the years, beside the density of the herd that grazed them."""

from collections.abc import Iterator

from app.charts.drawing import COLOURS, NARROW, OWN_COLOUR, field, frame, layer
from app.charts.figure import Cell, Figure
from simcore.habitat.inputs import KINDS, Habitat, Plots
from simcore.habitat.pressure import range_km2

_COLOURS = {"low": "#9cc48c", "medium": "#e9c46a", "high": "#b5451f"}
KEY = "Green is low, yellow medium and red high. Above each bar are that year's deer to the km²."


def numbers(habitat: Habitat, area_km2: float | None) -> tuple[list[str], list[list[Cell]]]:
    rows: list[list[Cell]] = [
        [
            f"{KINDS[each.kind].capitalize()}, {each.year}",
            *(getattr(each, name) for name in (*_COLOURS, "trampled")),
            _density(habitat, each, area_km2),
        ]
        for each in habitat.plots
    ]
    return ["Survey", "Low", "Medium", "High", "Trampled", "Deer to the km²"], rows


def by_kind(habitat: Habitat, area_km2: float | None) -> Iterator[Figure]:
    for kind in dict.fromkeys(each.kind for each in habitat.plots):
        own = tuple(each for each in habitat.plots if each.kind == kind)
        bars = [
            {
                "year": each.year,
                "plots": getattr(each, name),
                "rank": -rank,
                "colour": colour,
                "row": row,
            }
            for row, each in enumerate(own)
            for rank, (name, colour) in enumerate(_COLOURS.items())
        ]
        labels = [{"year": e.year, "text": _density(habitat, e, area_km2)} for e in own]
        x = {"field": "year", "type": "ordinal", "axis": {"title": None, "labelOverlap": True}}
        y = field("plots", stack="normalize", axis={"title": None, "format": ".0%"})
        above = {"type": "text", "y": -10, "fontWeight": "bold", "color": COLOURS["total"]}
        layers = [
            layer(
                bars,
                {"type": "bar", "width": {"band": 0.6}},
                x=x,
                y=y,
                color=OWN_COLOUR,
                order=field("rank"),
            ),
            layer(labels, above, x=x, text={"field": "text"}),
        ]
        spec = frame(NARROW, 52, 14, top=24) | {"layer": layers}
        table = numbers(habitat.model_copy(update={"plots": own}), area_km2)
        yield Figure(f"Plots on {KINDS[kind]}, by browsing", spec, *table)


def _density(habitat: Habitat, plots: Plots, area_km2: float | None) -> float:
    deer = plots.deer if plots.deer is not None else habitat.deer.total if habitat.deer else 0
    return round(deer / range_km2(habitat, area_km2), 1)
