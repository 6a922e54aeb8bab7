import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import InputError, Options, Plan, Setup, build, calibrate, project
from simcore.calibration.backtest import spreadsheet
from simcore.models.species import SPECIES
from tests.given import records

COUNT, CULL = (120, 240, 90), (30, 36, 16)
STEADY = [(year, COUNT, CULL) for year in range(2015, 2021)]


def fit(rows, model="hill", area_km2=40, preset=None, **options):
    setup = Setup(model=model, area_km2=area_km2, preset=preset)
    return calibrate(build(setup), records(*rows), Options(**{"simulations": 5000} | options))


def years(rows, **options):
    return {year.year: year for year in fit(rows, **options).calibration.years}


def warnings(rows, **options):
    found = {}
    for warning in fit(rows, **options).calibration.warnings:
        found[warning.code] = found.get(warning.code, "") + warning.message
    return found


def with_row(*row):
    return [row if old[0] == row[0] else old for old in STEADY]


def width(summary):
    return (summary.p95 - summary.p5) / summary.p50


@pytest.mark.parametrize("model", ["hill", "general"])
@pytest.mark.parametrize("changed", [(60, 500, 0), 900, {"hinds": 100}, None])
@pytest.mark.parametrize("year", [2016, 2020])
def test_changing_a_count_never_changes_a_forecast_for_that_year_or_an_earlier_one(
    model, changed, year
):
    usual, other = (
        years(rows, model=model, simulations=1500)
        for rows in (STEADY, with_row(year, changed, CULL))
    )
    for earlier in range(2015, year + 1):
        assert other[earlier].forecast == usual[earlier].forecast
        assert other[earlier].count_forecast == usual[earlier].count_forecast
    assert other[year + 1].forecast != usual[year + 1].forecast


def test_later_counts_inform_earlier_years():
    low, high = (
        years([(2015, COUNT, CULL), (2016, None, CULL), (2017, (120, hinds, 90), None)])
        for hinds in (200, 300)
    )
    assert high[2016].estimate["hinds"].p50 > 1.1 * low[2016].estimate["hinds"].p50


def test_ordinary_records_draw_no_warning():
    assert warnings(STEADY) == {}


@pytest.mark.parametrize("year", [2015, 2017, 2020])
@pytest.mark.parametrize("slip", [24, 999])
def test_a_slip_is_named_and_given_little_weight(year, slip):
    calibration = fit(with_row(year, (120, slip, 90), CULL), simulations=None).calibration
    assert 170 < calibration.years[year - 2015].estimate["hinds"].p50 < 350
    odd = [w.message for w in calibration.warnings if w.code == "count_at_odds"]
    assert [f"{year} count of {slip} hinds" in message for message in odd] == [True]


def test_a_real_crash_is_followed_once_it_is_confirmed():
    crashed = STEADY + [(year, (50, 100, 36), (10, 14, 6)) for year in (2021, 2022, 2023)]
    assert years(crashed, simulations=None)[2023].estimate["total"].p50 == pytest.approx(
        186, rel=0.2
    )


def test_a_missing_cull_is_named_and_not_taken_as_zero():
    missing, none, usual = (
        [*with_row(2020, COUNT, cull), (2021, None, CULL)] for cull in (None, 0, CULL)
    )
    hinds = [years(rows)[2021].estimate["hinds"].p50 for rows in (missing, none, usual)]
    assert hinds[0] == pytest.approx(hinds[2], abs=10)
    assert hinds[0] < hinds[1] - 20
    assert "2020" in warnings(missing)["unknown_cull"]
    assert "of calves" in warnings(with_row(2017, COUNT, (30, 36, None)))["unknown_cull"]


def test_each_class_that_was_counted_is_used():
    low, high = (years(with_row(2020, {"stags": n}, CULL))[2020].estimate for n in (100, 150))
    assert high["stags"].p50 > 1.1 * low["stags"].p50


@pytest.mark.parametrize(
    "count",
    [450, {"unclassified": 450}, {"stags": 60, "hinds": 120, "calves": 45, "unclassified": 225}],
)
def test_unclassified_animals_are_part_of_the_herd(count):
    estimate = years([(year, count, CULL) for year in range(2015, 2021)])[2020].estimate
    assert estimate["total"].p50 == pytest.approx(450, rel=0.1)


