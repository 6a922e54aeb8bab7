import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Setup, build
from simcore.culling import NUMBER, RATE, Order, Orders, cull
from simcore.draws import stream_for
from simcore.engine.ensemble import Ensemble
from simcore.models import hill_year
from simcore.models.base import Season
from tests import plain

RATES = (0.2, 0.15, 0.1)
herds = st.lists(st.integers(0, 400), min_size=40, max_size=40).map(
    lambda sizes: np.array(sizes, dtype=float)[:, None].repeat(20, axis=1)
)


def both_ways(model, size, years, rng, winter=0.0):
    start = Ensemble.unobserved(model, size, seed=1)
    orders = Orders.of(
        model.classes, [Order(k, RATE, r) for k, r in zip(model.classes.kinds, RATES, strict=True)]
    )
    rates = np.array(RATES) @ model.classes.kinds
    season = Season.ordinary(size)._replace(
        winter=np.full(size, winter), last_winter=np.full(size, -winter)
    )
    ours, theirs = start.herd.copy(), start.herd.T.copy()
    for year in range(years):
        model.step(ours, start.values, season, orders, stream_for(2, year, random=bool(rng)))
        theirs, _ = plain.step(
            theirs, start.values, model.area_km2, lambda h: h * rates, rng, winter, -winter
        )
    return ours, theirs.T


@pytest.mark.parametrize("winter", [0.0, 0.7])
def test_the_deterministic_kernel_equals_plain_numpy(hill, winter):
    ours, theirs = both_ways(hill, 200, 10, None, winter)
    np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("area_km2", [5, 919])
def test_the_random_kernel_has_plain_numpys_mean_and_spread(area_km2):
    ours, theirs = both_ways(build(Setup(area_km2=area_km2)), 8000, 4, np.random.default_rng(0))
    error = np.hypot(ours.std(axis=1), theirs.std(axis=1)) / np.sqrt(8000)
    assert (abs(ours.mean(axis=1) - theirs.mean(axis=1)) <= 4 * error).all()
    assert ours.sum(axis=0).std() == pytest.approx(theirs.sum(axis=0).std(), rel=0.07)


@given(herds, st.floats(0, 1))
def test_calving_keeps_every_animal_and_gives_each_calf_a_mother(hill, herd, chance):
    stags, hinds, _ = hill.classes.kinds
    before = herd.copy()
    hill_year.calve(herd, np.full(herd.shape, chance), np.full(20, 0.52), stream_for(3))
    assert (stags @ herd == stags @ before + before[hill_year.STAGS]).all()
    assert (hinds @ herd == hinds @ before + before[hill_year.YELD]).all()
    assert (hill.classes.named("calves") @ herd == hill.classes.named("milk_hinds") @ herd).all()


@given(herds, st.integers(0, 20_000))
def test_a_cull_never_takes_more_than_is_there(hill, herd, number):
    hinds, before = hill.classes.named("hinds"), herd.copy()
    orders = Orders.of(hill.classes, [Order(hinds, NUMBER, number)])
    bag = cull(herd, orders, np.ones(20), stream_for(4))
    assert (herd + bag.shot == before).all()
    assert (bag.shot.sum(axis=0) == np.minimum(number, hinds @ before)).all()
    assert (bag.shot.sum(axis=0) + bag.short == number).all()
    assert not bag.shot[~hinds].any()


@given(herds, st.floats(0.01, 1000), st.integers(0, 3), st.integers(0, 3000))
def test_every_class_stays_whole_and_never_goes_negative(herd, area_km2, how, amount):
    model = build(Setup(area_km2=area_km2))
    values = Ensemble.unobserved(model, 20, seed=amount).values
    order = Order(model.classes.named("all"), how, amount if how in (1, 2) else amount / 3000)
    orders = Orders.of(model.classes, [order])
    for year in range(3):
        bag = model.step(herd, values, Season.ordinary(20), orders, stream_for(5, year))
        assert (herd >= 0).all()
        assert (herd % 1 == 0).all()
        assert (herd.sum(axis=0) + bag.shot.sum(axis=0) <= bag.present.sum(axis=0)).all()


@given(st.tuples(*[st.integers(0, 3000)] * 3))
def test_the_starting_herd_has_the_numbers_given_and_no_milk_hind_without_a_calf(hill, numbers):
    herd = hill.start(np.array(numbers, dtype=float)[:, None].repeat(20, axis=1), stream_for(6))
    assert (numbers == hill.tally(herd)[:3].T).all()
    assert (hill.classes.named("milk_hinds") @ herd <= numbers[2]).all()
    assert not herd[hill.classes.select("milk_hinds", (2, 2))].any()


def test_a_severe_winter_sets_mortality_at_age_four_and_scales_the_other_ages(hill):
    start, usual = Ensemble.unobserved(hill, 50, seed=7), Season.ordinary(50)
    severe = usual._replace(severe=True, calf_mortality=0.6, adult_mortality=0.2)
    before, after = (
        1 - hill.chances(start.herd, start.values, s).survival for s in (usual, severe)
    )
    assert after[hill.classes.named("calves")] == pytest.approx(0.6)
    for kind in ("stags", "hinds"):
        rows, four = hill.classes.named(kind), hill.classes.select(kind, (4, 4))
        assert after[rows] == pytest.approx(np.minimum(1, before[rows] * 0.2 / before[four][0]))


def test_heavier_hinds_calve_more_often(hill):
    weights = {"yeld_hinds": [65] * 13, "milk_hinds": [60] * 12}
    heavy = build(Setup(area_km2=919, larder_kg=weights))
    start, hinds = Ensemble.unobserved(hill, 5, seed=8), hill.classes.named("hinds")
    usual, more = (m.chances(start.herd, start.values, Season.ordinary(5)) for m in (hill, heavy))
    assert (more.calving[hinds] > usual.calving[hinds]).all()
