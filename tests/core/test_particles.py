"""The filter on a linear Gaussian model, where Kalman's answer is exact."""

import numpy as np
import pytest
from scipy import stats

from simcore.calibration import shock
from simcore.calibration.resampling import regularised
from simcore.calibration.smc import LEAST_EFFECTIVE, run_filter
from simcore.draws import stream_for

MEMORY, STEP_SD, ERROR_SD = 0.9, 0.7, 0.8


class Linear:
    def __init__(self, seen, size=50_000):
        self.seen, self.size, self.rng = seen, size, np.random.default_rng(0)

    def start(self):
        return self.rng.normal(0, 1, self.size), np.zeros(self.size)

    def observe(self, state, time):
        seen = self.seen[time]
        return state, 0.0 if np.isnan(seen) else -0.5 * ((seen - state) / ERROR_SD) ** 2

    def advance(self, state, time):
        return self.rng.normal(MEMORY * state, STEP_SD), 0.0

    def take(self, state, which):
        return state[which]

    def move(self, state, effective_share, stream):
        return state

    def forecast(self, state, time):
        return state

    def measure(self, state):
        return {"x": state}


def kalman(seen):
    """Means and variances: the one-step forecasts, and the Rauch-Tung-Striebel smoother."""
    forecasts, updated, (mean, variance) = [], [], (0.0, 1.0)
    for value in seen:
        forecasts.append((mean, variance))
        if not np.isnan(value):
            gain = variance / (variance + ERROR_SD**2)
            mean, variance = mean + gain * (value - mean), (1 - gain) * variance
        updated.append((mean, variance))
        mean, variance = MEMORY * mean, MEMORY**2 * variance + STEP_SD**2
    smoothed = [updated[-1]]
    for (mean, variance), ahead in zip(updated[-2::-1], forecasts[:0:-1], strict=True):
        back, later = MEMORY * variance / ahead[1], smoothed[-1]
        smoothed.append(
            (mean + back * (later[0] - ahead[0]), variance + back**2 * (later[1] - ahead[1]))
        )
    return np.array(forecasts), np.array(smoothed[::-1])


@pytest.mark.parametrize(("years", "tolerance"), [(12, 0.04), (150, 0.12)])
def test_forecasts_and_smoothed_estimates_match_the_kalman_filter(years, tolerance):
    rng, state, seen = np.random.default_rng(1), 0.0, []
    for time in range(years):
        seen.append(np.nan if time % 5 == 3 else rng.normal(state, ERROR_SD))
        state = rng.normal(MEMORY * state, STEP_SD)
    filtered = run_filter(Linear(seen), range(years), seed=0)
    smoothed = [each["x"] for each in filtered.estimates.values()]
    for found, exact in zip((filtered.forecasts.values(), smoothed), kalman(seen), strict=True):
        assert [each.mean() for each in found] == pytest.approx(exact[:, 0], abs=tolerance)
        assert [each.std() for each in found] == pytest.approx(exact[:, 1] ** 0.5, abs=tolerance)


def test_evidence_that_would_leave_a_handful_of_particles_is_tempered_and_reported():
    filtered = run_filter(Linear([0.0, 40.0]), range(2), seed=0)
    assert filtered.effective[1] < LEAST_EFFECTIVE < filtered.effective[0]
    assert len(np.unique(filtered.last)) > 50


def test_the_effective_sample_size_is_that_of_the_true_weights():
    """For a standard normal prior, E[w]² / E[w²] has a closed form."""
    seen, variance = 2.5, ERROR_SD**2
    first, second = (stats.norm.pdf(seen, 0, np.sqrt(1 + v)) for v in (variance, variance / 2))
    exact = first**2 / (second / np.sqrt(4 * np.pi * variance))
    assert run_filter(Linear([seen]), range(1), seed=0).effective[0] == pytest.approx(
        exact, rel=0.05
    )


def test_a_move_keeps_the_covariance_of_points_and_followers_and_keeps_modes_apart():
    rng, size = np.random.default_rng(0), 40_000
    covariance = np.array([[1, 0.6, 0.8], [0.6, 2, 0.3], [0.8, 0.3, 1]])
    cloud, strata = (
        rng.multivariate_normal([0, 0, 0], covariance, size).T.copy(),
        np.arange(size) // 25_000,
    )
    before = cloud.copy()
    cloud[0] += 20 * strata
    regularised(cloud[:2], cloud[2:], strata, 0.7, stream_for(0))
    cloud[0] -= 20 * strata
    assert np.cov(cloud) == pytest.approx(covariance, abs=0.08)
    assert np.corrcoef(before[0], cloud[0])[0, 1] == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize("miss", [0.02, -1.1])
def test_guided_shocks_with_their_weights_are_the_priors(miss):
    size = 400_000
    sd, variance = np.full(size, 0.04), np.full(size, 0.01)
    shocks, log_weight = shock.guided(sd, np.full(size, miss), variance, stream_for(0))
    for level in (-1.0, -0.03, 0.05):
        exact = 0.975 * stats.norm.cdf(level, 0, 0.04) + 0.025 * stats.norm.cdf(level, 0, 0.6)
        assert np.mean(np.exp(log_weight) * (shocks < level)) == pytest.approx(exact, rel=0.1)
    assert np.mean(abs(shocks - miss) < 0.3) > 0.5
