"""The page on the heather."""

from app.charts import habitat as charts
from app.report.blocks import Section, chart, exact, heading, new_page, table, text
from app.report.facts import Facts
from simcore.habitat.inputs import NAMES
from simcore.text.numbers import ranged

_OF_THE_HILL = ("habitat_area", "starving", "heather_lost")


def habitat(facts: Facts) -> Section:
    if facts.hill is None:
        return
    today, planned = facts.hill
    now, last = today.years[0], planned.years[-1]
    yield new_page()
    yield heading("The habitat")
    yield text(today.message, "answer")
    yield text(f"That is with today's herd. The chart shows it under this plan. {planned.heather}")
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
