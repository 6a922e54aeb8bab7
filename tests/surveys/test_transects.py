import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from app.files.formats.sightings import read_sightings
from simcore import InputError
from simcore.surveys.density import estimate
from simcore.surveys.detection import fit_curves
from simcore.surveys.sightings import Analysis
from tests.given import shared
from tests.surveys.made_up import HIND_GROUP, STAG_GROUP, WIDTH_M, survey_csv, true_numbers

PLAIN = "Region.Label,Area,Sample.Label,Effort,distance,size\n"
NEAR = (3, 8, 14, 21, 29, 38, 50, 64, 83, 120)


def analysed(text, **options):
    survey, units = read_sightings(text if isinstance(text, bytes) else text.encode(), "s.csv")
    return estimate(survey, Analysis(**units | options))


def published(name, **options):
    return analysed(shared(f"data/transects/{name}.csv").read_bytes(), **options)


def lines(distances=NEAR, region="A", area=50, label=1, effort=5, size=1):
    return "".join(f"{region},{area},{label},{effort},{d},{size}\n" for d in distances)


def codes(found):
    return [warning.code for warning in found.warnings]


@pytest.mark.parametrize(
    ("name", "truncate", "figures"),
    [
        ("ducknest", 2.4, (928.134, 0.8693, 49.697, 44.20, 55.87, 0.0591)),
        ("wren", 100, (1418.188, 0.6850, 117.87, 94.28, 147.36, 0.1124)),
    ],
)
def test_half_normal_fits_match_distance(name, truncate, figures):
    found = published(name, key="half-normal", truncate=truncate, area_unit="ha")
    assert found.aic == pytest.approx(figures[0], abs=0.001)
    assert (found.p, found.density, found.low, found.high) == pytest.approx(figures[1:5], rel=2e-4)
    assert found.cv == pytest.approx(figures[5], abs=5e-5)
    assert found.abundance == (pytest.approx(117.87 * 0.332, rel=1e-4) if name == "wren" else None)
    assert codes(found) == []


@pytest.mark.parametrize(
    ("key", "cosines", "p", "density"),
    [("hazard-rate", [], 0.889, 48.6), ("uniform", [1], 0.846, 51.04), (None, [], 0.869, 49.7)],
)
def test_the_other_duck_nest_fits_match_distance(key, cosines, p, density):
    found = published("ducknest", key=key, truncate=2.4)
    assert found.cosines == cosines
    assert (found.p, found.density) == pytest.approx((p, density), rel=1e-3)


def test_one_transect_takes_a_poisson_variance_and_says_so():
    found = published("capercaillie", key="half-normal", area_unit="ha")
    assert (found.aic, found.p) == pytest.approx((957.905, 0.613), abs=5e-4)
    assert (found.width, round(found.density, 1)) == (80, 4.8)
    assert found.cv_parts["encounters"] == pytest.approx(112**-0.5)
    assert codes(found) == ["one_transect"]


