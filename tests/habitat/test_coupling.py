import numpy as np
import pytest

from simcore import InputError, Plan, Setup, build, project
from simcore.engine.coupling import MEASURES
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.habitat.grazing import graze
from simcore.habitat.inputs import Habitat
from tests.habitat.grounds import EXAMPLE

HABITAT = Habitat(**EXAMPLE)
STEADY = [{"of": "hinds", "down_to": 480}, {"of": "stags", "down_to": 370}]


def herds(model="hill", size=200, **setup):
    return Ensemble.unobserved(build(Setup(model=model, area_km2=100, **setup)), size, 0)


def change(year, **stock):
    return {"kind": "grazing", "year": year, **stock}


def measure(futures, name):
    return futures.hill[:, MEASURES.index(name)]


@pytest.mark.parametrize("model", ["hill", "general"])
def test_with_the_start_held_the_herd_alone_and_with_its_habitat_agree(model):
    plan, start = Plan(years=30, cull=STEADY), herds(model)
    alone, both = simulate(plan, start), simulate(plan, start.on(HABITAT))
    assert np.array_equal(alone.herd[:3], both.herd[:3])
    assert both.herd.mean(axis=2) == pytest.approx(alone.herd.mean(axis=2), rel=0.02)


@pytest.mark.parametrize("rate", [0, 0.3])
def test_crowding_is_not_counted_twice(rate):
    """On bog no area can change, so whatever moves the weights is crowding."""
    plan, start = Plan(years=15, cull=[{"of": "all", "rate": rate}]), herds()
    both = simulate(plan, start.on(Habitat(vegetation_ha={"blanket_bog": 10_000})))
    assert np.ptp(measure(both, "hind_kg").mean(axis=1)) > 1
    assert np.array_equal(both.herd, simulate(plan, start).herd)


def test_a_change_in_weight_sets_fertility_as_in_equation_5_10():
    """Hinds that are so many kg lighter breed as if they needed to be that much heavier."""
    start = herds(size=1)
    plan = Plan(years=2, deterministic=True, events=[change(0, sheep=6000)])
    held = Plan(years=2, deterministic=True)
    with_sheep, without = (simulate(each, start.on(HABITAT)) for each in (plan, held))
    lighter = float((measure(without, "hind_kg") - measure(with_sheep, "hind_kg"))[0, 0])
    needed = {"breeding_kg": start.values["breeding_kg"][0] + lighter}
    by_hand = Plan(
        years=2, deterministic=True, events=[{"kind": "change", "year": 1, "parameters": needed}]
    )
    assert lighter > 2
    assert with_sheep.herd == pytest.approx(simulate(by_hand, start).herd, rel=1e-4)


def test_sheep_and_feed_change_from_their_year_on():
    start = herds().on(HABITAT)
    usual, sheep, fed = (
        simulate(Plan(years=20, cull=STEADY, events=events), start)
        for events in ([], [change(5, sheep=6000)], [change(5, feed_share=1)])
    )
    for changed in (sheep, fed):
        assert np.array_equal(changed.hill[:5], usual.hill[:5])
    assert (measure(sheep, "dry_heath")[6:] < measure(usual, "dry_heath")[6:]).all()
    calves = [each.herd_of("calves")[8:].mean() for each in (sheep, usual, fed)]
    assert calves == sorted(set(calves))


def test_the_hill_under_a_steady_herd_is_near_the_habitat_alone():
    habitat = Habitat(**EXAMPLE | {"sheep": 12_000})
    last = project(Plan(years=30, cull=STEADY), herds().on(habitat)).years[-1].habitat
    alone = graze(habitat).years[-1]
    dry_heath = last.vegetation_ha["dry_heath"]
    assert dry_heath.p25 < alone.vegetation_ha["dry_heath"] < dry_heath.p75 < 3000
    assert sum(each.mean for each in last.vegetation_ha.values()) == pytest.approx(10_000)


def test_a_plan_that_follows_another_takes_over_its_hill_and_its_sheep():
    start = herds(size=1100).on(Habitat(**EXAMPLE | {"disturbance": 0.2}))
    events = [change(2, sheep=4000)]
    whole = simulate(Plan(years=8, cull=STEADY, events=events), start)
    first = simulate(Plan(years=4, cull=STEADY, events=events), start)
    second = simulate(Plan(years=4, cull=STEADY), first.end)
    assert np.array_equal(second.hill, whole.hill[4:])
    assert np.array_equal(second.herd, whole.herd[4:])


def test_a_projection_says_that_it_is_indicative_and_warns_of_lost_heather():
    found = project(Plan(years=20, events=[change(0, sheep=8000)]), herds().on(HABITAT))
    assert found.heather.startswith("Heather goes from 5,500 ha to about")
    assert found.heather.endswith("This is indicative.")
    assert "heather_lost" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize(("model", "setup"), [("general", {"preset": "roe"}), ("norway", {})])
def test_other_herds_refuse_a_habitat(model, setup):
    with pytest.raises(InputError, match="red deer on the open hill"):
        herds(model, **setup).on(HABITAT)


def test_a_change_of_sheep_needs_a_habitat():
    with pytest.raises(InputError, match="none was given"):
        simulate(Plan(years=1, events=[change(0, sheep=1)]), herds())
