import numpy as np
import pytest

from simcore import InputError, Options, Plan, Setup, build, caithness, calibrate, project
from simcore.base.parameters import Parameter
from simcore.calibration.replay import replay
from simcore.calibration.resampling import liu_west_move, systematic
from simcore.draws import stream_for
from simcore.engine.ensemble import Ensemble
from tests import published
from tests.given import records

HILLDEER = Options(method="hilldeer")


def test_caithness_forecasts_match_table_5_9(hill):
    fit = calibrate(hill, caithness.RECORDS, Options(method="hilldeer", simulations=20_000))
    for kind, medians in published.FORECASTS.items():
        for year, median in zip(fit.calibration.years[1:], medians, strict=True):
            tolerance = 0.04 if year.year <= 1992 else 0.10
            assert year.forecast[kind].p50 == pytest.approx(median, rel=tolerance), (
                kind,
                year.year,
            )


@pytest.mark.parametrize(
    ("plan", "figures"),
    [(published.MO1, published.MO1_FIGURES), (published.MO2, published.MO2_FIGURES)],
)
def test_the_plans_of_chapter_6_give_the_published_herd_and_cull(published_fit, plan, figures):
    projection = project(Plan(**plan), published_fit.ensemble)
    for part, groups in figures.items():
        for group, figure in groups.items():
            assert published.long_run(projection, part, group) == pytest.approx(figure, rel=0.2)


def test_the_first_count_only_starts_the_herd(published_fit):
    first = published_fit.calibration.years[0]
    assert (first.forecast, first.count_forecast) == (None, None)
    for kind, number, cv in (("stags", 2729, 0.1), ("hinds", 5489, 0.1), ("calves", 2105, 0.15)):
        assert first.estimate[kind].mean == pytest.approx(number, rel=0.015)
        assert first.estimate[kind].sd == pytest.approx(number * cv, rel=0.06)


def test_a_last_cull_carries_the_estimate_to_the_next_spring():
    found = records((2018, None, (5, 5, 5)), (2019, 450, (20, 40, 15)), (2020, 440, (20, 40, 15)))
    years = calibrate(build(Setup(area_km2=40)), found, HILLDEER).calibration.years
    assert [year.year for year in years] == [2019, 2020, 2021]
    assert years[1].estimate["total"].p50 == pytest.approx(440, rel=0.15)


def test_wide_priors_assume_almost_nothing_about_survival(hill):
    wide = calibrate(hill, caithness.RECORDS, Options(method="hilldeer", wide_priors=True))
    survival = [rate.assumed for rate in wide.calibration.rates if rate.rate == "survival"]
    assert all(each.p5 < 0.01 and each.p95 > 0.99 for each in survival)


def test_records_without_a_count_are_refused(hill):
    with pytest.raises(InputError, match="no count"):
        calibrate(hill, records((2019, None, (1, 2, 3))), HILLDEER)


def test_smoothing_keeps_the_weighted_mean_and_covariance():
    rng = np.random.default_rng(0)
    points = rng.multivariate_normal([1, -2], [[1, 0.6], [0.6, 2]], 40_000).T
    weights = np.exp(-0.5 * points[0] ** 2)
    weights /= weights.sum()
    parameters = [Parameter(name, "", 0, 1) for name in "ab"]
    values = dict(zip("ab", points, strict=True))
    moved = liu_west_move(values, parameters, weights, systematic(weights, rng), 0.7, stream_for(0))
    moved = np.array(list(moved.values()))
    assert moved.mean(axis=1) == pytest.approx(points @ weights, abs=0.02)
    assert np.cov(moved) == pytest.approx(np.cov(points, aweights=weights), abs=0.04)


@pytest.mark.parametrize(
    ("detail", "named", "fewer"),
    [
        ({"ages": {"stags": {5: 200}}}, ("stags", (5, 5)), True),
        ({"milk_hinds": 0, "yeld_hinds": 1000}, ("milk_hinds", None), False),
    ],
)
def test_a_recorded_cull_falls_on_the_ages_and_hinds_that_it_names(hill, detail, named, fewer):
    start = Ensemble.unobserved(hill, 200, seed=0)
    start = Ensemble(hill, 2020, start.herd, start.values)
    cull = {"stags": 300, "hinds": 1000, "calves": 0}
    spread, aimed = (replay(start, records((2020, 1, c)), 0)[0] for c in (cull, cull | detail))
    change = (hill.classes.select(*named) @ (aimed.herd - spread.herd)).mean()
    assert change < -120 if fewer else change > 300
    assert aimed.herd.sum() == pytest.approx(spread.herd.sum(), rel=0.005)
