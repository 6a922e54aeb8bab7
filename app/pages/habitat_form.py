"""A habitat, to and from its form."""

import calendar
from collections.abc import Iterable
from typing import Any, get_args

from app.pages.forms import Form, percent_of
from app.services import versions
from simcore.classes import KINDS
from simcore.habitat.inputs import (
    AREA_TOLERANCE,
    Climate,
    Conventions,
    Feed,
    Habitat,
    Plots,
    Surveyed,
)
from simcore.habitat.inputs import KINDS as NAMES

MONTHS = {number: calendar.month_abbr[number] for number in range(1, 13)}
SHEEP_BY_MONTH = [f"sheep.{index}" for index in range(12)]
# What a blank stands for.
DEFAULTS = {
    **{f"climate.{name}": value for name, value in Climate()},
    "feed.kg_per_day": Feed().kg_per_day,
    **{f"conventions.{name}": value for name, value in Conventions()},
    "years": Habitat.model_fields["years"].default,
}
LABELS = {
    "NAMES": NAMES,
    "MONTHS": MONTHS,
    "SHEEP_BY_MONTH": SHEEP_BY_MONTH,
    "DEFAULTS": DEFAULTS,
    "SURVEYED": {kind: NAMES[kind].capitalize() for kind in get_args(Surveyed)},
}


def fill(habitat: Habitat | None) -> Form:
    values: dict[str, Any] = {"version": versions.of(habitat), "unit": "ha"}
    values |= {f"feed.months.{n}": "on" for n in (habitat.feed if habitat else Feed()).months}
    if habitat is None:
        return Form.showing(values)
    values |= {f"vegetation_ha.{kind}": ha or None for kind, ha in habitat.vegetation_ha}
    values |= {f"deer.{kind}": number for kind, number in habitat.deer or ()}
    if isinstance(habitat.sheep, tuple):
        values |= dict(zip(SHEEP_BY_MONTH, habitat.sheep, strict=True))
    else:
        values["sheep"] = habitat.sheep or None
    given = {f"climate.{name}": value for name, value in habitat.climate}
    given |= {"feed.kg_per_day": habitat.feed.kg_per_day, "years": habitat.years}
    given |= {f"conventions.{name}": value for name, value in habitat.conventions}
    values |= {name: value for name, value in given.items() if value != DEFAULTS[name]}
    values |= {name: getattr(habitat, name) or None for name in ("rabbits", "cattle", "hares")}
    for at, plots in enumerate(habitat.plots):
        values |= {f"plots.{at}.{name}": value for name, value in plots}
    values["feed.share"] = percent_of(habitat.feed.share or None)
    values["disturbance"] = percent_of(habitat.disturbance or None)
    return Form.showing(values)


def read(form: Form, area_km2: float | None) -> Habitat | None:
    """None if anything was refused, with each complaint noted beside its field."""
    given: dict[str, Any] = {
        "vegetation_ha": _vegetation(form, area_km2),
        "deer": _numbers(form, "deer.", KINDS) or None,
        "sheep": _sheep(form),
        "climate": _numbers(form, "climate.", Climate.model_fields),
        "feed": _numbers(form, "feed.", ["kg_per_day"]),
        "conventions": _numbers(form, "conventions.", Conventions.model_fields),
        **_numbers(form, "", ["rabbits", "cattle", "hares", "years"]),
    }
    figures = Plots.model_fields.keys() - {"kind"}
    rows = {
        at: row for at in form.rows("plots") if (row := _numbers(form, f"plots.{at}.", figures))
    }
    given["plots"] = [row | {"kind": form[f"plots.{at}.kind"]} for at, row in rows.items()]
    renamed = {
        f"plots.{n}.{name}": f"plots.{at}.{name}"
        for n, at in enumerate(rows)
        for name in Plots.model_fields
    }
    given["feed"] |= {
        "share": _share(form, "feed.share"),
        "months": [n for n in (*range(4, 13), 1, 2, 3) if form[f"feed.months.{n}"]],
    }
    given["disturbance"] = _share(form, "disturbance", most=95)
    for name in given["climate"]:
        if len(by_month := form.numbers(f"climate.{name}")) > 2 and name != "latitude":
            given["climate"][name] = by_month
    with form.checking(renamed=renamed):
        habitat = Habitat.model_validate(given)
        return None if form.errors else habitat
    return None


def _numbers(form: Form, prefix: str, names: Iterable[str]) -> dict[str, Any]:
    return {name: text for name in names if (text := form.number(prefix + name)) is not None}


def _share(form: Form, name: str, most: int = 100) -> float:
    with form.checking():
        return form.share(name, most) if form[name].strip() else 0
    return 0


def _vegetation(form: Form, area_km2: float | None) -> dict[str, Any]:
    if form["unit"] != "percent":
        return _numbers(form, "vegetation_ha.", NAMES)
    shares = {kind: _share(form, f"vegetation_ha.{kind}") for kind in NAMES}
    if area_km2 is None:
        form.errors["unit"] = "Percentages need the estate's area. Give it under Settings"
    elif (total := sum(shares.values())) > 1 + AREA_TOLERANCE:
        form.errors["vegetation_ha"] = f"These add up to {total:.0%}, which is more than all of it"
    return {kind: round(100 * (area_km2 or 0) * share, 6) for kind, share in shares.items()}


def _sheep(form: Form) -> Any:
    """A month left blank has the number for the year."""
    all_year = form.number("sheep") or 0
    by_month = [form.number(name) for name in SHEEP_BY_MONTH]
    return [number or all_year for number in by_month] if any(by_month) else all_year
