"""What a line transect estimate should be checked for before it is believed."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from simcore.base.kernels import Floats
from simcore.errors import Notice, notice
from simcore.surveys.detection import Fitted
from simcore.surveys.goodness import Goodness
from simcore.surveys.groups import FEWEST_FOR_REGRESSION
from simcore.surveys.sightings import KM2_IN, Analysis, Key, Survey

ENOUGH_SIGHTINGS = 60
_ENOUGH_TRANSECTS = 10


def of_units(
    survey: Survey, analysis: Analysis, width_km: float, density: float, known_km2: float | None
) -> Iterator[Notice]:
    """The likeliest slip only, since one wrong unit puts several figures out."""
    lengths = [transect.length_km for transect in survey.transects]
    areas = [region.area * KM2_IN[analysis.area_unit] for region in survey.regions]
    area = sum(areas) if all(areas) else 0
    covered = 2 * width_km * sum(lengths) / area if area else None
    in_metres = analysis.distance_unit == "m"
    farthest = max(sighting.distance for sighting in survey.sightings)
    facts = {
        "width": width_km * (1000 if in_metres else 1),
        "unit": analysis.distance_unit,
        "area": area,
        "distances": "kilometres" if in_metres else "metres",
        "areas": "hectares" if analysis.area_unit == "km2" else "km²",
    }
    if width_km < 0.001 or width_km > 15:
        yield notice("units.width", **facts)
    elif analysis.truncate and analysis.truncate > 20 * farthest:
        yield notice("units.truncation", farthest=farthest, **facts)
    elif median(lengths) > 400:
        yield notice("units.effort", length_km=median(lengths))
    elif density > 1000 and width_km < 0.01:
        yield notice("units.density", density=density, **facts)
    elif area and known_km2 and not 1 / 5 < area / known_km2 < 5:
        yield notice("units.area", known_km2=known_km2, **facts)
    elif covered and not 1e-4 < covered < 30:
        yield notice("units.cover", strips_km2=covered * area, **facts)


def of_design(survey: Survey, analysis: Analysis, width: float) -> Iterator[Notice]:
    kept = {
        region.name: [s for t in region.transects for s in t.sightings if s.distance <= width]
        for region in survey.regions
    }
    if (n := sum(map(len, kept.values()))) < ENOUGH_SIGHTINGS:
        yield notice("few_sightings", sightings=n, enough=ENOUGH_SIGHTINGS)
    if lone := [region.name for region in survey.regions if len(region.transects) == 1]:
        yield notice("one_transect", regions=lone)
    elif len(survey.transects) < _ENOUGH_TRANSECTS:
        yield notice("few_transects", transects=len(survey.transects), enough=_ENOUGH_TRANSECTS)
    if bare := [name for name, seen in kept.items() if not seen]:
        yield notice("none_seen", regions=bare)
    if len(kept) > 1 and (unknown := [r.name for r in survey.regions if not r.area]):
        yield notice("no_area", regions=unknown)
    if unsized := sum(sighting.size is None for seen in kept.values() for sighting in seen):
        yield notice("no_size", sightings=unsized)
    thin = [name for name, seen in kept.items() if 0 < len(seen) < FEWEST_FOR_REGRESSION]
    if analysis.size_bias and thin:
        yield notice("size_bias_skipped", regions=thin)


def of_bands(fit: Goodness, analysis: Analysis) -> Iterator[Notice]:
    if fit.chi_square is None:
        return
    nearest, width, unit = fit.histogram[0], fit.histogram[-1].end, analysis.distance_unit
    if analysis.truncate and analysis.truncate > width:
        yield notice("band_cut", asked=analysis.truncate, width=width, unit=unit)
    if not nearest.seen:
        yield notice("none_near", end=nearest.end, unit=unit)
    if not fit.chi_square.df or len(fit.histogram) < 3:
        yield notice("few_bands", bands=len(fit.histogram))


def of_curve(best: Fitted, failed: list[Key], fit: Goodness, distances: Floats) -> Iterator[Notice]:
    if failed:
        yield notice("not_converged", curves=failed)
    if fit.p_value < 0.05:
        yield notice("poor_fit.curve")
    if (on_line := np.mean(distances == 0)) > 0.15:
        yield notice("heaped", share=on_line)
    if best.curve.p > 0.99:
        yield notice("no_fall_off")
    elif best.curve.p < 0.15:
        yield notice("long_tail")