def test_a_summer_count_includes_calves_that_the_spring_herd_had_not_yet_borne():
    summer = {"stags": 165, "hinds": 285, "calves": 125, "timing": "summer"}
    last = years([(year, summer, CULL) for year in range(2015, 2021)])[2020]
    assert last.estimate["total"].p50 == pytest.approx(165 + 285, rel=0.1)
    assert last.count_forecast["total"].p50 == pytest.approx(575, rel=0.1)


def test_a_precise_count_is_believed_more_than_a_rough_one():
    precise, rough = (
        years(with_row(2020, {"total": 540, "cv": cv}, CULL))[2020] for cv in (0.02, 0.5)
    )
    assert precise.estimate["total"].p50 == pytest.approx(540, rel=0.04)
    assert rough.estimate["total"].p50 < 500


def test_counts_that_find_half_the_herd_double_it():
    last = years([(y, 225, CULL) for y in range(2015, 2021)], model="general", seen=0.5)[2020]
    assert last.estimate["total"].p5 < 450 < last.estimate["total"].p95
    assert last.count_forecast["total"].p50 == pytest.approx(225, rel=0.1)


def test_impossible_culls_offer_a_share_seen_that_then_fits():
    rows = [(year, 200, 150) for year in range(2015, 2021)]
    assert "about 40% of the herd" in warnings(rows, model="general")["counts_are_an_index"]
    assert warnings(rows, model="general", seen=0.4) == {}


@pytest.mark.parametrize(
    ("rows", "area_km2", "code", "names"),
    [
        (with_row(2017, COUNT, (130, 36, 16)), 40, "cull_exceeds_count", ("2017", "stags")),
        (with_row(2018, (120, 240, 235), CULL), 40, "calf_ratio", ("2018", "calves")),
        (
            with_row(2016, {"stags": 120, "hinds": 240, "calves": 90, "total": 460}, CULL),
            40,
            "classes_do_not_add_up",
            ("2016", "450", "460"),
        ),
        ([(y, (58, 0, 0), (8, 0, 0)) for y in (2019, 2020, 2021)], 40, "no_hinds", ("movement",)),
        (STEADY, 4000, "odd_density", ("hectares",)),
        (STEADY, 0.4, "odd_density", ("high",)),
        (STEADY[:1], 40, "little_to_learn_from", ("only one count",)),
        ([STEADY[0], *((y, None, CULL) for y in range(2016, 2021))], 40, "old_count", ("2015",)),
    ],
)
def test_doubtful_records_are_named_in_plain_words(rows, area_km2, code, names):
    assert all(name in warnings(rows, area_km2=area_km2)[code] for name in names)


def test_stag_ground_keeps_its_stags():
    last = years([(y, (58, 0, 0), (8, 0, 0)) for y in range(2015, 2021)])[2020].estimate
    assert (last["stags"].p50, last["hinds"].p50) == pytest.approx((58, 0), abs=7)


@pytest.mark.parametrize("scale", [0.05, 450])
def test_herds_of_twenty_and_of_two_hundred_thousand(scale):
    count, cull = (tuple(round(n * scale) for n in each) for each in (COUNT, CULL))
    last = years([(y, count, cull) for y in range(2015, 2021)], area_km2=40 * scale)[2020]
    assert last.estimate["total"].p5 <= sum(count) <= last.estimate["total"].p95
    assert width(last.estimate["total"]) < 0.6


def test_a_dense_unculled_herd_does_not_collapse():
    dense = fit([(year, (90, 160, 55), 0) for year in range(1990, 2021)], area_km2=12)
    assert project(Plan(years=30), dense.ensemble).years[-1].herd["total"].p50 > 220


@pytest.mark.parametrize(
    "fixed", [{"winter_spread": 0}, dict.fromkeys(("hind_movement", "hind_net_movement"), 0)]
)
def test_projections_carry_winters_and_movement(fixed):
    start = fit(STEADY).ensemble
    plan = {"years": 1, "start": {"from": "numbers", "stags": 120, "hinds": 240, "calves": 90}}
    whole, less = (project(Plan(**plan, parameters=p), start).years[1].herd for p in ({}, fixed))
    assert whole["total"].sd > 1.01 * less["total"].sd


