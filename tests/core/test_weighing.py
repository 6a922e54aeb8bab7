from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import InputError, Plan, Setup, build, caithness
from simcore.decisions import stress
from simcore.decisions.aims import Aims, Yardstick, yardstick
from simcore.decisions.counting import count_worth
from simcore.decisions.lasting_yield import lasting_yield
from simcore.decisions.money import Prices, larder_kg, money
from simcore.decisions.risk import risks, shared_seasons
from simcore.decisions.runs import runs
from simcore.decisions.sensitivity import sensitivity
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models import HERDS
from tests.given import records

# Trenkel (1998): calves, hinds and stags in each of the five counts.
TABLE_5_10 = {
    "miscount_1": [
        (2105, 5405, 2813),
        (2273, 5216, 4915),
        (2169, 5151, 4928),
        (1299, 4558, 5357),
        (1683, 3903, 4203),
    ],
    "miscount_2": [
        (2105, 5117, 3101),
        (2273, 4713, 5418),
        (2169, 4647, 5432),
        (1299, 4010, 5905),
        (1683, 3473, 4633),
    ],
    "miscount_3": [
        (2631, 4878, 2813),
        (2841, 4647, 4915),
        (2711, 4609, 4928),
        (1623, 4234, 5357),
        (2104, 3482, 4203),
    ],
}
# Nothing is born and nothing dies, so every figure can be worked out by hand.
STILL = {
    "adult_calving": 0,
    "yearling_calving": 0,
    "calf_survival": 1,
    "hind_survival": 1,
    "stag_survival": 1,
}


def herd(size=4, numbers=(300, 500, 0), **values):
    start = Ensemble.unobserved(build(Setup(model="general")), size, 0)
    start = simulate(
        Plan(years=1, parameters=STILL | {"crowding": 0, "male_share": 0.5}), start
    ).end
    rows = np.zeros_like(start.herd)
    rows[5], rows[2], rows[0] = numbers
    own = {name: np.full(size, value, dtype=float) for name, value in values.items()}
    return replace(start, year=0, herd=rows, values=start.values | own)


def aims(**changes):
    return Yardstick(**{"of": "hinds", "target": 400, "by": 2, "floor": 0, "stags": 0} | changes)


@pytest.mark.parametrize("case", TABLE_5_10)
def test_miscounts_match_table_5_10(case):
    put_right = stress.recounted(caithness.RECORDS, *stress.MISCOUNTS[case])
    found = [(count.calves, count.hinds, count.stags) for count in put_right.counts]
    assert np.abs(np.subtract(found, TABLE_5_10[case])).max() <= 1
    assert put_right.culls == caithness.RECORDS.culls


@given(st.tuples(st.integers(1, 5000), st.integers(1, 5000), st.integers(0, 5000)))
def test_putting_a_count_right_keeps_its_total(numbers):
    (count,) = stress.recounted(records((2020, numbers, None)), 0.12, 0.2).counts
    assert count.hinds >= 0
    assert abs(count.whole - sum(numbers)) <= 1


def test_totals_alone_cannot_have_been_mistaken():
    with pytest.raises(InputError, match="tells the classes apart"):
        stress.recounted(records((2020, 400, None)), 0.03, 0)


def test_the_severe_winter_is_added_to_those_that_the_plan_has():
    plan = stress.with_severe_winter(stress.with_severe_winter(Plan(years=2), 0), 0)
    left = simulate(plan.model_copy(update={"deterministic": True}), herd()).herd_of("hinds")
    assert left[:, 0] == pytest.approx([500, 400, 320])
    with pytest.raises(InputError, match="severe already"):
        stress.with_severe_winter(plan, 0)


@pytest.mark.parametrize(
    ("rule", "meant"),
    [
        ({"rate": 0.2}, 100),
        ({"number": 50}, 50),
        ({"down_to": 300}, 200),
        ({"down_to": 300, "at_most": 150}, 150),
        ({"share_of_herd": 0.1}, 80),
        ({"number": 50, "only_if_more_than": 600}, 0),
    ],
)
def test_every_kind_of_rule_can_fall_a_fifth_short(rule, meant):
    plan = Plan(years=1, cull=[{"of": "hinds", **rule}])
    futures = simulate(plan, herd(2500, count_cv=0), achieved=0.8)
    assert (futures.cull_of("hinds") == round(0.8 * meant)).all()
    assert (futures.herd_of("hinds")[1] == 500 - round(0.8 * meant)).all()


def test_risks_are_the_shares_of_herds_that_cross_each_line():
    start = herd(numbers=([300, 300, 300, 90], [450, 500, 600, 700], 0))
    plan = Plan(years=3, cull=[{"of": "hinds", "number": 50}, {"of": "stags", "number": 40}])
    found = risks(simulate(plan, start), aims(floor=350))
    assert (found.meets_target, found.under_floor, found.short_of_stags) == (0.5, 0.25, 0.25)
    assert risks(simulate(plan, start), aims(stags=41)).short_of_stags == 1


def test_running_out_of_hinds_is_not_running_short_of_stags():
    plan = Plan(years=2, cull=[{"of": "hinds", "number": 400}, {"of": "stags", "number": 10}])
    assert risks(simulate(plan, herd()), aims()).short_of_stags == 0


def test_plans_are_judged_over_the_seasons_that_they_share():
    assert shared_seasons([range(5, 35), range(8, 20)]) == range(8, 20)
    with pytest.raises(InputError, match="no season in common"):
        shared_seasons([range(5, 10), range(10, 20)])


