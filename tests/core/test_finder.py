"""Each found plan is run again on a calibration and a projection with a fresh seed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import (
    DensityTarget,
    HindTarget,
    InputError,
    Options,
    Plan,
    Setup,
    StagYield,
    build,
    caithness,
    calibrate,
    find,
    project,
)
from simcore.decisions.search import least
from simcore.engine.ensemble import Ensemble
from tests.given import records
from tests.published import MO2, long_run

TARGET = {"hinds": 3000, "by": 2000, "years": 15}


@pytest.fixture(scope="module")
def start(hill):
    return calibrate(hill, caithness.RECORDS).ensemble


@pytest.fixture(scope="module")
def few(start):
    return start.sized(300)


@pytest.fixture(scope="module")
def afresh(hill):
    ensemble = calibrate(hill, caithness.RECORDS, Options(seed=99)).ensemble
    return lambda plan: project(Plan.model_validate_json(plan.model_dump_json()), ensemble, 99)


def heaviest_season(found):
    return max(year.cull["total"].p97_5 for year in found.projection.years[:-1])


def test_a_hind_target_is_met_evenly_without_orphans_and_then_held(start, afresh):
    found = find(HindTarget(**TARGET), start)
    again = afresh(found.plan)
    assert again.years[5].herd["hinds"].p50 == pytest.approx(3000, rel=0.05)
    assert again.years[11].herd["hinds"].p50 == pytest.approx(3000, rel=0.10)
    assert (found.reachable, again.warnings) == (True, [])
    assert len({season.hinds for season in found.seasons[:5]}) == 1


def test_with_confidence_three_futures_in_four_are_under_the_target(start, afresh):
    again = afresh(find(HindTarget(**TARGET, confidence=0.75), start).plan)
    assert again.years[5].herd["hinds"].p75 == pytest.approx(3000, rel=0.08)  # Fits vary by 2.5%.


def test_a_density_is_met_with_the_sex_ratio_asked_for(start, afresh):
    goal = DensityTarget(deer_per_km2=8, by=2000, years=6, stags_per_hind=0.8)
    year = afresh(find(goal, start).plan).years[5]
    assert year.density.p50 == pytest.approx(8, rel=0.05)
    assert year.herd["stags"].p50 / year.herd["hinds"].p50 == pytest.approx(0.8, rel=0.1)


def test_600_stags_come_from_fewer_deer_than_in_the_published_plan(start, afresh):
    ours = afresh(find(StagYield(stags=600, stags_5_plus=400), start).plan)
    assert long_run(ours, "cull", "stags") == pytest.approx(600, rel=0.05)
    assert long_run(ours, "cull", "stags_5_plus") == pytest.approx(400, rel=0.05)
    deer_a_stag = [
        long_run(each, "herd", "total") / long_run(each, "cull", "stags")
        for each in (ours, afresh(Plan(**MO2)))
    ]
    assert deer_a_stag[0] < deer_a_stag[1]


def test_a_limit_that_is_enough_is_kept_in_every_future(few):
    found = find(HindTarget(**TARGET, at_most=1400), few)
    assert (found.reachable, heaviest_season(found) <= 1400) == (True, True)


def test_a_limit_that_is_too_low_offers_a_later_year_and_a_larger_cull(few):
    found = find(HindTarget(**TARGET, at_most=1050), few)
    later, larger = found.nearest
    assert (found.reachable, heaviest_season(found) <= 1050) == (False, True)
    assert (later.by > 2000, later.at_most, larger.by, larger.at_most > 1050) == (
        True,
        1050,
        2000,
        True,
    )
    assert str(later.by) in found.message
    assert all(find(goal, few).reachable for goal in found.nearest)


@pytest.mark.parametrize("goal", [StagYield(stags=1100, at_most=1700), StagYield(stags=9000)])
def test_a_yield_out_of_reach_offers_one_that_is_not(few, goal):
    found = find(goal, few)
    assert (found.reachable, found.nearest[0].stags < goal.stags) == (False, True)
    assert heaviest_season(found) <= (goal.at_most or 1e9)
    assert all(find(goal, few).reachable for goal in found.nearest)


def test_a_yield_eases_in_and_does_not_open_with_a_slaughter(few):
    assert (
        max(season.stags for season in find(StagYield(stags=500, stags_5_plus=300), few).seasons)
        < 2 * 500
    )


def test_a_small_yield_brings_a_large_herd_down(few):
    found = find(StagYield(stags=100), few)
    assert long_run(found.projection, "herd", "hinds") < 1000


def test_a_limit_too_low_to_hold_the_hinds_is_out_of_reach_whatever_the_stags_yield(few):
    assert not find(StagYield(stags=100, at_most=250), few).reachable


def test_a_herd_short_of_its_target_is_left_to_grow_and_then_held(few):
    found = find(HindTarget(hinds=6000, by=1996, years=15), few)
    assert found.seasons[0].hinds == 0
    assert found.projection.years[12].herd["hinds"].p50 == pytest.approx(6000, rel=0.1)


def test_calves_can_be_spared_without_orphans(few):
    found = find(HindTarget(**TARGET, calves_with_mothers=False), few)
    assert ({season.calves for season in found.seasons}, found.projection.warnings) == ({0}, [])


@pytest.mark.parametrize("by", [1995, 2011])
def test_a_year_outside_the_plan_is_refused(few, by):
    with pytest.raises(InputError) as refusal:
        find(HindTarget(**TARGET | {"by": by}), few)
    assert refusal.value.field == "by"


def test_the_general_model_finds_what_its_classes_allow():
    rows = [(year, 60, 14) for year in range(2015, 2021)]
    model = build(Setup(model="general", preset="roe"))
    start = calibrate(model, records(*rows), Options(simulations=1000)).ensemble
    found = find(HindTarget(hinds=15, by=2024), start)
    assert ("does" in found.message, found.projection.years[3].herd["hinds"].p50) == (True, 15)
    assert long_run(find(StagYield(stags=6), start).projection, "cull", "stags") == pytest.approx(
        6, 0.1
    )
    for goal in (StagYield(stags=6, stags_5_plus=2), DensityTarget(deer_per_km2=5, by=2024)):
        with pytest.raises(InputError):
            find(goal, start)


@pytest.mark.parametrize("count", [(58, 0, 0), (0, 0, 0), (0, 9, 3)])
@pytest.mark.parametrize(
    "goal",
    [
        HindTarget(hinds=0, by=2023),
        DensityTarget(deer_per_km2=0.2, by=2022, at_most=0),
        StagYield(stags=3, stags_5_plus=3, years=11),
    ],
)
def test_odd_herds_and_goals_still_get_a_plan_that_runs(count, goal):
    fit = calibrate(
        build(Setup(area_km2=40)), records((2020, count, None)), Options(simulations=100)
    )
    found = find(goal, fit.ensemble)
    assert project(found.plan, fit.ensemble) == found.projection


@given(st.floats(0.01, 99), st.floats(0.3, 4))
def test_the_search_finds_the_least_that_is_enough(root, bend):
    assert (
        root <= least(lambda x: root**bend - x**bend, 100, step=0.01) * (1 + 1e-12) <= root + 0.011
    )


def test_one_animal_is_singular_and_none_is_not_about_0():
    start = Ensemble.unobserved(build(Setup(area_km2=0.1)), 20, 0)
    assert "Shoot no deer this season" in find(HindTarget(hinds=50, by=1, years=1), start).message
    assert "out of reach: 1 stag a year" in find(StagYield(stags=1, at_most=0), start).message
