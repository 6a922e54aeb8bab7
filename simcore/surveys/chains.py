"""A Markov chain that tunes itself, and the checks that several of them agree."""

import math

import numpy as np

from simcore.base.cancelling import checkpoint
from simcore.base.kernels import Floats
from simcore.surveys.posterior import (
    MEAN,
    PRIOR_MEAN,
    PRIOR_SD,
    SHARED,
    Data,
    leapfrog,
    log_posterior,
)

# The lengths of the stretches of warm-up. Each unknown's scale is measured after all but the last.
WARM_UP = (40, 40, 60, 110, 50)
_ACCEPTED = 0.85
# How far a trajectory runs on average, in standard deviations of the posterior.
_REACH = 2.0
_MOST_STEPS = 120


class Chain:
    def __init__(self, data: Data, rng: np.random.Generator) -> None:
        seasons, blocks = data.culls.shape
        self.data, self.rng = data, rng
        self.work = np.empty((5, seasons + 1, blocks))
        self.effects = SHARED + data.regions + seasons
        # Chains start apart, so that their agreeing means something.
        self.q = 0.5 * rng.standard_normal(self.effects + blocks + seasons * blocks)
        self.q[self.effects + blocks :] *= 0.2
        # Or a long run of years would start from herds that are wildly far from their counts.
        steady = np.log1p(np.median(data.culls / np.exp(data.log_usual)))
        self.q[MEAN] = (steady - PRIOR_MEAN[MEAN]) / PRIOR_SD[MEAN] + 0.3 * self.q[MEAN]
        self.scale = np.ones(len(self.q))
        self.scale[:SHARED] = self.scale[self.effects : self.effects + blocks] = 0.1
        self.step = 0.02

    def tune(self, moves: int, rescale: bool) -> None:
        """Find the step by stochastic approximation, and then each unknown's scale."""
        visited, steps = [], []
        for move in range(moves):
            self.step *= math.exp(2 * (self._move() - _ACCEPTED) / (move + 4) ** 0.6)
            visited.append(self.q)
            steps.append(math.log(self.step))
        self.step = math.exp(np.mean(steps[moves // 2 :]))
        if rescale:
            settled = visited[moves // 4 :]
            weight = len(settled) / (len(settled) + 5)
            self.scale = np.sqrt(weight * np.var(settled, axis=0) + (1 - weight) * self.scale**2)

    def draw(self, moves: int) -> Floats:
        """A row for each move: the shared unknowns and the effects, then every herd."""
        rows = []
        for _ in range(moves):
            self._move()
            log_posterior(self.q, self.data, np.empty(len(self.q)), self.work)
            rows.append(np.concatenate([self.q[: self.effects], self.work[0].ravel()]))
        return np.array(rows, np.float32)

    def _move(self) -> float:
        """One trajectory, of a random length so that it cannot fall into a cycle."""
        checkpoint()
        step = self.step * self.rng.uniform(0.7, 1.2)
        steps = math.ceil(min(_REACH / step, _MOST_STEPS) * self.rng.uniform(0.5, 1.5))
        momentum = self.rng.standard_normal(len(self.q))
        end, gain = leapfrog(self.q, momentum, step * self.scale, steps, self.data, self.work)
        if self.rng.random() < (chance := math.exp(min(gain, 0))):
            self.q = end
        return chance


def diagnose(draws: Floats) -> tuple[float, float]:
    """The largest R-hat and the least effective sample size, of chains × draws × quantities.

    Both are from split chains and normalised ranks, and R-hat also from ranks folded about the
    median, which shows chains that agree in place but not in spread.
    """
    half = draws.shape[1] // 2
    r_hat, effective = 0.0, math.inf
    for at in range(0, draws.shape[2], 200):
        checkpoint()
        some = draws[:, : 2 * half, at : at + 200].transpose(2, 0, 1)
        split = some.reshape(len(some), -1, half)
        scores = _normal_scores(split)
        folded = _normal_scores(np.abs(split - np.median(split, axis=(1, 2), keepdims=True)))
        for each in (scores, folded):
            within, overall = _variances(each)
            r_hat = max(r_hat, float(np.sqrt(overall / within).max()))
        effective = min(effective, float(_effective_size(scores).min()))
    return r_hat, effective


def _normal_scores(split: Floats) -> Floats:
    from scipy.special import ndtri

    flat = split.reshape(len(split), -1)
    scores, size = np.empty(flat.shape), flat.shape[1]
    np.put_along_axis(scores, flat.argsort(axis=1), ndtri((np.arange(size) + 0.5) / size), axis=1)
    return scores.reshape(split.shape)


def _variances(split: Floats) -> tuple[Floats, Floats]:
    length = split.shape[2]
    within = split.var(axis=2, ddof=1).mean(axis=1)
    return within, within * (length - 1) / length + split.mean(axis=2).var(axis=1, ddof=1)


def _effective_size(split: Floats) -> Floats:
    """Autocorrelations are summed in pairs, for as long as the pairs stay positive."""
    _, chains, length = split.shape
    within, overall = _variances(split)
    spectrum = np.fft.rfft(split - split.mean(axis=2, keepdims=True), 2 * length)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=1))[:, : length // 2 * 2] / length
    correlation = 1 - (within[:, None] - covariance) / overall[:, None]
    pairs = np.minimum.accumulate(correlation[:, ::2] + correlation[:, 1::2], axis=1)
    return np.asarray(chains * length / np.maximum(2 * np.maximum(pairs, 0).sum(axis=1) - 1, 0.3))
