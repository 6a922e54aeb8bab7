"""The four published models, against their papers and against closed forms."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import InputError, Plan, Setup, build, caithness, calibrate, project
from simcore.decisions.inbreeding import inbreeding
from simcore.decisions.on_target import on_target
from simcore.decisions.runs import runs
from simcore.decisions.yield_surface import Hunt, yield_surface
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models import PUBLISHED
from simcore.models.papers.seal_study import scenario
from simcore.models.papers.stocking import Target
from tests import one_by_one, published

MODELS = {name: build(Setup(model=name)) for name in PUBLISHED}


def start(name, size=1, **tables):
    return Ensemble.unobserved(
        build(Setup(model=name, **tables)) if tables else MODELS[name], size, 0
    )


def papers(model, name):
    return next(plan for plan in MODELS[model].paper.scenarios if plan.name == name)


@pytest.mark.parametrize(("name", "figure"), published.WILSON.items())
def test_norway_gives_wilsons_mean_herds(name, figure):
    mean = simulate(papers("norway", name), start("norway", 200)).herd_of("total")[30:].mean()
    low, high = figure if isinstance(figure, tuple) else (0.95 * figure, 1.05 * figure)
    assert low <= mean <= high


def test_only_the_equal_hunt_has_two_steady_states():
    equal, stags = (
        runs(simulate(papers("norway", name), start("norway", 500))).states
        for name in ("Equal hunt", "Mainly stags")
    )
    assert stags == []
    assert equal[0].herd < 70 < equal[1].herd
    assert equal[0].share == pytest.approx(0.25, abs=0.08)


def test_hunting_first_leaves_a_larger_herd():
    first = simulate(papers("norway", "Mainly stags, hunted first"), start("norway", 100))
    assert first.herd_of("total")[30:].mean() > 1.05 * published.WILSON["Mainly stags"]


@pytest.mark.parametrize(
    ("name", "bag"), [("Mainly stags", (5, 3, 8, 2, 7)), ("Mainly hinds", (5, 8, 3, 7, 2))]
)
def test_norway_agrees_with_a_simulation_of_each_animal(name, bag):
    rng = random.Random(1)
    plain = np.array([one_by_one.run(bag, rng, 25) for _ in range(400)]).T
    ours = simulate(papers("norway", name).model_copy(update={"years": 25}), start("norway", 2000))
    for group, theirs in zip(("total", "stags"), plain, strict=True):
        for years in (slice(0, 1), slice(4, 10), slice(15, 25)):
            a, b = ours.herd_of(group)[1:][years], theirs[years]
            assert a.mean() == pytest.approx(b.mean(), rel=0.03)
            assert a.std(axis=1).mean() == pytest.approx(b.std(axis=1).mean(), rel=0.12)


def test_no_calves_are_born_without_a_stag():
    plan = Plan(years=1, start={"from": "ages", "females": [0, 0, 50]})
    for name in ("norway", "park"):
        assert not simulate(plan, start(name, 20)).herd_of("calves").any()


def test_the_logistic_step_is_the_papers_equation():
    table = [{"births": 0, "survival": 0.8}, {"births": 2, "survival": 0.5, "male_survival": 0.25}]
    table += [{"births": 1, "survival": 0.9}]
    herd = np.array([30.0, 20, 10, 12, 8, 4])
    matrix = np.zeros((6, 6))
    matrix[[0, 3], 1:3] = 1, 0.5
    matrix[[1, 2, 4, 5], [0, 1, 3, 4]] = 0.8, 0.5, 0.8, 0.25
    hunt = np.array([0.1, 0.1, 0.1, 0, 0.3, 0.3])
    expected = herd + (1 - herd.sum() / 200) * (matrix - np.eye(6)) @ herd - hunt * herd
    plan = Plan(
        years=1,
        start={"from": "ages", "females": herd[:3], "males": herd[3:]},
        cull=[{"of": "females", "rate": 0.1}, {"of": "stags", "rate": 0.3}],
    )
    assert simulate(plan, start("logistic", life_table=table)).mean_herd[1] == pytest.approx(
        expected
    )


def test_the_logistic_herd_starts_at_half_capacity_and_grows_by_72_percent_when_sparse():
    larger = simulate(Plan(years=1, parameters={"capacity": 5000}), start("logistic"))
    assert larger.mean_herd[0] == pytest.approx(
        np.tile([26, 25, 15, 11, 8, 6, 4, 3, 2], 2) * 12.5, rel=1e-4
    )
    sparse = Plan(years=9, start={"from": "ages", "females": [1, 1]}, parameters={"capacity": 2e6})
    *_, before, after = simulate(sparse, start("logistic")).herd_of("total")[:, 0]
    assert after / before == pytest.approx(1.72, abs=0.03)


def test_the_yield_surface_peaks_where_the_logistic_curve_must():
    """With one rate h for all, the yield is h K (1 − h / r): at most r K / 4, at h = r / 2."""
    found = yield_surface(start("logistic"), Hunt())
    assert (len(found.rates), found.even_peak.young_rate) == (71, 0.36)
    for at in (10, 25, 45):
        assert found.shares[at][at] == pytest.approx(at / 100 * (1 - at / 72), abs=1e-3)
    # The heaviest rates make the herd swing from year to year, and its good years are no yield.
    assert found.peak.young_rate < 0.5


def test_the_parks_ten_year_plan_is_the_appendixs():
    model = MODELS["park"]
    futures = simulate(papers("park", "The ten-year plan"), start("park"))
    born = (futures.herd_of("calves")[1:] + futures.cull_of("calves"))[:5, 0] / 2
    assert born == pytest.approx(published.PARK_NEWBORNS, abs=1)
    found = on_target(futures, model.paper.target)
    assert found.reached <= 10
    for sex, shot in published.PARK_CULL.items():
        assert found.years[1].cull[sex][:10] == pytest.approx(shot, abs=0.6)


falling = st.lists(st.integers(15, 20), min_size=8, max_size=14).map(lambda n: sorted(n)[::-1])


@given(falling, falling, st.lists(st.integers(25, 60), min_size=9, max_size=9))
def test_any_target_that_breeds_enough_is_reached(males, females, herd):
    model, target = MODELS["park"], Target(males=males, females=females)
    plan = Plan(
        years=16, start={"from": "ages", "males": herd, "females": herd}, deterministic=True
    )
    found = on_target(simulate(model.aiming_at(target, plan), start("park")), target)
    assert found.reached is not None
    assert found.years[-1].herd["males"][: len(males) + 1] == pytest.approx([*males, 0], abs=0.01)


def test_a_target_that_rises_with_age_is_refused():
    with pytest.raises(ValueError, match="9 females aged 2 cannot come from 8"):
        Target(males=[5], females=[10, 8, 9])


def test_unhunted_genotypes_settle_at_hardy_weinberg_shares():
    plan = Plan(years=15, parameters={"carriers": 0, "malformed": 0.3}, deterministic=True)
    futures = simulate(plan, start("park"))
    shares = [
        futures.herd_of(g)[-1] / futures.herd_of("total")[-1]
        for g in ("healthy", "carriers", "malformed")
    ]
    assert np.ravel(shares) == pytest.approx([0.49, 0.42, 0.09], abs=1e-4)


def test_selective_and_trophy_hunting_follow_tables_8_2_and_8_3():
    herd = {"from": "ages", "males": [0, 0, 1000, 0, 0, 0, 1000], "females": [0, 0, 1000]}
    plan = papers("park", "Inbreeding").model_dump() | {
        "years": 1,
        "start": herd,
        "deterministic": True,
    }
    plan["cull"] = [rule for rule in plan["cull"] if rule["of"] == "stags"]
    plan["parameters"] |= {"malformed": 0.5, "births": 0}
    futures = simulate(Plan(**plan), start("park"))
    assert futures.cull_of("malformed")[0, 0] == pytest.approx(500 * (0.571 + 1 + 0.524))
    assert futures.cull_of("trophy_stags")[0, 0] == pytest.approx(500 * 0.44)


def test_imports_cost_no_more_than_the_trophies_allow():
    plan = {
        "years": 1,
        "deterministic": True,
        "cull": [{"of": "stags", "ages": [9, 9], "number": 4}],
    }
    wanted = [{"kind": "imports", "stags": 10, "hinds": 10}]
    prices = {"malformed": 0, "trophy_price": 1000, "stag_price": 400, "hind_price": 160}
    with_, without = (
        simulate(Plan(**plan, events=events, parameters=prices), start("park")).herd_of("total")[1]
        for events in (wanted, [])
    )
    assert with_ - without == pytest.approx(10, abs=1e-3)  # 0.7 × 4,000 buys five of each.


def test_no_cheaper_imports_reach_the_level():
    plan = papers("park", "Inbreeding").model_copy(update={"deterministic": True})
    found = inbreeding(plan, start("park"), 0.009)
    assert found.reachable
    assert found.cheapest.level <= 0.009 < found.without.level
    cheaper = [
        (s, h) for s in range(8) for h in range(14) if 1500 * s + 800 * h < found.cheapest.cost
    ]
    assert len(cheaper) > 5
    for stags, hinds in cheaper:
        events = [{"kind": "imports", "stags": stags, "hinds": hinds}]
        futures = simulate(Plan(**plan.model_dump() | {"events": events}), start("park"))
        born, malformed = (
            futures.herd_of(g)[-1] + futures.cull_of(g)[-1] for g in ("calves", "malformed_calves")
        )
        assert malformed / born > 0.009


def test_a_level_that_no_imports_reach_says_so():
    plan = papers("park", "Inbreeding").model_copy(update={"deterministic": True, "years": 2})
    found = inbreeding(plan, start("park"), 1e-4)
    assert not found.reachable
    assert found.message.startswith("No imports that the trophies can pay for")


@pytest.mark.parametrize("row", [published.SEALS[n] for n in (0, 4, 5, 11, 8, 20, 23)])
def test_seals_end_as_in_table_1(row):
    *stresses, figure = row
    futures = simulate(scenario("Row", *stresses), start("seal", 300 if stresses[3] else 20))
    ratio = futures.herd_of("total")[-1].mean() / figure
    low, high = (1 / 1.5, 1.5) if figure < 100 else (0.9, 1.1) if stresses[3] else (0.96, 1.04)
    assert low < ratio < high


ONE_COLONY = [{"name": "Isle", "start": 2000, "capacity": 2500}]


@pytest.mark.parametrize(
    ("hunt", "fertility", "outbreaks"), [(0.04, 1, 0), (0.02, 0.8, 0), (0, 1, 0.02)]
)
def test_the_steady_herd_of_section_6_3_is_where_the_simulation_settles(hunt, fertility, outbreaks):
    plan = scenario("Steady", hunt, None, fertility, outbreaks).model_copy(update={"years": 200})
    found = project(plan, start("seal", 400 if outbreaks else 50, colonies=ONE_COLONY))
    assert found.years[-1].herd["total"].mean == pytest.approx(found.steady_herd, rel=0.05)


def test_the_formula_is_not_offered_for_a_hunt_of_some_ages():
    assert MODELS["seal"].steady_herd(scenario("Young", 0.03, (1, 5))) is None


def test_migrants_go_evenly_to_the_neighbours_and_each_colony_is_hunted_by_its_own_size():
    colonies = [
        {"name": "Full", "start": 90_000, "capacity": 90_000, "neighbours": ["East", "West"]},
        *({"name": name, "start": 0, "capacity": 10} for name in ("East", "West")),
        {"name": "Apart", "start": 30_000, "capacity": 30_000},
    ]
    futures = simulate(
        scenario("One", 0.1, (1, 5)).model_copy(update={"years": 1}),
        start("seal", 30, colonies=colonies),
    )
    assert futures.cull[0].mean(axis=1) == pytest.approx([9000, 0, 0, 3000, 12_000], rel=0.01)
    moved = 0.015 * 81_000
    assert futures.herd[1, :4].mean(axis=1) == pytest.approx(
        [81_000 - 2 * moved, moved, moved, 27_000], rel=0.015
    )


def test_quasi_extinction_is_reported_for_each_colony():
    found = project(Plan(years=1, parameters={"colony_floor": 1000}), start("seal", 20))
    assert found.years[0].quasi_extinction["Läsö"] == 1
    assert (
        found.years[0].quasi_extinction["Koster"] == found.years[0].quasi_extinction["total"] == 0
    )


@pytest.mark.parametrize(
    ("setup", "says"),
    [
        ({"model": "seal", "colonies": ONE_COLONY * 2}, "is taken"),
        (
            {"model": "seal", "colonies": [ONE_COLONY[0] | {"neighbours": ["Reef"]}]},
            "not another colony",
        ),
        (
            {"model": "seal", "life_table": [{"births": 0.1, "survival": 0.5}] * 3},
            "could never grow",
        ),
        ({"model": "norway", "colonies": ONE_COLONY}, "has no colonies"),
    ],
)
def test_tables_that_make_no_sense_are_refused(setup, says):
    with pytest.raises(ValueError, match=says):
        build(Setup(**setup))


@pytest.mark.parametrize(
    ("name", "plan", "says"),
    [
        ("seal", {"cull": [{"of": "stags", "rate": 0.1}]}, "no separate stags"),
        ("seal", {"start": {"from": "numbers", "stags": 1, "hinds": 9, "calves": 2}}, "no males"),
        ("logistic", {"start": {"from": "ages", "males": [1] * 10}}, "no males older than 8"),
        ("norway", {"parameters": {"hunt_first": 0.5}}, "true or false"),
        ("norway", {"parameters": {"capacity": True}}, "must lie between"),
        ("norway", {"parameters": {"winter_spread": 1}}, "no parameter"),
    ],
)
def test_a_plan_that_the_model_cannot_follow_is_refused(name, plan, says):
    with pytest.raises(InputError, match=says):
        project(Plan(years=1, **plan), start(name))


def test_a_published_model_cannot_be_fitted():
    with pytest.raises(InputError, match="cannot learn from records"):
        calibrate(MODELS["norway"], caithness.RECORDS)


@pytest.mark.parametrize(
    ("name", "plan"),
    [
        ("park", {"parameters": {"births": 1}}),
        ("logistic", {"parameters": {"capacity": 1}, "start": {"from": "ages", "males": [9000]}}),
    ],
)
def test_a_herd_that_runs_away_ends_in_a_warning_and_not_in_infinity(name, plan):
    found = project(Plan(years=200, **plan), start(name, 2))
    assert "past_the_limit" in [each.code for each in found.warnings]
    assert "null" not in found.years[-1].herd["total"].model_dump_json()
