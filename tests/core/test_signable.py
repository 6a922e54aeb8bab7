"""Plans that a stalker would sign, and sums that he could check."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import (
    DensityTarget,
    HerdTarget,
    HindTarget,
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
from simcore.decisions.chains import joined
from simcore.decisions.goals.pacing import Taper
from simcore.decisions.spreadsheet import against_the_spreadsheet
from simcore.engine.ensemble import Ensemble
from simcore.text import sums
from tests.given import records

LEVEL = records(*((year, (300, 370, 140), (50, 52, 20)) for year in range(2014, 2024)))


@pytest.fixture(scope="module")
def fit():
    return calibrate(build(Setup(area_km2=80)), LEVEL, Options(simulations=4000))


@pytest.fixture(scope="module")
def start(fit):
    return fit.ensemble.sized(400)


def a_herd_and_a_goal(seed):
    rng = np.random.default_rng(seed)
    hinds, area = int(rng.integers(60, 900)), int(rng.integers(60, 140))
    herd = np.array([rng.uniform(0.4, 1.1), 1, 0.38]) * hinds
    setup = Setup(area_km2=area, **({"model": "general", "preset": "fallow"} if seed % 3 else {}))
    rows = [(y, tuple(map(int, herd)), tuple(map(int, 0.15 * herd))) for y in range(2019, 2023)]
    start = calibrate(build(setup), records(*rows), Options(simulations=600)).ensemble.sized(200)
    share, stags = rng.uniform(0.4, 1.3), int(rng.uniform(0.05, 0.25) * hinds)
    limits = {"stags": stags, "max_change": 0.25, "at_most": hinds // 2, "stags_per_hind": 0.05}
    more = {name: limit for name, limit in limits.items() if rng.random() < 0.4}
    more["by"] = start.year + int(rng.integers(1, 9))
    return start, (
        StagYield(stags=stags, years=15),
        HindTarget(hinds=int(share * hinds), **more),
        HerdTarget(total=int(share * herd.sum()), **more),
        DensityTarget(deer_per_km2=share * herd.sum() / area, **more),
    )[seed % 4]


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(n, marks=pytest.mark.slow) for n in range(8, 80))]
)
def test_no_found_plan_breaks_the_rules(seed):
    start, asked = a_herd_and_a_goal(seed)
    found = find(asked, start)
    goal, years, seasons = found.goal, found.projection.years, found.seasons
    assert "orphans" not in {warning.code for warning in found.projection.warnings}
    assert max(year.shortfall for year in years[:-1]) < 0.5
    assert all(y.herd["stags"].p50 >= 0.12 * y.herd["hinds"].p50 for y in years)
    assert all(s.calves >= 0.2 * s.hinds - 1 for s in seasons)
    assert all(s.stags + s.hinds + s.calves <= (goal.at_most or 1e9) for s in seasons)
    counts, culls = zip(*((row.hinds, row.cull.hinds) for row in found.if_counted), strict=True)
    assert (len(counts) > 2, list(counts), list(culls)) == (True, sorted({*counts}), sorted(culls))
    if isinstance(goal, StagYield):
        assert max(y.cull["stags"].p97_5 for y in years[:-1]) <= 1.3 * goal.stags
        return
    if found.reachable:
        assert min(season.stags for season in seasons) >= goal.stags
        group, level = goal.level(start.model)
        assert years[goal.by - start.year].herd[group].p50 <= 1.03 * level
    if goal.max_change:
        for one, next_ in pairwise(season.hinds for season in seasons):
            assert abs(next_ - one) <= max(goal.max_change * one, 1)


@pytest.mark.slow
def test_too_many_stags_for_a_density_shows_the_trade_and_what_can_be_had(start):
    found = find(DensityTarget(deer_per_km2=5, by=start.year + 5, stags=55), start)
    fewer, larger = found.nearest
    assert not found.reachable
    assert (fewer.deer_per_km2, fewer.stags < 55) == (5, True)
    assert (larger.deer_per_km2 > 5, larger.stags) == (True, 55)
    assert [row.stags for row in found.trade] == sorted({row.stags for row in found.trade})
    assert all(find(goal, start).reachable for goal in found.nearest)


def test_mature_stags_come_with_a_target(start):
    goal = HerdTarget(total=700, by=start.year + 5, stags=35, stags_5_plus=25)
    found = find(goal, start)
    assert found.reachable
    assert min(year.cull["stags_5_plus"].p50 for year in found.projection.years[:-1]) >= 25


def test_a_small_yield_keeps_hinds_to_breed_it(start):
    found = find(StagYield(stags=2), start)
    assert (found.reachable, found.projection.years[-1].herd["hinds"].p50 >= 3) == (True, True)


def test_a_yield_takes_only_yeld_hinds_if_asked_to(start):
    found = find(StagYield(stags=40, calves_with_mothers=False), start)
    assert {season.calves for season in found.seasons} == {0}


@given(st.integers(0, 500), st.integers(0, 3000), st.floats(0, 3), st.integers(1, 20))
def test_a_taper_keeps_to_its_cap(holding, plateau, change, seasons):
    for one, next_ in pairwise([*Taper(holding, change).hinds(plateau, seasons), holding]):
        assert abs(next_ - one) <= max(change * one, 1) + 1e-9


def calves_a_hind(start, stags):
    herd = {"from": "numbers", "stags": stags, "hinds": 400, "calves": 0}
    return project(Plan(years=1, start=herd), start).years[0].balance["calves"].summer / 400


@pytest.mark.parametrize("model", ["hill", "general"])
def test_too_few_stags_lower_calving(model):
    start = Ensemble.unobserved(build(Setup(model=model, area_km2=100)), 200, 0)
    assert calves_a_hind(start, 5) < 0.5 * calves_a_hind(start, 80)


def test_the_published_method_has_no_rut(hill):
    start = calibrate(hill, caithness.RECORDS, Options(method="hilldeer")).ensemble
    assert calves_a_hind(start, 0) == pytest.approx(calves_a_hind(start, 80), rel=0.02)


def test_the_sums_add_up_and_agree_with_the_herd(fit, start):
    ahead = project(Plan(years=4, cull=[{"of": "hinds", "number": 40}]), start).years
    published = calibrate(start.model, LEVEL, Options(method="hilldeer")).calibration.years
    for years, of, shot in (
        (ahead, "herd", 40),
        (fit.calibration.years, "estimate", 52),
        (published, "estimate", 52),
    ):
        assert years[-1].balance is None
        for year, after in pairwise(years):
            for kind, s in year.balance.items():
                assert s.summer - s.shot - s.died + s.moved == pytest.approx(s.next_spring)
                means = [getattr(each, of)[kind].mean for each in (year, after)]
                assert [s.spring, s.next_spring] == pytest.approx(means, abs=0.1)
            stags, hinds, calves = year.balance.values()
            grown = stags.spring + hinds.spring + calves.spring
            assert stags.summer + hinds.summer == pytest.approx(grown, abs=0.5)
            assert hinds.shot == pytest.approx(shot, rel=0.01)
        for row in sums.rows(years, start.model.words):
            *steps, last = (int(cell.replace("−", "-").replace(",", "")) for cell in row[2:])
            assert sum(steps) == last


def test_a_spreadsheet_that_starts_from_a_low_count_is_told_so(start):
    low = records(*((year, (150, 185, 70), (25, 26, 10)) for year in range(2014, 2024)))
    plan = Plan(years=5, cull=[{"of": "hinds", "number": 60}, {"of": "calves", "number": 24}])
    found = against_the_spreadsheet(project(plan, start), low)
    assert (next(iter(found.effects)), found.theirs < found.ours) == ("herd", True)


def test_plans_in_a_chain_keep_to_their_own_seasons():
    first, second = (Plan(years=n, cull=[{"of": "hinds", "number": 10 * n}]) for n in (2, 3))
    plan = joined([first, second], 2020)
    assert (plan.years, [rule.years for rule in plan.cull]) == (5, [(2020, 2021), (2022, 2024)])


@pytest.mark.parametrize("share", [0.3, 0.45, 0.7])
def test_a_steep_reduction_spreads_its_stags_over_the_seasons(start, share):
    found = find(HerdTarget(total=int(share * 810), by=start.year + 5, years=5), start)
    stags = [season.stags for season in found.seasons]
    assert (found.reachable, max(stags) <= 1.5 * min(stags)) == (True, True)
