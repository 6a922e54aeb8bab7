"""The fit, on the records that estates really keep."""

import numpy as np
import pytest

from simcore import Options, Plan, Records, Setup, build, calibrate, project
from simcore.decisions.tracking import steady

YEARS = range(2015, 2024)
HERD, CULL = {"stags": 120, "hinds": 240, "calves": 90}, {"stags": 30, "hinds": 36, "calves": 16}
CULLS = [{"year": year, **CULL} for year in YEARS]


def counts(years=YEARS, share=1.0, **more):
    return [{"year": y, **{k: round(share * n) for k, n in HERD.items()}, **more} for y in years]


def every_year(kind, **fields):
    return [{"kind": kind, "year": year, **fields} for year in YEARS]


def fit(model="general", simulations=5000, seed=0, method="filter", **records):
    options = Options(simulations=simulations, seed=seed, method=method)
    return calibrate(
        build(Setup(model=model, area_km2=40)), Records(**{"culls": CULLS} | records), options
    )


def hinds(fitted, at=-1):
    return fitted.calibration.years[at].estimate["hinds"]


def said(fitted):
    return {warning.code: warning.message for warning in fitted.calibration.warnings}


def lesson(fitted, name):
    return next(each for each in fitted.calibration.lessons if each.name == name)


@pytest.mark.parametrize("model", ["hill", "general"])
def test_each_method_finds_its_own_share(model):
    flown = counts(YEARS[::4], 0.95, method="helicopter", kind="count")
    fitted = fit(model, counts=counts(share=0.57, method="foot"), observations=flown)
    shares = [lesson(fitted, f"seen_{method}").learned.p50 for method in ("foot", "helicopter")]
    assert shares[0] / shares[1] == pytest.approx(0.6, abs=0.06)
    assert hinds(fitted).p5 < 240 < hinds(fitted).p95
    assert not said(fitted)


def test_a_transect_count_is_of_the_whole_herd_whatever_the_share_seen():
    records = Records(
        counts=[{"year": y, "total": 450, "method": "transect"} for y in YEARS], culls=CULLS
    )
    fitted = calibrate(build(Setup(model="general")), records, Options(seen=0.5, simulations=4000))
    assert fitted.calibration.years[-2].estimate["total"].p50 == pytest.approx(450, rel=0.1)


def test_samples_tell_the_make_up_and_not_the_size():
    totals = [{"year": year, "total": 450} for year in YEARS]
    few, many = (
        fit(counts=totals, observations=every_year("sample", hinds=100, calves=calves))
        .calibration.years[-2]
        .estimate
        for calves in (30, 55)
    )
    assert [each["calves"].p50 / each["hinds"].p50 for each in (few, many)] == pytest.approx(
        [0.3, 0.55], abs=0.07
    )
    assert few["total"].p50 == pytest.approx(many["total"].p50, rel=0.08)


def test_a_ratio_with_no_size_says_what_was_assumed():
    ratio = [{"kind": "sample", "year": 2016, "timing": "summer", "calves_per_100_hinds": 44}]
    assert (
        "50 hinds"
        in said(fit(counts=counts(), observations=ratio, simulations=500))["sample_size_assumed"]
    )


@pytest.mark.parametrize("growth", [0.9, 1.1])
def test_with_no_count_an_index_gives_the_trend_and_a_wide_range(growth):
    efforts = np.random.default_rng(0).integers(50, 200, len(YEARS)).tolist()
    seen = [
        {"kind": "index", "year": year, "effort": effort, "total": round(3 * effort * growth**t)}
        for t, (year, effort) in enumerate(zip(YEARS, efforts, strict=True))
    ]
    fitted = fit(observations=seen, simulations=8000)
    first, last = (fitted.calibration.years[at].estimate["total"] for at in (0, -2))
    assert (last.p50 / first.p50) ** (1 / 8) == pytest.approx(growth, abs=0.035)
    assert last.p95 > 1.8 * last.p5
    assert "no_count" in said(fitted)
    assert fitted.calibration.next_records[0].kind == "count"


