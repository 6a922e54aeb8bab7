"""Distances in bands, and the multinomial likelihood."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from app.files.formats.sightings import read_sightings
from simcore import InputError
from simcore.surveys.density import estimate
from simcore.surveys.sightings import Analysis, Survey

EDGES, SEEN = np.array([0, 50, 100, 200, 400]), np.array([40, 31, 38, 11])
BANDS = ["0-50", "50-100", "100-200", "200-400"]


def read(bands=BANDS, heading="distance", seen=SEEN):
    rows = [f"{at % 4},5,{band}" for band, n in zip(bands, seen, strict=False) for at in range(n)]
    return read_sightings("\n".join([f"Line,Effort,{heading}", *rows]).encode(), "s.csv")


def codes(found):
    return {warning.code for warning in found.warnings}


def test_a_half_normal_fit_matches_the_longhand_multinomial():
    def shares(sigma):
        within = special.erf(EDGES / sigma / 2**0.5)
        return np.diff(within) / within[-1]

    def p(sigma):
        return sigma * (np.pi / 2) ** 0.5 * special.erf(400 / sigma / 2**0.5) / 400

    best = optimize.minimize_scalar(lambda s: -SEEN @ np.log(shares(s)), bounds=(50, 500))
    sigma, found = best.x, estimate(read()[0], Analysis(key="half-normal"))
    assert (found.aic, found.p) == pytest.approx((2 * best.fun + 2, p(sigma)), rel=1e-5)
    assert found.density == pytest.approx(120 / (2 * 0.4 * p(sigma) * 20), rel=1e-5)
    scores = np.log(shares(sigma + 0.01) / shares(sigma))
    cv = np.log(p(sigma + 0.01) / p(sigma)) / (SEEN @ scores**2) ** 0.5
    assert found.cv_parts["detection"] == pytest.approx(cv, rel=1e-3)
    test = stats.chisquare(SEEN, 120 * shares(sigma), ddof=1)
    assert (found.fit.chi_square.statistic, found.fit.p_value) == pytest.approx(test, rel=1e-3)
    assert [(band.end, band.seen) for band in found.fit.histogram] == list(
        zip(EDGES[1:], SEEN, strict=True)
    )


@pytest.mark.parametrize("key", ["hazard-rate", None])
def test_a_known_density_is_found_from_simulated_bands(key):
    rng = np.random.default_rng(1)
    there = rng.uniform(0, 400, 8000)  # 500 to the km², in 20 km of a strip 0.8 km wide.
    kept = there[rng.random(len(there)) < 1 - np.exp(-((there / 130) ** -3))]
    bands = ["0-50", "50-100", "100-150", "150-250", "250-400"]
    survey, _ = read(bands, seen=np.histogram(kept, [0, 50, 100, 150, 250, 400])[0])
    assert estimate(survey, Analysis(key=key)).density == pytest.approx(500, rel=0.06)


@pytest.mark.parametrize(
    ("heading", "bands"),
    [
        ("distbegin,distend", "0,50|50,100|100,200|200,400"),
        ("distance,distbegin,distend", "25,0,50|75,50,100|150,100,200|300,200,400"),
        ("Distance band (m)", "<50|50–100 m|100 to 200|200m - 400m"),
        ("Distance", "0-50|51-100|101-200|201-400"),
        ("Band", "0-49|50-99|100-199|200-399"),
        ("distance", '"[0,50]"|"(50,100]"|"(100,200]"|"(200,400]"'),
    ],
)
def test_bands_may_be_written_in_many_ways(heading, bands):
    assert read(bands.split("|"), heading)[0] == read()[0]


def test_measured_distances_are_preferred_to_their_bands():
    survey, _ = read(["10,0-50", "20,0-50", "70,50-100"], "distance,band")
    assert (survey.cutpoints, {s.distance for s in survey.sightings}) == ((), {10, 20, 70})


def test_a_band_gives_its_unit_and_one_with_no_far_edge_is_left_out():
    survey, units = read(["0-0.1 km", "0.1-0.2 km", ">0.2 km"])
    assert (survey.cutpoints, len(survey.sightings)) == ((0, 0.1, 0.2), 71)
    assert (units, survey.warnings[0].code) == ({"distance_unit": "km"}, "open_band")


def test_truncation_keeps_whole_bands_and_no_curve_has_more_parameters_than_they_allow():
    found = estimate(read()[0], Analysis(truncate=170))
    assert (found.width, found.n) == (100, 71)
    assert {curve.key for curve in found.curves} == {"half-normal", "uniform"}
    assert codes(found) >= {"band_cut", "few_bands"}
    with pytest.raises(InputError, match="three bands"):
        estimate(read()[0], Analysis(truncate=100, key="hazard-rate"))
    with pytest.raises(InputError, match="in one band"):
        estimate(read()[0], Analysis(truncate=60))


def test_an_empty_band_is_still_a_band():
    found = estimate(read(BANDS[1:])[0], Analysis(key="half-normal"))
    assert found.fit.histogram[0].seen == 0
    assert codes(found) >= {"none_near", "poor_fit"}


@pytest.mark.parametrize(
    ("bands", "message"),
    [
        (["0-50", "0-100"], "overlap"),
        (["50-20"], "from 50 to 20"),
        (["0-5 m", "5-9 km"], "both"),
        (["near"], "not a band"),
    ],
)
def test_bands_that_make_no_sense_are_refused(bands, message):
    with pytest.raises(InputError, match=message):
        read(bands, "band")


def test_bands_are_stored_and_a_survey_without_them_is_stored_as_it_was():
    banded, exact = read()[0], read(["10", "20"])[0]
    assert Survey.model_validate_json(banded.model_dump_json()) == banded
    assert list(exact.model_dump()) == ["regions"]