def test_regions_and_groups_match_a_sum_done_longhand():
    rows = [row.split(",") for row in survey_csv().splitlines()[1:]]
    found = analysed(survey_csv(), key="half-normal", truncate=400)
    seen = [row for row in rows if row[4] and float(row[4]) <= 400]
    x = np.array([float(row[4]) for row in seen])

    def log_f(sd):
        return stats.truncnorm.logpdf(x, 0, 400 / sd, scale=sd)

    def f0(sd):
        return stats.truncnorm.pdf(0, 0, 400 / sd, scale=sd)

    sd = optimize.minimize_scalar(lambda sd: -log_f(sd).sum(), bounds=(50, 500)).x
    scores = (log_f(sd + 0.01) - log_f(sd - 0.01)) / 0.02
    cv_f0 = abs(f0(sd + 0.01) - f0(sd - 0.01)) / 0.02 / f0(sd) / np.sqrt(scores @ scores)
    numbers, parts = [], []
    for name, area in (("North", 300), ("South", 100)):
        lengths = {row[2]: float(row[3]) for row in rows if row[0] == name}
        n = np.array([sum(row[0] == name and row[2] == at for row in seen) for at in lengths])
        sizes = [float(row[5]) for row in seen if row[0] == name]
        each, k = np.array(list(lengths.values())), len(lengths)
        rate = n.sum() / each.sum()
        r2 = k / (each.sum() ** 2 * (k - 1)) * (each**2 * (n / each - rate) ** 2).sum()
        numbers.append(number := area * rate * 1000 * f0(sd) / 2 * np.mean(sizes))
        parts.append((number**2 * r2 / rate**2, k - 1))
        parts.append(((number * stats.sem(sizes) / np.mean(sizes)) ** 2, len(sizes) - 1))
    parts.append(((sum(numbers) * cv_f0) ** 2, len(x) - 1))
    variance = sum(v for v, _ in parts)
    df, cv = variance**2 / sum(v**2 / df for v, df in parts), variance**0.5 / sum(numbers)
    high = sum(numbers) * np.exp(stats.t.ppf(0.975, df) * np.sqrt(np.log(1 + cv**2)))
    assert [region.abundance for region in found.regions] == pytest.approx(numbers, rel=1e-5)
    assert (found.density, found.cv, found.abundance_high) == pytest.approx(
        (sum(numbers) / 400, cv, high), rel=1e-4
    )


def test_intervals_hold_the_true_stags_and_others_when_a_third_go_unclassified():
    held = []
    for seed in range(40):
        found = analysed(survey_csv(seed, classified=0.67), key="half-normal", truncate=WIDTH_M)
        assert found.stags.abundance + found.others.abundance == pytest.approx(found.abundance)
        for part, truth in zip((found.stags, found.others), true_numbers(), strict=True):
            held.append(part.abundance_low < truth < part.abundance_high)
    assert 0.85 <= np.mean(held) < 1


def test_the_size_bias_regression_brings_group_size_and_the_share_of_stags_nearer():
    surveys = [survey_csv(seed, size_bias=0.4) for seed in range(12)]

    def errors(size_bias):
        found = [analysed(s, key="half-normal", size_bias=size_bias) for s in surveys]
        numbers = np.mean([(f.group_size, f.stags.abundance / f.abundance) for f in found], axis=0)
        stags, others = true_numbers()
        return np.abs(numbers / (0.4 * STAG_GROUP + 0.6 * HIND_GROUP, stags / (stags + others)) - 1)

    plain, corrected = errors(False), errors(True)
    assert (plain > 0.15).all()
    assert (corrected < plain).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_hazard_rate_finds_the_highest_peak(seed):
    rng = np.random.default_rng(seed)
    x = np.abs(rng.standard_t(3, 40)).round(1).clip(0.05, 4)

    def aic(scale, power):
        def g(x):
            return -np.expm1(-((x / scale) ** -power))

        along = np.linspace(1e-6, 4, 2001)
        return 4 - 2 * np.log(g(x) / integrate.trapezoid(g(along), along)).sum()

    on_a_grid = min(aic(s, b) for s in np.geomspace(0.05, 6, 30) for b in np.geomspace(1, 20, 20))
    assert on_a_grid - 0.3 < fit_curves(x, 4, "hazard-rate")[0][0].aic <= on_a_grid + 1e-3


@settings(max_examples=12)
@given(st.lists(st.integers(0, 300), min_size=5, max_size=60).filter(lambda d: len(set(d)) > 1))
def test_no_curve_rises_with_distance_whatever_the_sightings(distances):
    for fit in fit_curves(np.array(distances, float), max(distances), None)[0]:
        chance = fit.curve.chance(np.linspace(0, 1, 20))[0]
        assert chance[0] == pytest.approx(1)
        assert np.diff(chance, append=0).max() < 1e-5
        assert np.isfinite([fit.aic, fit.cv]).all()


