"""Events, and a start by age, on every model."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore import Plan, Setup, build, project
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models import MODELS

BUILT = {name: build(Setup(model=name, area_km2=100)) for name in MODELS}


def run(name, size=200, **plan):
    return simulate(Plan(**{"years": 1} | plan), Ensemble.unobserved(BUILT[name], size, 0))


def young(futures):
    return futures.mean_herd[-1] @ futures.end.model.classes.named("calves")


@pytest.mark.parametrize("name", ["hill", "general", "park", "seal"])
def test_fertility_multiplies_the_young(name):
    halved = [{"kind": "fertility", "factor": 0.5}]
    assert young(run(name, events=halved)) == pytest.approx(young(run(name)) / 2, rel=0.03)


@pytest.mark.parametrize("name", MODELS)
def test_a_first_outbreak_kills_its_share_of_every_age(name):
    outbreak = [{"kind": "outbreaks", "chance": 1, "mortality": 0.4}]
    struck, spared = (run(name, events=e).herd_of("total")[1].mean() for e in (outbreak, []))
    if BUILT[name].random:
        assert struck == pytest.approx(0.6 * spared, rel=0.02)
    else:  # With no chance, it has always been this way, and only the young are not immune.
        assert struck == pytest.approx(spared - 0.4 * young(run(name)))


def test_survivors_of_an_outbreak_are_immune():
    first = {"kind": "outbreaks", "chance": 1, "mortality": 0.2, "years": [0, 0]}
    second = {"kind": "outbreaks", "chance": 1, "mortality": 1, "years": [3, 3]}
    once, twice = (run("hill", years=4, events=e).mean_herd[-1] for e in ([first], [first, second]))
    born_since = BUILT["hill"].classes.ages < 3
    assert not twice[born_since].any()
    assert twice[~born_since] == pytest.approx(once[~born_since])


def test_outbreaks_come_as_often_as_their_chance():
    futures = run("general", 4000, events=[{"kind": "outbreaks", "chance": 0.2, "mortality": 1}])
    assert (futures.herd_of("total")[1] == 0).mean() == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("name", ["hill", "general", "norway", "logistic", "seal"])
def test_imports_arrive_in_their_years_only(name):
    imports = [{"kind": "imports", "hinds": 17, "years": [1, None]}]
    more, usual = (run(name, 5, years=2, events=e).herd_of("total") for e in (imports, []))
    assert (more - usual).mean(axis=1) == pytest.approx([0, 0, 17], abs=1e-3)


def test_a_change_holds_from_its_year_even_if_that_has_passed():
    barren = {"adult_calving": 0, "yearling_calving": 0}
    later = run("general", years=3, events=[{"kind": "change", "year": 1, "parameters": barren}])
    assert [bool(calves.any()) for calves in later.herd_of("calves")] == [True, True, False, False]
    plan = Plan(years=1, events=[{"kind": "change", "year": 1, "parameters": barren}])
    assert not simulate(plan, run("general", years=5).end).herd_of("calves")[1].any()


@pytest.mark.parametrize("name", MODELS)
def test_a_severe_winter_can_kill_every_adult(name):
    winter = {"kind": "severe_winter", "year": 0, "calf_mortality": 1, "adult_mortality": 1}
    hinds = BUILT[name].classes.select("hinds")
    usual, severe = (run(name, events=e).mean_herd[1] @ hinds for e in ([], [winter]))
    assert severe < 0.01 * usual


@pytest.mark.parametrize("name", MODELS)
def test_a_start_by_age_is_exactly_those_animals(name):
    females = [7, 0, 3, 12, 0, 5]
    found = project(
        Plan(years=1, start={"from": "ages", "females": females}),
        Ensemble.unobserved(BUILT[name], 10, 0),
    )
    ages = found.years[0].ages["females"][BUILT[name].classes.youngest :]
    assert ages[:6] == (females if len(ages) > 3 else [7, 0, 20])
    assert found.years[0].herd["total"].p2_5 == found.years[0].herd["total"].p97_5 == 27


events = st.lists(
    st.one_of(
        st.builds(dict, kind=st.just("fertility"), factor=st.floats(0, 2)),
        st.builds(dict, kind=st.just("imports"), hinds=st.integers(0, 50)),
    ),
    max_size=3,
)


@settings(max_examples=30)
@given(st.sampled_from(list(MODELS)), events, st.floats(0, 1), st.floats(0, 1))
def test_no_class_goes_negative_or_fractional_whatever_happens(name, events, chance, share):
    events = [*events, {"kind": "outbreaks", "chance": chance}]
    herd = run(
        name, 8, years=5, events=events, cull=[{"of": "all", "share_of_herd": share}]
    ).end.herd
    assert np.isfinite(herd).all()
    assert herd.min() >= 0
    assert not BUILT[name].random or (herd == herd.round()).all()


@pytest.mark.parametrize(
    ("events", "says"),
    [
        ([{"kind": "flood"}], "flood"),
        ([{"kind": "outbreaks", "chance": 0.1}, {"kind": "outbreaks", "chance": 0.2}], "same year"),
        ([{"kind": "fertility", "factor": 0.5, "years": [9, 3]}], "backwards"),
        ([{"kind": "change", "year": 1, "parameters": {"luck": 1}}], "no parameter"),
    ],
)
def test_events_that_make_no_sense_are_refused(events, says):
    with pytest.raises(ValueError, match=says):
        run("hill", events=events)
