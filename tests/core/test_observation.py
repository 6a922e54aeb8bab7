"""Each kind of observation: what it accepts, and that its likelihood is that of its own draws."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

from simcore import Count, Cull, InputError, Records
from simcore.base.parameters import draw_all
from simcore.draws import stream_for
from simcore.observations import OBSERVATION, count_error, noise
from simcore.observations.base import HerdYear, Setting
from simcore.observations.deaths import Deaths
from simcore.observations.index import Index
from simcore.observations.larder import Larder
from simcore.observations.losses import Losses
from simcore.observations.pieces import Piece
from simcore.observations.sample import Sample

PLAIN = {"count_cv": 0.1, "shared_error": 0.4, "calf_error": 1.8, "seen": 1.0}


def herd_and_values(size, herd=(3000, 5000, 2000)):
    spring = np.tile(np.array(herd, float)[:, None], size)
    return HerdYear(spring), {name: np.full(size, value) for name, value in PLAIN.items()}


def test_a_counts_density_is_the_multivariate_t_that_its_draws_follow():
    count = Count(year=2020, stags=3300, hinds=5200, calves=1800)
    scale = (0.1 * 1.645 / 2.015) ** 2 * (0.4 + 0.6 * np.diag([1, 1, 1.8**2]))
    exact = stats.multivariate_t(shape=scale, df=5).logpdf(np.log([1.1, 1.04, 0.9]))
    assert count.log_likelihood(*herd_and_values(1))[0] == pytest.approx(exact, abs=0.06)

    drawn = count.simulate(*herd_and_values(200_000), stream_for(0))
    logs = np.log([drawn[kind] for kind in ("stags", "hinds", "calves")])
    assert np.cov(logs) == pytest.approx(scale * 5 / 3, rel=0.08)


def test_a_counts_own_cv_sets_the_range_of_its_total():
    herd, values = herd_and_values(100_000)
    settings = (values[name] for name in ("count_cv", "shared_error", "calf_error"))
    scales = count_error.scales([Piece((0, 1, 2), 1)], herd.spring, *settings, 0.3)
    errors = count_error.draw_errors(scales, stream_for(0))
    assert np.quantile(errors, 0.95) == pytest.approx(1.645 * 0.3, rel=0.03)


def test_the_negative_binomial_is_scipys_with_a_geometric_slip():
    mean, k = np.array([0.5, 7, 300]), 1 / 0.3**2
    exact = 0.98 * stats.nbinom.pmf(9, k, k / (k + mean)) + 0.02 * stats.geom.pmf(
        10, 1 / (1 + mean)
    )
    assert np.exp(noise.log_negative_binomial(9, mean, 0.3)) == pytest.approx(exact)


CLASSED = {"stags": 2, "hinds": 6, "calves": 2, "unclassified": 8}


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        ({"hinds": 0}, [((1,), 0)]),
        ({"total": 0}, [((0, 1, 2), 0)]),
        ({"unclassified": 50}, [((0, 1, 2), 50)]),
        ({"unclassified": 50, "unclassified_are": "hinds_and_calves"}, [((0, 1, 2), 50)]),
        ({"stags": 10, "total": 50}, [((0,), 10), ((1, 2), 40)]),
        ({"stags": 0, "hinds": 0, "calves": 0, "unclassified": 50}, [((0, 1, 2), 50)]),
        ({"stags": 30, "hinds": 0, "calves": 0, "unclassified": 50}, [((0,), 30), ((1, 2), 50)]),
        ({"stags": 30, "hinds": 9, "unclassified": 50}, [((0,), 30), ((1, 2), 59)]),
        (CLASSED | {"unclassified_are": "any"}, [((0,), 3.6), ((1,), 10.8), ((2,), 3.6)]),
        (CLASSED | {"unclassified_are": "hinds_and_calves"}, [((0,), 2), ((1,), 12), ((2,), 4)]),
    ],
)
def test_whatever_was_counted_is_used_once(count, expected):
    found = Count(year=2020, **count).pieces
    assert [(piece.kinds, round(piece.number, 6)) for piece in found] == expected


def herds(size, rng):
    spring = np.array([[150], [240], [90]]) * rng.lognormal(0, 0.3, (3, size))
    summer = np.vstack([spring[:2] + spring[2] / 2, spring[1] * rng.uniform(0.3, 0.7, size)])
    died = summer * 0.08 * rng.lognormal(0, 0.6, size)
    return HerdYear(spring, summer, 0.15 * summer, died, np.array([spring[2] / 2] * 2))


def counted(like, drawn):
    return like.model_copy(update={k: int(drawn[k]) for k in ("stags", "hinds", "calves")})


def sampled(like, drawn):
    calves = round(160 * (ratio := drawn["calves_per_100_hinds"]) / (100 + ratio))
    return Sample(year=2020, timing=like.timing, hinds=160 - calves, calves=calves)


def aged(like, drawn):
    young = round(drawn["yearling_hinds_per_100_shot"] * 0.6)
    return like.model_copy(update={"sorts": {"yearling_hinds": (young, 60 - young)}})


def milked(like, drawn):
    milk = round(drawn["milk_hinds_per_100_shot"] * 0.6)
    return like.model_copy(update={"sorts": {"milk_hinds": (milk, 60 - milk)}})


def totalled(like, drawn):
    (figure,) = drawn.values()
    return like.model_copy(update={"total": round(figure * getattr(like, "effort", 1))})


DESIGNS = {
    "foot count": (Count(year=2020, total=None, stags=1, method="foot"), counted),
    "summer helicopter count": (
        Count(year=2020, stags=1, method="helicopter", timing="summer"),
        counted,
    ),
    "transect": (
        Count(year=2020, total=1, method="transect", cv=0.15),
        lambda like, drawn: like.model_copy(update={"total": int(drawn["total"])}),
    ),
    "sample": (Sample(year=2020, timing="autumn", hinds=120, calves=40), sampled),
    "index": (Index(year=2020, effort=0.3, total=200), totalled),
    "deaths": (Deaths(year=2020, total=1), totalled),
    "ages": (Larder(year=2020, sorts={"yearling_hinds": (10, 50)}, litter=1), aged),
    "milk": (Larder(year=2020, sorts={"milk_hinds": (30, 30)}, litter=1), milked),
}


def ranks_of_the_truth(design, observed, blunder=1.0):
    """Simulation-based calibration (Talts and others, 2018), with the posterior by weighting."""
    rng, size = np.random.default_rng(0), 3000
    herd = herds(size, rng)
    values = draw_all(design.parameters(Setting()), size, rng)
    drawn = design.simulate(herd, values, stream_for(1))
    expected = design.expected(herd, values)[next(iter(design.figures()))] + rng.random(size) * 1e-6
    ranks = []
    for truth in range(300):
        record = observed(design, {name: blunder * row[truth] for name, row in drawn.items()})
        weights = np.exp(record.log_likelihood(herd, values))
        weights[truth] = 0
        ranks.append(weights[expected < expected[truth]].sum() / weights.sum())
    return ranks


@pytest.mark.parametrize("name", DESIGNS)
def test_the_truths_rank_in_the_posterior_is_uniform(name):
    assert stats.kstest(ranks_of_the_truth(*DESIGNS[name]), "uniform").pvalue > 0.005


def test_a_likelihood_that_is_a_tenth_out_would_be_noticed():
    assert stats.kstest(ranks_of_the_truth(*DESIGNS["index"], 1.1), "uniform").pvalue < 0.005


def test_the_density_of_a_make_up_is_that_of_its_draws():
    rng, size = np.random.default_rng(0), 3000
    herd = herds(size, rng).spring
    drawn, ratio = (
        noise.draw_make_up((40, 40, 40), herd, stream_for(2)),
        herd[0] / herd[1:].sum(axis=0),
    )
    ranks = []
    for truth in range(300):
        weights = np.exp(noise.log_make_up(drawn[:, truth], herd))
        ranks.append(weights[ratio < ratio[truth]].sum() / weights.sum())
    assert stats.kstest(ranks, "uniform").pvalue > 0.005


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"kind": "sample", "hinds": 40}, "at least two classes"),
        ({"kind": "sample", "hinds": 0, "calves": 0}, "at least two classes"),
        ({"kind": "sample", "hinds": 0, "calves_per_100_hinds": 30}, "no hinds"),
        ({"kind": "sample", "hinds": 100, "calves": 20, "calves_per_100_hinds": 45}, "ratio of 20"),
        ({"kind": "sample", "calves_per_100_hinds": 4400}, "less than or equal to 300"),
        ({"kind": "index", "total": 40}, "effort"),
        ({"kind": "index", "total": 40, "effort": 0}, "effort"),
        ({"kind": "deaths"}, "no numbers"),
        ({"kind": "losses", "total": -1}, "greater than or equal to 0"),
        ({"kind": "count", "total": 5, "method": "guess"}, "helicopter"),
    ],
)
def test_an_impossible_record_is_refused(given, says):
    with pytest.raises(ValidationError, match=says):
        OBSERVATION.validate_python(given | {"year": 2020})


def test_losses_that_are_not_classed_fall_on_the_blank_classes():
    summer = np.array([[100.0], [300], [100]])
    assert Losses(year=2020, stags=2, total=10).among(summer).ravel() == pytest.approx([2, 6, 2])


@pytest.mark.parametrize(
    ("more", "last"),
    [
        ({}, 2020),
        ({"culls": [{"year": 2020, "total": 5}]}, 2021),
        ({"culls": [{"year": 2020, "total": 5, "complete": False}]}, 2020),
        ({"observations": [{"kind": "deaths", "year": 2020, "total": 5}]}, 2021),
        ({"observations": [{"kind": "losses", "year": 2020, "total": 5}]}, 2020),
    ],
)
def test_the_records_reach_the_next_spring_only_when_the_season_is_over(more, last):
    assert Records(counts=[{"year": 2020, "total": 90}], **more).springs == range(2020, last + 1)


def test_records_that_cannot_give_a_size_say_what_is_needed():
    with pytest.raises(InputError, match=r"Culls alone.*seen on outings"):
        _ = Records(culls=[Cull(year=2020, total=5)]).springs
    with pytest.raises(InputError, match="Sightings alone"):
        _ = Records(observations=[Index(year=2020, effort=9, total=5)]).springs


def test_only_the_yearlings_being_aged_is_not_taken_for_a_cull_of_yearlings():
    assert Cull(year=2020, hinds=30, ages={"hinds": {1: 5}}, milk_hinds=9).sorts == {}