def test_aims_come_from_the_user_then_the_goal_then_the_herd():
    def settled(goal=None, **asked):
        shot = records((2020, None, (40, 1, 1)))
        return yardstick(Aims(**asked), herd(), range(30), shot, goal)

    goal = {"kind": "hind_target", "hinds": 300, "by": 5}
    assert settled() == aims(target=500, by=10, floor=250, stags=30)
    assert settled(goal) == aims(target=300, by=5, floor=150, stags=30)
    assert settled(goal, target=0, stags=0) == aims(target=0, by=5)
    assert settled(goal, of="total").target == 800


def test_money_is_venison_and_fees_less_costs():
    prices = Prices(
        venison_per_kg=3,
        stag_fee=400,
        stags_let=0.5,
        hind_fee=100,
        hinds_let=0.25,
        cost_per_animal=70,
        stag_kg=90,
        hind_kg=50,
    )
    plan = Plan(years=3, cull=[{"of": "stags", "number": 10}, {"of": "hinds", "number": 20}])
    earned = money(simulate(plan, herd()), prices)
    assert [each.p50 for _, each in earned] == [1900, 5700, 2500, 2100, 6100]


@pytest.mark.parametrize("setup", HERDS.values(), ids=HERDS)
def test_the_young_of_every_species_weigh_less_than_the_adults(setup):
    model = build(setup.model_copy(update={"area_km2": 50}))
    weights, young = larder_kg(model, Prices()), model.classes.named("calves")
    assert 0 < weights[young].max() < weights[~young].min()


def test_the_tornado_finds_the_one_unknown_and_its_ends():
    start = herd(201, hind_survival=np.linspace(0.5, 1, 201))
    found = sensitivity(Plan(years=5), start, aims())
    (swing,) = found.swings
    assert swing.label == "Winter survival of hinds"
    assert (swing.if_low, swing.if_high) == pytest.approx((500 * 0.525**2, 500 * 0.975**2), 1e-4)
    assert not sensitivity(Plan(years=5, parameters={"hind_survival": 0.9}), start, aims()).swings


def test_ignorance_and_chance_follow_the_law_of_total_variance():
    survival = np.linspace(0.86, 0.94, 4000)
    unknown, luck = (500 * survival).var(), (500 * survival * (1 - survival)).mean()
    found = sensitivity(Plan(years=1), herd(4000, hind_survival=survival), aims(by=1))
    assert found.ignorance == pytest.approx(unknown / (unknown + luck), abs=0.04)


def test_the_lasting_yield_peaks_where_the_equations_put_it():
    rates = {"adult_calving": 0.75, "yearling_calving": 0.75, "calf_survival": 0.8}
    rates |= {"hind_survival": 0.93, "stag_survival": 0.9, "crowding": 1.5, "usual_herd": 20_000}
    found = lasting_yield(herd(8, (6000, 10_000, 4000), **rates), Prices())

    def by_hand(stag_rate, hind_rate):
        stags, hinds, calves, shot = 6000, 10_000, 4000, []
        for _ in range(60):
            odds = np.exp(3 * (np.sqrt((stags + hinds + calves) / 20_000) - 1))
            born = hinds * 0.75 / (0.75 + 0.25 * odds)
            stags, hinds = stags + calves / 2, hinds + calves / 2
            shot.append(stag_rate * stags + hind_rate * (hinds + born))
            stags *= (1 - stag_rate) * 0.9 / (0.9 + 0.1 * odds**0.5)
            hinds *= (1 - hind_rate) * 0.93 / (0.93 + 0.07 * odds**0.5)
            calves = born * (1 - hind_rate) * 0.8 / (0.8 + 0.2 * odds)
        return np.mean(shot[40:])

    peak = found.peak("total")
    best = max(by_hand(cell.stag_rate, cell.hind_rate) for cell in found.grid)
    assert by_hand(peak.stag_rate, peak.hind_rate) == best
    assert peak.total.p50 == pytest.approx(best, rel=0.01)


def test_rarer_counts_miss_more_often(published_fit):
    plan = Plan(years=10, cull=[{"of": "stags", "rate": 0.15}])
    found = count_worth(plan, published_fit.ensemble, aims(target=3000, by=2000))
    missed = [each.risk for each in found.intervals]
    assert missed == sorted(set(missed))
    assert [each.herd.p50 for each in found.intervals] == pytest.approx([3000] * 4, rel=0.05)


def test_a_count_is_worth_what_it_reveals():
    def risk(count_cv):
        start = herd(2000, (0, np.linspace(500, 1500, 2000).round(), 0), count_cv=count_cv)
        return count_worth(Plan(years=9), start, aims(target=100, by=6)).intervals[0].risk

    assert risk(0) < 0.03
    assert risk(1) > 0.7


@given(st.lists(st.integers(0, 50_000), min_size=1, max_size=60))
def test_the_histogram_holds_each_herd_in_its_own_bar(sizes):
    found = runs(simulate(Plan(years=1), herd(len(sizes), (0, sizes, 0))))
    assert sum(bar.share for bar in found.histogram) == pytest.approx(1)
    for bar in found.histogram:
        inside = [bar.least <= n <= (n if bar.most is None else bar.most) for n in sizes]
        assert bar.share == pytest.approx(np.mean(inside))
    assert {run[-1] for run in found.runs} <= set(sizes)
