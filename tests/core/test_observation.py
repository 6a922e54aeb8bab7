import numpy as np
import pytest
from scipy import stats

from simcore import Count
from simcore.draws import stream_for
from simcore.observations import count_error
from simcore.observations.pieces import Piece, pieces


def herd_and_values(size, herd=(3000, 5000, 2000)):
    values = {"count_cv": 0.1, "shared_error": 0.4, "calf_error": 1.8, "seen": 1.0}
    return np.tile(np.array(herd, float)[:, None], size), {
        k: np.full(size, v) for k, v in values.items()
    }


def test_the_density_is_the_multivariate_t_that_the_draws_follow():
    count = Count(year=2020, stags=3300, hinds=5200, calves=1800)
    scale = (0.1 * 1.645 / 2.015) ** 2 * (0.4 + 0.6 * np.diag([1, 1, 1.8**2]))
    exact = stats.multivariate_t(shape=scale, df=5).logpdf(np.log([1.1, 1.04, 0.9]))
    density = count_error.log_density(pieces(count), *herd_and_values(1), None)
    assert density[0] == pytest.approx(exact, abs=0.06)

    errors = count_error.draw_errors(pieces(count), *herd_and_values(200_000), None, stream_for(0))
    assert np.cov(errors) == pytest.approx(scale * 5 / 3, rel=0.06)


def test_a_counts_own_cv_sets_the_range_of_its_total():
    errors = count_error.draw_errors(
        [Piece((0, 1, 2), 1)], *herd_and_values(100_000), 0.3, stream_for(0)
    )
    assert np.quantile(errors, 0.95) == pytest.approx(1.645 * 0.3, rel=0.03)


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        ({"hinds": 0}, [((1,), 0)]),
        ({"total": 0}, [((0, 1, 2), 0)]),
        ({"unclassified": 50}, [((0, 1, 2), 50)]),
        ({"stags": 10, "total": 50}, [((0,), 10), ((1, 2), 40)]),
        ({"stags": 0, "hinds": 0, "calves": 0, "unclassified": 50}, [((0, 1, 2), 50)]),
        (
            {"stags": 2, "hinds": 6, "calves": 2, "unclassified": 5},
            [((0,), 3), ((1,), 9), ((2,), 3)],
        ),
    ],
)
def test_whatever_was_counted_is_used_once(count, expected):
    assert pieces(Count(year=2020, **count)) == expected
