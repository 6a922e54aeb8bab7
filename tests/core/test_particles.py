"""The filter on a linear Gaussian model, where Kalman's answer is exact."""

import numpy as np
import pytest

from simcore.calibration.smc import LEAST_EFFECTIVE, run_filter

MEMORY, STEP_SD, ERROR_SD = 0.9, 0.7, 0.8


class Linear:
    def __init__(self, seen, size=50_000):
        self.seen, self.size, self.rng = seen, size, np.random.default_rng(0)

    def start(self):
        return self.rng.normal(0, 1, self.size)

    def observe(self, state, time):
        return (
            None
            if np.isnan(self.seen[time])
            else -0.5 * ((self.seen[time] - state) / ERROR_SD) ** 2
        )

    def advance(self, state, time):
        return self.rng.normal(MEMORY * state, STEP_SD), None

    def select(self, state, parents, weights):
        return state[parents]

    def measure(self, state):
        return state[None]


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


@pytest.mark.parametrize(("years", "tolerance"), [(12, 0.03), (150, 0.1)])
def test_forecasts_and_smoothed_estimates_match_the_kalman_filter(years, tolerance):
    rng, state, seen = np.random.default_rng(1), 0.0, []
    for time in range(years):
        seen.append(np.nan if time % 5 == 3 else rng.normal(state, ERROR_SD))
        state = rng.normal(MEMORY * state, STEP_SD)
    filtered = run_filter(Linear(seen), range(years), seed=0)
    for found, exact in zip((filtered.forecasts, filtered.estimates), kalman(seen), strict=True):
        assert [each.mean() for each in found] == pytest.approx(exact[:, 0], abs=tolerance)
        assert [each.std() for each in found] == pytest.approx(exact[:, 1] ** 0.5, abs=tolerance)


def test_evidence_that_would_leave_a_handful_of_particles_is_tempered_and_reported():
    filtered = run_filter(Linear([0.0, 40.0]), range(2), seed=0)
    assert filtered.effective[1] < LEAST_EFFECTIVE < filtered.effective[0]
    assert len(np.unique(filtered.last)) > 200