def test_many_found_dead_lower_the_next_spring():
    usual = every_year("deaths", total=8)
    mild, hard = (
        hinds(fit(counts=counts(), observations=[*usual[:-1], usual[-1] | {"total": dead}]))
        for dead in (8, 35)
    )
    assert hard.p50 < 0.98 * mild.p50


def test_losses_leave_the_herd_and_go_on_in_the_future():
    once = [{"kind": "losses", "year": 2023, "hinds": 50}]
    without, lost = (fit(counts=counts(), observations=each) for each in ([], once))
    assert hinds(without).mean - hinds(lost).mean == pytest.approx(50, abs=8)
    start = {"from": "numbers", **HERD}
    after = [
        project(Plan(years=1, start=start), f.ensemble).years[1].herd["hinds"].mean
        for f in (without, lost)
    ]
    assert after[0] - after[1] == pytest.approx(50, abs=12)


def test_many_yearlings_in_the_cull_mean_a_herd_that_breeds_faster():
    totals = [{"year": year, "total": 450} for year in YEARS]
    slow, fast = (
        lesson(
            fit(counts=totals, culls=[c | {"ages": {"hinds": {1: n, 5: 36 - n}}} for c in CULLS]),
            "calving",
        )
        for n in (3, 14)
    )
    assert fast.learned.p50 > 1.08 * slow.learned.p50


def test_unclassified_deer_may_be_hinds_and_calves_only():
    partly = [
        {"year": y, "stags": 120, "hinds": 120, "calves": 45, "unclassified": 165}
        for y in YEARS[:3]
    ]
    unsure, told = (
        fit("hill", counts=[count | more for count in partly], culls=CULLS[:2])
        for more in ({}, {"unclassified_are": "hinds_and_calves"})
    )
    assert hinds(told).p50 == pytest.approx(240, rel=0.1)
    assert hinds(unsure).p5 < 190 < 240 < hinds(unsure).p95
    assert ("unclassified" in said(unsure), "unclassified" in said(told)) == (True, False)


def test_level_counts_under_a_heavy_cull_mean_incomers_and_not_a_collapse():
    heavy = [cull | {"stags": 45, "hinds": 70, "calves": 24} for cull in CULLS]
    fitted = fit("hill", counts=counts(), culls=heavy, simulations=10_000)
    assert steady(fitted.ensemble.sized(500), 0).cull.hinds == pytest.approx(70, rel=0.15)
    assert "coming in" in said(fitted)["missed_or_incoming"]
    plan = Plan(years=20, cull=[{"of": k, "number": heavy[0][k]} for k in CULL])
    assert project(plan, fitted.ensemble.sized(500)).years[-1].herd["hinds"].p50 > 100


def test_culls_before_the_first_count_are_used():
    fitted = fit(counts=counts([2024]))
    assert [year.year for year in fitted.calibration.years] == [*YEARS, 2024]
    assert hinds(fitted).p50 == pytest.approx(240, rel=0.1)