def test_a_transect_with_nothing_seen_or_nothing_left_keeps_its_effort():
    alone = analysed(PLAIN + lines(), key="half-normal", truncate=150)
    more = PLAIN + lines() + lines([""], label=2, size="") + lines([900], label=3, effort=10)
    found = analysed(more, key="half-normal", truncate=150)
    assert (found.n, found.transects, found.effort_km) == (10, 3, 20)
    assert found.density == pytest.approx(alone.density / 4)


def test_units_and_sides_change_only_what_they_should():
    metres = analysed(PLAIN + lines())
    km = PLAIN + lines([d / 1000 for d in NEAR], area=5000)
    other = analysed(km, distance_unit="km", area_unit="ha", one_sided=True)
    assert (other.abundance, other.cv) == pytest.approx((2 * metres.abundance, metres.cv), rel=1e-4)
    assert other.aic == pytest.approx(metres.aic - 2 * len(NEAR) * np.log(1000))


def test_a_region_with_nothing_seen_or_no_area_still_counts():
    alone = analysed(PLAIN + lines())
    found = analysed(PLAIN + lines() + lines([""], region="B", area=150))
    assert (found.abundance, found.density) == pytest.approx((alone.abundance, alone.density / 4))
    assert "none_seen" in codes(found)
    found = analysed(PLAIN + lines() + lines([""], region="B", area=0))
    assert (found.abundance, found.density) == (None, pytest.approx(alone.density / 2))
    assert "no_area" in codes(found)


def test_a_blank_size_is_the_average_and_not_one():
    found = analysed(PLAIN + lines(NEAR[:9], size=6) + lines(NEAR[9:], size=""))
    assert (found.n, found.group_size) == (10, pytest.approx(6))
    assert "no_size" in codes(found)


@pytest.mark.parametrize(
    ("rows", "options", "question"),
    [
        (lines([d / 1000 for d in NEAR]), {}, "distances in kilometres?"),
        (lines(), {"distance_unit": "km"}, "distances in metres?"),
        (lines(effort=5000), {}, "effort in metres?"),
        (lines(area=2), {"area_unit": "ha"}, "area in km²?"),
        (lines(), {"truncate": 5000}, "same unit?"),
    ],
)
def test_units_that_look_wrong_are_questioned(rows, options, question):
    first = analysed(PLAIN + rows, key="half-normal", **options).warnings[0]
    assert (first.code, question in first.message) == ("units", True)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (lines() + lines([5], effort=6), {}, 'Row 12, "Effort": Transect "1" has two lengths: 6'),
        (lines() + lines([5], label=2, area=9), {}, 'Row 12, "Area": There are two areas for A'),
        (lines([-4, *NEAR]), {}, 'Row 2, "distance": "-4" is negative'),
        (lines(["4o", "inf", *NEAR]), {}, '"4o" is not a number.*"inf" is not a number'),
        (lines(effort=0), {}, "needs a length above 0"),
        (lines(area=-3), {}, '"Area".*cannot be negative'),
        (lines(size=0), {}, "A group cannot be of 0"),
        (lines([""], size=12) + lines(), {}, "This group has no distance"),
        (lines([""]), {}, "Too few sightings: 0"),
        (lines(), {"truncate": 10}, "Too few sightings: 2 within 10 m, of 10 in all"),
        (lines([0] * 9), {}, "Every sighting is at a distance of 0"),
        (lines([0] * 30 + [40, 90]), {"key": "hazard-rate"}, "hazard-rate curve did not converge"),
    ],
)
def test_a_survey_that_cannot_be_used_is_refused_with_its_cause(rows, options, message):
    with pytest.raises(InputError, match=message):
        analysed(PLAIN + rows, **options)


def test_distances_heaped_on_the_line_are_flagged():
    found = analysed(PLAIN + lines([0] * 30 + [40, 90]))
    assert {"not_converged", "poor_fit", "heaped"} <= set(codes(found))
