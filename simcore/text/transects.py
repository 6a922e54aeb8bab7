"""A line transect estimate in sentences and as a table, for the command and the page alike."""

from simcore.base.words import Words
from simcore.surveys.density import CurveTried, Density, Estimate, Stratum
from simcore.surveys.sightings import Analysis
from simcore.text.numbers import about, listed

RANGES = "There are 19 chances in 20 that each lies in its range."
_ANIMALS = Words(total="animals")


def per_km2(density: float) -> str:
    return about(density) if density >= 1000 else f"{float(f'{density:.3g}'):g}"


def answer(found: Density, words: Words = _ANIMALS) -> str:
    if found.abundance is None:
        spread = f"{per_km2(found.low)} to {per_km2(found.high)}"
        return f"About {per_km2(found.density)} {words.total} to the km² ({spread})"
    number, spread = _number(found).split(" ", 1)
    return f"About {number} {words.total} {spread}, {per_km2(found.density)} to the km²"


def curve_name(curve: CurveTried) -> str:
    if not curve.cosines:
        return curve.key
    return f"{curve.key} with cosine{'s' * (len(curve.cosines) > 1)} {listed(curve.cosines)}"


def method(found: Estimate, analysis: Analysis) -> str:
    bands = f", fitted to {len(found.fit.histogram)} bands" if found.fit.chi_square else ""
    return (
        f"The curve is {curve_name(found)}{bands} (AIC {found.aic:.2f}). By it, {found.p:.1%} of "
        f"the groups within {found.width:g} {analysis.distance_unit} of the line were seen."
    )


def goodness_of_fit(found: Estimate) -> str:
    test = found.fit.chi_square
    if test and not test.df:
        return "There are too few bands to test its fit."
    return (
        f"The {'χ²' if test else 'Cramér–von Mises'} test of its fit gives "
        f"p = {found.fit.p_value:.2f}, where under 0.05 is a poor fit."
    )


def table(found: Estimate, words: Words = _ANIMALS) -> tuple[list[str], list[list[str]]]:
    """Each region and the whole, with stags and others under each where they are known."""
    grounds: list[tuple[str, Stratum]] = [(region.name, region) for region in found.regions]
    rows = []
    for name, ground in [*(grounds if len(grounds) > 1 else []), ("Overall", found)]:
        size = f"{ground.group_size:.1f}" if ground.group_size else ""
        rows.append([name, *_cells(ground), f"{ground.n:,}", size, f"{ground.effort_km:,.5g}"])
        for part, label in ((ground.stags, words.stags), (ground.others, f"other {words.total}")):
            if part:
                rows.append([f"{name}: {label}", *_cells(part), "", "", ""])
    return ["Ground", "Number", "To the km²", "CV", "Groups seen", "Group size", "Line (km)"], rows


def _cells(found: Density) -> list[str]:
    density = f"{per_km2(found.density)} ({per_km2(found.low)} to {per_km2(found.high)})"
    return [_number(found), density, f"{found.cv:.1%}"]


def _number(found: Density) -> str:
    if found.abundance is None:
        return "no area"
    spread = f"{about(found.abundance_low or 0)} to {about(found.abundance_high or 0)}"
    return f"{about(found.abundance)} ({spread})"
