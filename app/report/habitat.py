"""The page on the heather."""

from app.charts import habitat as charts
from app.charts import plots as plot_charts
from app.report.blocks import Section, chart, exact, heading, new_page, table, text
from app.report.facts import Facts
from simcore import Projection
from simcore.habitat.grazing import Grazing
from simcore.habitat.inputs import NAMES
from simcore.text.numbers import ranged

_OF_THE_HILL = ("habitat_area", "starving", "heather_lost")


def habitat(facts: Facts) -> Section:
    if facts.hill is None:
        return
    today, planned, ground = facts.hill
    yield new_page()
    yield heading("The habitat")
    yield text(today.message)
    yield table(
        ["Guidance", "Deer to the km², at most", "Source"],
        ([each.ground, f"{each.deer_per_km2:g}", each.source] for each in today.carrying.guidance),
    )
    if ground and ground.plots:
        yield heading("Impact plots")
        headings, rows = plot_charts.numbers(ground, facts.model.setup.area_km2)
        yield table(
            headings, (["–" if cell is None else str(cell) for cell in row] for row in rows)
        )
    if today.years:
        yield from _heather(facts, today, planned)


def _heather(facts: Facts, today: Grazing, planned: Projection) -> Section:
    now, last = today.years[0], planned.years[-1]
    yield heading("The heather")
    yield text(f"The chart shows it under this plan. {planned.heather}")
    for warning in planned.warnings:
        if warning not in facts.projection.warnings and warning.code in _OF_THE_HILL:
            yield text(warning.message, "notice")
    yield chart(charts.planned("heather_ha", [("Heather", charts.HEATHER, planned)], wide=True))
    yield table(
        ["Vegetation", "Hectares today", "Growth eaten", "Safe limit", f"Hectares in {last.year}"],
        (
            [
                name.capitalize(),
                exact(now.vegetation_ha[kind]),
                f"{now.use[kind]:.1%}",
                f"{today.safe_use[kind]:.1%}",
                ranged(then)
                if (then := last.habitat.vegetation_ha[kind]).sd > 1
                else exact(then.p50),
            ]
            for kind, name in NAMES.items()
            if now.vegetation_ha[kind] and last.habitat
        ),
    )
    yield text(
        "Heather is dry and wet heath together. The grazing model has not been validated in the "
        "field, and many of its coefficients are assumed. Each range in brackets allows for the "
        "doubt in them, 9 times in 10. Check it against a survey of the ground.",
        "help",
    )