def test_crowding_never_helps_survival():
    values = fit(STEADY).ensemble.values
    assert min(values["hind_crowding"].min(), values["stag_crowding"].min()) >= 0


def test_the_backtest_sets_each_count_beside_its_rivals():
    rows = [(2015, (100, 200, 80), (20, 30, 10)), (2016, (110, 210, 70), None)]
    rolled = (0.98 * 120, 0.98 * 210, 0.94 * 66)
    assert spreadsheet(records(*rows), 2016) == pytest.approx(rolled)
    backtest = fit(rows).calibration.backtest
    total = next(trial for trial in backtest.trials if trial.of == "total")
    assert (total.counted, total.last_count, total.spreadsheet) == (390, 380, 385)
    assert backtest.last_count_miss == pytest.approx(np.log(390 / 380), abs=0.001)


def test_many_calves_teach_a_higher_calving_rate():
    def calving(calves):
        rows = [(y, (120, 240, calves), (calves // 3, calves // 3, 10)) for y in range(2010, 2021)]
        return fit(rows, model="general").calibration.lessons[0]

    assert calving(60).learned.p50 < calving(60).assumed.p50 < calving(150).learned.p50


@pytest.mark.parametrize("preset", SPECIES)
def test_every_species_fits_from_totals_with_no_area(preset):
    rows = [(year, 300, 55) for year in range(2015, 2021)]
    last = years(rows, model="general", area_km2=None, preset=preset)[2020]
    assert last.estimate["total"].p50 == pytest.approx(300, rel=0.1)


def test_the_general_model_follows_its_matrix():
    fixed = {"adult_calving": 0.6, "yearling_calving": 0.2, "calf_survival": 0.8, "male_share": 0.5}
    fixed |= {"hind_survival": 0.9, "stag_survival": 0.85, "crowding": 0}
    start = fit(STEADY, model="general", preset="Roe deer", method="hilldeer").ensemble
    *_, before, after = project(Plan(years=25, parameters=fixed, deterministic=True), start).years
    females = [[0, 0.2 * 0.8, 0.6 * 0.8], [0.9, 0, 0], [0, 0.9, 0.9]]  # Two places, half female.
    growth = after.herd["hinds"].mean / before.herd["hinds"].mean
    assert growth == pytest.approx(max(np.linalg.eigvals(females).real), rel=1e-4)


def test_warnings_and_refusals_use_the_species_own_words():
    roe = {"model": "general", "preset": "roe"}
    assert "bucks" in warnings(with_row(2017, COUNT, (130, 36, 16)), **roe)["cull_exceeds_count"]
    with pytest.raises(InputError, match=r"young does.*does not tell ages apart from 2"):
        project(
            Plan(years=1, cull=[{"of": "hinds", "ages": "young", "rate": 0.1}]),
            fit(STEADY, **roe).ensemble,
        )


numbers = st.none() | st.sampled_from([0, 1, 7, 300, 60_000])
tallies = st.none() | st.fixed_dictionaries(
    dict.fromkeys(("stags", "hinds", "calves", "total"), numbers)
).filter(lambda tally: any(n is not None for n in tally.values()))


@given(
    st.lists(st.tuples(tallies, tallies, st.booleans()), min_size=1, max_size=5).filter(
        lambda r: r[0][0]
    ),
    st.sampled_from(["hill", "general"]),
    st.sampled_from([1, 2, 300]),
    st.sampled_from([0.05, 1]),
)
def test_any_records_give_finite_estimates_that_are_never_negative(rows, model, simulations, seen):
    rows = [
        (2000 + t, count and count | {"timing": "summer" if summer else "spring"}, cull)
        for t, (count, cull, summer) in enumerate(rows)
    ]
    fitted = fit(rows, model=model, simulations=simulations, seen=seen)
    projected = project(Plan(years=3), fitted.ensemble).years
    for groups in [y.estimate for y in fitted.calibration.years] + [y.herd for y in projected]:
        assert all(0 <= each.p2_5 <= each.p97_5 < np.inf for each in groups.values())
    assert "null" not in fitted.calibration.model_dump_json(include={"rates", "lessons"})
