import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from simcore import Count, InputError
from simcore.surveys.costs import CountedArea, CountPrices, Wanted, costs
from simcore.surveys.growth import Asked, counts_needed, trend

SUTHERLAND = CountedArea(area_km2=1120, deer_per_km2=8.4, census_days=10)
ROSS = CountedArea(area_km2=1258, deer_per_km2=9.6, census_days=12)


@pytest.mark.parametrize(
    ("blocks", "line_km", "flying", "census"),
    [
        ([SUTHERLAND], 714, (17, 4, 20, 2000, 13700, 15700), (10, 100, 10000, 5000, 5400, 20400)),
        ([ROSS], 626, (15, 4, 20, 2000, 12300, 14300), (12, 120, 12000, 6000, 6600, 24600)),
        (
            [SUTHERLAND, ROSS],
            665,
            (16, 4, 20, 2000, 12900, 14900),
            (22, 220, 22000, 11000, 12000, 45000),
        ),
    ],
)
def test_costs_match_table_3_10(blocks, line_km, flying, census):
    found = costs(blocks, Wanted(), CountPrices())
    air, hours = found.transects.bill, round(found.transects.survey_hours)
    assert found.transects.line_km == pytest.approx(line_km, abs=1)
    assert (hours, air.days, air.person_days, air.counters, air.helicopter, air.total) == flying
    assert tuple(found.census.model_dump(exclude={"helicopter"}).values()) == census


def test_half_the_cv_takes_four_times_the_line_and_one_side_twice():
    usual, surer, one_side = (
        costs([ROSS], wanted, CountPrices()).transects.line_km
        for wanted in (Wanted(), Wanted(cv=0.05), Wanted(one_sided=True))
    )
    assert (surer, one_side) == pytest.approx((4 * usual, 2 * usual))


def counts(seen, cvs=None):
    return [Count(year=year, total=n, cv=(cvs or {}).get(year)) for year, n in seen.items()]


def codes(found):
    return [warning.code for warning in found.warnings]


@pytest.mark.parametrize(
    ("seen", "cvs"),
    [
        ({2010: 1000, 2011: 1130, 2013: 1080, 2016: 1390}, {}),
        ({2010: 1000, 2012: 700}, {2012: 0.2}),
        ({2010: 400, 2011: 800, 2012: 790, 2013: 850}, {2010: 0.3}),
    ],
)
def test_the_trend_agrees_with_direct_integration(seen, cvs):
    rates = np.linspace(-0.15, 0.15, 1201)
    starts = np.linspace(0.7, 1.3, 601) * seen[2010]
    herds = {year: np.outer(np.exp(rates * (year - 2010)), starts) for year in seen}
    joint = np.prod([stats.norm.pdf(n, herds[y], cvs.get(y, 0.1) * n) for y, n in seen.items()], 0)
    joint /= integrate.simpson(integrate.simpson(joint, x=starts), x=rates)
    chance = integrate.simpson(joint, x=starts)
    below = integrate.cumulative_simpson(chance, x=rates, initial=0)
    last = integrate.simpson(integrate.simpson(joint * herds[max(seen)], x=starts), x=rates)

    found = trend(counts(seen, cvs), Asked())
    assert found.chance_growing == pytest.approx(1 - below[600], abs=1e-4)
    assert found.rate.mean == pytest.approx(integrate.simpson(chance * rates, x=rates), abs=1e-4)
    assert [found.rate.p5, found.rate.p95] == pytest.approx(
        np.interp([0.05, 0.95], below, rates), abs=3e-4
    )
    assert found.years[-1].trend.mean == pytest.approx(last, rel=1e-3)


def test_many_precise_counts_give_the_regression_error():
    seen = {1900 + t: round(1000 * np.exp(0.03 * t)) for t in range(100)}
    found = trend(counts(seen), Asked(cv=0.1))
    assert found.rate.mean == pytest.approx(0.03, abs=1e-4)
    assert found.rate.sd == pytest.approx(0.1 / np.sqrt(100 * (100**2 - 1) / 12), abs=1e-4)
    assert codes(found) == []


def test_an_answer_that_presses_on_a_bound_says_so_until_the_bound_is_moved():
    fast = counts({2010 + t: round(100 * 1.2**t) for t in range(6)})
    assert "rate_at_bound" in codes(trend(fast, Asked()))
    assert codes(trend(fast, Asked(fastest=0.4))) == []
    low_start = counts({2010: 600} | dict.fromkeys(range(2011, 2020), 1000), {2010: 0.3})
    assert "start_at_bound" in codes(trend(low_start, Asked()))


def test_a_herd_that_rose_and_fell_is_not_called_steady():
    seen = dict(enumerate((1000, 1500, 2000, 1500, 1000), 2010))
    assert "unsteady" in codes(trend(counts(seen), Asked()))


def test_only_whole_counts_of_one_season_are_compared():
    odd = [Count(year=2012, stags=40), Count(year=2013, total=900, timing="summer")]
    usual = counts({2010: 500, 2011: 520, 2014: 510})
    found = trend(usual + odd, Asked())
    assert found.rate == trend(usual, Asked()).rate
    assert "2012 and 2013" in found.warnings[0].message
    with pytest.raises(InputError, match="at least two counts of the whole herd from 2013"):
        trend(usual + odd, Asked(since=2013))


@given(st.dictionaries(st.integers(1850, 2049), st.integers(1, 2_000_000), min_size=2, max_size=6))
def test_any_counts_give_a_rate_within_the_bounds(seen):
    found = trend(counts(seen), Asked())
    assert -0.15 <= found.rate.p5 <= found.rate.p95 <= 0.15
    assert 0 <= found.chance_growing <= 1


def test_the_counts_needed_are_the_fewest_that_show_the_trend_8_times_in_10():
    def power(n, cv, apart):
        years, rng = apart * np.arange(n), np.random.default_rng(0)
        logs = np.log(1.05) * years[:, None] + cv * rng.standard_normal((n, 20_000))
        error = cv / np.sqrt(((years - years.mean()) ** 2).sum())
        return np.mean(np.polyfit(years, logs, 1)[0] > 1.645 * error)

    for each in counts_needed(Asked()):
        assert power(each.counts, each.cv, each.years_apart) > 0.79
        assert each.counts == 2 or power(each.counts - 1, each.cv, each.years_apart) < 0.81
