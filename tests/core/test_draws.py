import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcore.base.summary import summarise
from simcore.draws import binomial, branch, normal, rounded, share_out, stream_for, uniform

MANY = 400_000


@pytest.mark.parametrize(
    ("n", "p"),
    [
        (1, 0.3),
        (9, 0.5),
        (10, 0.5),
        (20, 0.26),
        (100, 0.049),
        (100, 0.051),
        (300, 0.97),
        (1e6, 0.4),
    ],
)
def test_binomial_draws_invert_the_exact_distribution_to_within_a_thousandth(n, p):
    stream = stream_for(1)
    drawn, u = binomial(np.full(MANY, float(n)), np.full(MANY, p), stream), uniform(stream, MANY)
    assert (stats.binom.cdf(drawn - 1, n, p) - u).max() < 0.001
    assert (u - stats.binom.cdf(drawn, n, p)).max() < 0.001


@given(st.integers(0, 2_000_000), st.sampled_from([0.0, 1.0]))
def test_a_certain_fate_meets_all_or_none(n, p):
    assert (binomial(np.full(5000, float(n)), np.full(5000, p), stream_for(n)) == n * p).all()


def test_streams_are_uniform_normal_and_independent():
    one, other = (branch(stream_for(3), decision) for decision in (0, 1))
    assert stats.kstest(uniform(one, MANY), "uniform").pvalue > 0.001
    assert stats.kstest(normal(other, MANY), "norm").pvalue > 0.001
    assert abs(np.corrcoef(uniform(one, MANY), uniform(other, MANY))[0, 1]) < 0.006


def test_a_simulations_luck_does_not_depend_on_its_chunk():
    stream = stream_for(4)
    assert (uniform(stream, 30)[10:] == uniform(stream._replace(first=10), 20)).all()


def test_fractions_of_animals_are_rounded_without_bias():
    assert rounded(np.full(MANY, 0.3), stream_for(5)).mean() == pytest.approx(0.3, abs=0.003)


@given(st.lists(st.integers(0, 50_000), min_size=1, max_size=40), st.floats(0, 1))
def test_shares_add_up_and_are_each_within_one_of_their_due(sizes, share):
    weights = np.array(sizes, dtype=float)[:, None].repeat(50, axis=1)
    number, into = float(int(share * sum(sizes))), np.zeros_like(weights)
    share_out(np.full(50, number), weights, np.ones(len(sizes), bool), stream_for(6), into)
    assert (into.sum(axis=0) == number).all()
    assert (abs(into - weights * number / max(sum(sizes), 1)) < 1).all()


def test_a_summary_matches_numpy():
    values = np.random.default_rng(7).integers(0, 5000, 777).astype(float)
    expected = [values.mean(), values.std(), *np.percentile(values, [2.5, 5, 25, 50, 75, 95, 97.5])]
    assert list(summarise(values[None])[0].model_dump().values()) == pytest.approx(expected, 1e-5)


def test_small_and_large_classes_side_by_side_are_each_drawn_as_they_would_be_alone():
    rng, stream = np.random.default_rng(8), stream_for(8)
    n, p = rng.integers(0, 300, MANY).astype(float), rng.beta(0.3, 0.3, MANY)
    drawn, u = binomial(n, p, stream), uniform(stream, MANY)
    assert (stats.binom.cdf(drawn - 1, n, p) - u).max() < 0.001
    assert (u - stats.binom.cdf(drawn, n, p)).max() < 0.001


@pytest.mark.parametrize(("n", "p"), [(1000, 1e-6), (40, 0.001), (5000, 2e-4)])
def test_rounding_never_brings_a_draw_from_far_out_in_the_tail(n, p):
    drawn = binomial(np.full(5 * MANY, float(n)), np.full(5 * MANY, p), stream_for(9))
    assert drawn.max() <= stats.binom.ppf(1 - 1e-6, n, p)
