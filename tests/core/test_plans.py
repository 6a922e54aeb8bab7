import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from simcore import InputError, Options, Plan, caithness, calibrate, project
from simcore.engine.simulation import simulate
from simcore.errors import faults
from tests.published import MO1

# With no calves at the start and none born, the deer at the cull are the deer at the start.
BARREN = {
    "years": 1,
    "start": {"from": "numbers", "stags": 1000, "hinds": 2000, "calves": 0},
    "parameters": {"breeding_kg": 900},
}


@pytest.fixture
def run(published_fit):
    return lambda **plan: project(Plan(**BARREN | plan), published_fit.ensemble)


@pytest.mark.parametrize(
    ("rule", "shot"),
    [
        ({"of": "hinds", "rate": 0.25}, 500),
        ({"of": "hinds", "number": 123}, 123),
        ({"of": "hinds", "number": 5000}, 2000),
        ({"of": "stags", "share_of_herd": 0.1}, 300),
        ({"of": "all", "rate": 0.1}, 300),
        ({"of": "milk_hinds", "rate": 1}, 0),
        ({"of": "yeld_hinds", "rate": 1, "at_most": 70}, 70),
        ({"of": "stags", "number": 5, "only_if_more_than": 1000}, 0),
        ({"of": "stags", "number": 5, "only_if_more_than": 999}, 5),
        ({"of": "stags", "ages": [1, 1], "rate": 1}, 0),
        ({"of": "stags", "ages": [2, None], "rate": 1}, 1000),
        ({"of": "stags", "number": 5, "years": [1995, 1995]}, 5),
        ({"of": "stags", "number": 5, "years": [1996, 1999]}, 0),
    ],
)
def test_each_kind_of_rule_shoots_what_it_says(run, rule, shot):
    total = run(cull=[rule]).years[0].cull["total"]
    assert (total.mean, total.sd) == (shot, 0)


def test_down_to_acts_on_a_count_with_its_error(run):
    cull = [{"of": "hinds", "down_to": 1000}]
    shot = run(cull=cull).years[0].cull["hinds"]
    assert (shot.mean, shot.sd) == pytest.approx((1000, 0.1 * 2000), rel=0.06)
    assert run(cull=cull, deterministic=True).years[0].cull["hinds"].p5 == pytest.approx(1000)


def test_a_cull_that_cannot_be_filled_says_how_often(run):
    projection = run(years=2, cull=[{"of": "stags", "number": 700}])
    assert [year.shortfall for year in projection.years] == [0, 1, None]
    assert "1996/97" in next(w.message for w in projection.warnings if w.code == "shortfall")


def test_a_projection_starts_in_the_last_spring_and_ends_with_no_cull(published_fit):
    years = project(Plan(**MO1), published_fit.ensemble).years
    assert [year.year for year in years] == list(range(1995, 2026))
    assert years[0].herd == published_fit.calibration.years[-1].estimate
    assert years[-1].cull is None
    assert years[5].density.mean == pytest.approx(years[5].herd["total"].mean / 919, abs=1e-3)
    assert sum(years[5].ages["males"][1:]) == pytest.approx(years[5].herd["stags"].mean, abs=0.1)


def test_a_plan_that_follows_another_is_the_same_as_one_long_plan(published_fit):
    first = simulate(Plan(**MO1 | {"years": 4}), published_fit.ensemble)
    second = project(Plan(**MO1 | {"years": 6}), first.end)
    assert second.years == project(Plan(**MO1 | {"years": 10}), published_fit.ensemble).years[4:]


def test_a_severe_winter_ends_the_season_that_it_names(run):
    winter = {"kind": "severe_winter", "year": 1996, "calf_mortality": 1, "adult_mortality": 0.2}
    mild, hard = (run(years=2, parameters={}, events=events).years for events in ([], [winter]))
    assert hard[1].herd == mild[1].herd
    assert hard[2].herd["calves"].p97_5 == 0
    assert hard[2].herd["hinds"].mean < 0.85 * mild[2].herd["hinds"].mean


@pytest.mark.parametrize(("calves", "warned"), [(0.05, True), (0.2, False)])
def test_shooting_more_milk_hinds_than_calves_warns_of_orphans(run, calves, warned):
    cull = [{"of": "hinds", "rate": 0.2}, {"of": "calves", "rate": calves}]
    assert ("orphans" in [w.code for w in run(cull=cull, parameters={}).warnings]) == warned


def test_a_rule_for_years_that_never_come_is_pointed_out(run):
    (warning,) = run(cull=[{"of": "stags", "number": 5, "years": [1, 5]}]).warnings
    assert warning.code == "outside_the_plan"


@pytest.mark.parametrize(
    ("other", "clashes"),
    [
        ({"of": "milk_hinds"}, True),
        ({"of": "all", "ages": [4, 6], "years": [1999, None]}, True),
        ({"of": "hinds", "ages": "mature"}, False),
        ({"of": "hinds", "years": [2000, 2005]}, False),
    ],
)
def test_rules_that_claim_the_same_animals_are_refused_by_name(run, other, clashes):
    first = {"of": "hinds", "ages": "young", "rate": 0.1, "years": [1995, 1999]}
    if clashes:
        with pytest.raises(InputError, match=r"Rule 1 \(young hinds.*rule 2"):
            run(cull=[first, other | {"number": 1}])
    else:
        assert run(cull=[first, other | {"number": 1}]).years[0].cull["hinds"].mean > 0


@pytest.mark.parametrize(
    ("plan", "says"),
    [
        ({"cull": [{"of": "hinds", "rate": 1.2}]}, "the limit is 1"),
        ({"cull": [{"of": "hinds", "number": 2.5}]}, "not a whole number"),
        ({"cull": [{"of": "hinds", "number": True}]}, "not a number"),
        ({"cull": [{"of": "hinds"}]}, "exactly one"),
        ({"cull": [{"of": "hinds", "rate": 0.1, "number": 1}]}, "rate and number"),
        ({"cull": [{"of": "hinds", "rate": 0.1, "ages": [5, 2]}]}, "backwards"),
        ({"cull": [{"of": "hinds", "rate": 0.1, "ages": "aged"}]}, "young, mature, old"),
        ({"cull": [{"of": "hinds", "rate": 0.1, "ages": [15, None]}]}, "from 13 up"),
        ({"cull": [{"of": "calves", "rate": 0.1, "ages": "old"}]}, "no calves of these ages"),
        ({"years": 201}, "the limit is 200"),
        ({"parameters": {"luck": 1}}, 'no parameter "luck"'),
        ({"parameters": {"male_share": 2}}, "between 0 and 1"),
        ({"culls": []}, "no such field"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(run, plan, says):
    with pytest.raises((InputError, ValidationError)) as refusal:
        run(**plan)
    assert says in faults(refusal.value)[0].message


@settings(max_examples=6)
@given(st.integers(0, 2**63 - 1))
def test_a_seed_gives_the_same_result_on_one_thread_or_two(hill, seed):
    results = []
    for threads in "12":
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HINDSIGHT_THREADS", threads)
            fit = calibrate(hill, caithness.RECORDS, Options(seed=seed, simulations=1100))
            results.append(
                (fit.calibration, project(Plan(**MO1 | {"years": 3}), fit.ensemble, seed))
            )
    assert results[0] == results[1]


def test_another_seed_gives_another_result(published_fit):
    one, other = (project(Plan(years=1), published_fit.ensemble, seed).years for seed in (0, 1))
    assert one[1].herd != other[1].herd