def test_a_token_cull_before_the_first_count_does_not_shrink_the_herd():
    fitted = fit(counts=counts([2024], share=10), culls=[{"year": y, "total": 3} for y in YEARS])
    assert hinds(fitted).p50 == pytest.approx(2400, rel=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_a_crash_is_followed_on_every_seed(seed):
    totals = [3000] * 6 + [760, 750, 770]
    records = {
        "counts": [{"year": y, "total": n} for y, n in zip(YEARS, totals, strict=True)],
        "culls": [{"year": y, "total": n // 6} for y, n in zip(YEARS[:-1], totals, strict=False)],
    }
    last = fit(**records, seed=seed, simulations=3000).calibration.years[-1]
    assert last.estimate["total"].p50 == pytest.approx(770, rel=0.1)


def test_a_steady_decline_is_not_always_forecast_too_high():
    falling = [count for t, year in enumerate(YEARS) for count in counts([year], 10 * 0.9**t)]
    fitted = fit(counts=falling, culls=[{"year": year, "total": 40} for year in YEARS])
    trials = [trial for trial in fitted.calibration.backtest.trials if trial.of == "total"]
    assert max(trial.forecast.p50 / trial.counted for trial in trials[4:]) < 1.1


EVERYTHING = [
    *every_year("sample", hinds=100, calves=38),
    *every_year("index", effort=100, stags=50, hinds=90, calves=35),
    *every_year("deaths", total=9),
]


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("count", {"hinds": 900}),
        ("sample", {"calves": 60, "hinds": 78}),
        ("index", {"hinds": 300}),
        ("deaths", {"total": 40}),
    ],
)
def test_no_forecast_sees_its_own_year_or_a_later_one(kind, change):
    def forecasts(change):
        records = [*EVERYTHING, *counts([2019, 2021], method="drone", kind="count")]
        records = [r | change if (r["kind"], r["year"]) == (kind, 2019) else r for r in records]
        fitted = fit(observations=records, simulations=400).calibration
        return [(y.year, y.forecast, y.count_forecast) for y in fitted.years] + [
            (each.year, each.forecast) for each in fitted.records
        ]

    usual, changed = forecasts({}), forecasts(change)
    assert {one[0] for one, other in zip(usual, changed, strict=True) if one != other} == set(
        range(2020, 2025)
    )


def test_a_record_that_is_only_odd_is_named_and_given_little_weight():
    slipped = [
        r | {"hinds": 900} if (r["kind"], r["year"]) == ("index", 2020) else r for r in EVERYTHING
    ]
    fitted = fit(counts=counts(), observations=slipped, simulations=8000)
    assert "“Seen on outings”, the 2020 figure" in said(fitted)["record_at_odds"]
    assert hinds(fitted, 5).p50 == pytest.approx(240, rel=0.12)


def test_an_index_that_rises_while_the_counts_fall_is_said_to_disagree():
    falling = [c for t, year in enumerate(YEARS) for c in counts([year], 1.5 * 0.92**t, cv=0.03)]
    rising = [
        {"kind": "index", "year": y, "effort": 1, "total": round(300 * 1.1**t)}
        for t, y in enumerate(YEARS)
    ]
    assert (
        "rise over the years" in said(fit(counts=falling, observations=rising))["records_disagree"]
    )


def test_an_unfinished_season_with_later_records_counts_as_at_least_so_many():
    culls = [*CULLS[:-1], {"year": 2023, "hinds": 2, "complete": False}]
    open_, closed = (
        fit(
            counts=counts(),
            culls=each,
            observations=[{"kind": "sample", "year": 2024, "hinds": 9, "calves": 3}],
        )
        for each in (culls, CULLS)
    )
    assert hinds(open_).p50 == pytest.approx(hinds(closed).p50, abs=12)
    assert "2023" in said(open_)["season_not_closed"]


def test_halves_that_disagree_get_more_simulations_and_then_no_advice(monkeypatch):
    monkeypatch.setattr("simcore.calibration.filter.PARTICLES", 200)
    monkeypatch.setattr("simcore.calibration.filter._gap", lambda halves: 2.0)
    fitted = fit(counts=counts(), simulations=None).calibration
    assert fitted.simulations == 800
    assert "could not be made to agree" in fitted.withheld


def test_a_handful_of_simulations_disagree_and_say_so():
    codes = [said(fit(observations=EVERYTHING, simulations=12, seed=seed)) for seed in range(3)]
    assert any("too_few_simulations" in each for each in codes)


def test_the_fit_is_the_same_on_one_thread_as_on_two(monkeypatch):
    found = []
    for threads in "12":
        monkeypatch.setenv("HINDSIGHT_THREADS", threads)
        found.append(fit(counts=counts(), observations=EVERYTHING, simulations=600).calibration)
    assert found[0] == found[1]


def test_hilldeer_says_which_records_it_leaves_out():
    assert "records_unused" in said(
        fit("hill", method="hilldeer", counts=counts(), observations=EVERYTHING, simulations=200)
    )
