"""The regional model's log posterior, and Hamiltonian Monte Carlo on it.

N(i, t+1) = (φ(i, t) + σ ε) N(i, t) − cull, with log φ = mean + region + year, and counts normal
about N with a constant CV (Trenkel 1998, eqs. 4.1 to 4.3). Dividing by area gives densities.

Run forwards, that multiplies every error by φ each year, which is what stalled the thesis's
sampler. So the unknowns here are each block's *last* herd and the standardised ε, and the herd is
worked out backwards, where errors shrink and it can never be negative. The Jacobian of that change
is Π 1 / (φ + σ ε).

Two things are added. Managers shoot more when they have more, so the log of the share shot is taken
to wander about a common level, as an autoregression. And densities are taken to be alike between
blocks, in the first year and the last. Each block's uncertainty is skewed upwards, and with nothing
to draw the blocks together, those skews add up to a total that is too high.
"""

from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, kernel

# The unknowns: these, then region effects, year effects, last herds and ε, all about 1 in scale.
MEAN, NOISE, COUNT_CV, REGION_SD, YEAR_SD, SHARE, SHARE_MEMORY, SHARE_SD = range(8)
SHARED = 8
# Each has a normal prior: on the log of a spread or a share, and on the logit of the memory.
PRIOR_MEAN = np.array([0.15, *np.log([0.04, 0.08, 0.03, 0.03, 0.15]), 1.0, np.log(0.15)])
PRIOR_SD = np.array([0.15, 0.5, 0.5, 0.7, 0.7, 1.0, 1.0, 0.7])
LEAST_COUNT_CV = 0.02
# Or a quota that never changed would be taken as proof that the herd never did.
_LEAST_SHARE_SD = 0.15
# The spread of the change in the share shot that all blocks have in common, beside their own.
_TOGETHER = 0.5
_LEVEL_SD = 1.0


class Data(NamedTuple):
    """Years × blocks, or seasons × blocks for the culls."""

    counts: Floats
    """NaN where there was none."""
    count_cvs: Floats
    """0 where a count has none of its own."""
    culls: Floats
    log_culls: Floats
    """NaN where the cull says nothing of the herd: it was 0, or is a guess."""
    guessed: Floats
    """The variance that a guessed cull adds to the noise."""
    log_usual: Floats
    log_typical: Floats
    """What each block would hold at the density that is typical of them all."""
    density_sd: float
    """Of the log of the density, between blocks."""
    region_of: np.ndarray[tuple[int], np.dtype[np.int64]]
    regions: int


@kernel
def shared_values(q: Floats) -> Floats:
    """The shared parameters, each on its own scale."""
    values: Floats = PRIOR_MEAN + PRIOR_SD * q[:SHARED]
    for at in (NOISE, COUNT_CV, REGION_SD, YEAR_SD, SHARE_SD):
        values[at] = np.exp(values[at])
    values[SHARE_MEMORY] = 1 / (1 + np.exp(-values[SHARE_MEMORY]))
    return values


@kernel
def log_posterior(q: Floats, data: Data, slope: Floats, work: Floats) -> float:
    """Puts the gradient in `slope`, and the herds in `work[0]`. `work` is 5 × years × blocks."""
    seasons, blocks = data.culls.shape
    herd, growth, noise, log_herd, pull = work[0], work[1], work[2], work[3], work[4]
    years_at = SHARED + data.regions
    last_at = years_at + seasons
    shocks = q[last_at + blocks :].reshape(seasons, blocks)
    shock_slopes = slope[last_at + blocks :].reshape(seasons, blocks)
    v = shared_values(q)
    by_block = np.exp(v[MEAN] + v[REGION_SD] * q[SHARED:years_at][data.region_of])
    by_year = np.exp(v[YEAR_SD] * q[years_at:last_at])

    total = 0.0
    for at in range(len(q)):
        slope[at] = 0.0 if last_at <= at < last_at + blocks else -q[at]
        total += slope[at] * q[at] / 2

    herd[seasons] = np.exp(data.log_usual + q[last_at : last_at + blocks])
    jacobian = np.ones(blocks)
    for t in range(seasons - 1, -1, -1):
        for i in range(blocks):
            noise[t, i] = np.sqrt(v[NOISE] ** 2 + data.guessed[t, i])
            growth[t, i] = max(by_block[i] * by_year[t] + noise[t, i] * shocks[t, i], 0.0)
            herd[t, i] = (herd[t + 1, i] + data.culls[t, i]) / growth[t, i]
            jacobian[i] *= growth[t, i]
    for t in range(seasons + 1):
        for i in range(blocks):
            log_herd[t, i] = np.log(herd[t, i])

    # `pull` is the slope in the log of each herd, and `own` in each shared value.
    pull[:] = 0.0
    own = np.zeros(SHARED)
    for i in range(blocks):
        total += log_herd[seasons, i] - log_herd[0, i] - np.log(jacobian[i])
        pull[0, i] -= 1
        pull[seasons, i] += 1
    total += _alike(data, log_herd[0], pull[0]) + _alike(data, log_herd[seasons], pull[seasons])
    total += _counted(data, herd, v, pull, own) + _shot(data, log_herd, v, pull, own)

    for t in range(seasons):
        of_year = 0.0
        for i in range(blocks):
            pull[t + 1, i] += pull[t, i] * herd[t + 1, i] / (herd[t + 1, i] + data.culls[t, i])
            of_growth = -(pull[t, i] + 1) / growth[t, i]
            shock_slopes[t, i] += of_growth * noise[t, i]
            own[NOISE] += of_growth * shocks[t, i] * v[NOISE] / noise[t, i]
            of_log_phi = of_growth * by_block[i] * by_year[t]
            region = SHARED + data.region_of[i]
            slope[region] += of_log_phi * v[REGION_SD]
            own[REGION_SD] += of_log_phi * q[region]
            of_year += of_log_phi
        own[MEAN] += of_year
        own[YEAR_SD] += of_year * q[years_at + t]
        slope[years_at + t] += of_year * v[YEAR_SD]
    slope[last_at : last_at + blocks] = pull[seasons]
    for at in (NOISE, COUNT_CV, REGION_SD, YEAR_SD, SHARE_SD):
        own[at] *= v[at]
    own[SHARE_MEMORY] *= v[SHARE_MEMORY] * (1 - v[SHARE_MEMORY])
    slope[:SHARED] += own * PRIOR_SD
    return total


@kernel
def _alike(data: Data, log_herd: Floats, pull: Floats) -> float:
    """One year's log densities are normal about a level of their own, which is integrated out."""
    above = log_herd - data.log_typical
    level = above.mean()
    level_variance = _LEVEL_SD**2 + data.density_sd**2 / len(above)
    apart = (above - level) / data.density_sd
    pull -= apart / data.density_sd + level / level_variance / len(above)
    return float(-(apart**2).sum() / 2 - level**2 / level_variance / 2)


@kernel
def _counted(data: Data, herd: Floats, v: Floats, pull: Floats, own: Floats) -> float:
    """No count is surer than one animal either way, which lets a count be 0."""
    total = 0.0
    for t in range(herd.shape[0]):
        for i in range(herd.shape[1]):
            if not np.isnan(data.counts[t, i]):
                cv = data.count_cvs[t, i] or LEAST_COUNT_CV + v[COUNT_CV]
                variance = (cv * herd[t, i]) ** 2 + 1
                miss = data.counts[t, i] - herd[t, i]
                total -= (miss**2 / variance + np.log(variance)) / 2
                of_log_sd = (miss**2 / variance - 1) * (variance - 1) / variance
                pull[t, i] += miss * herd[t, i] / variance + of_log_sd
                if not data.count_cvs[t, i]:
                    own[COUNT_CV] += of_log_sd / cv
    return total


@kernel
def _shot(data: Data, log_herd: Floats, v: Floats, pull: Floats, own: Floats) -> float:
    """The first of a run of culls has the autoregression's standing variance.

    Weather and policy move every block's cull together. That part of each season's change is
    integrated out, or many blocks would be taken as proof that the herds had moved instead.
    """
    memory, sd = v[SHARE_MEMORY], _LEAST_SHARE_SD + v[SHARE_SD]
    standing = 1 - memory**2
    squares, culls, runs = 0.0, 0, 0
    before = np.full(data.culls.shape[1], np.nan)
    for t in range(data.culls.shape[0]):
        now = data.log_culls[t] - log_herd[t] - v[SHARE]
        summed, pairs = 0.0, 0
        for i in range(len(now)):
            if not np.isnan(now[i] + before[i]):
                summed, pairs = summed + now[i] - memory * before[i], pairs + 1
        common = summed / (pairs + _TOGETHER**-2)
        for i in range(len(now)):
            if np.isnan(now[i]):
                continue
            culls += 1
            if np.isnan(before[i]):
                runs += 1
                squares += standing * now[i] ** 2
                pull[t, i] += standing * now[i] / sd**2
                own[SHARE] += standing * now[i] / sd**2
                own[SHARE_MEMORY] += memory * now[i] ** 2 / sd**2
            else:
                surprise = now[i] - memory * before[i] - common
                squares += surprise * (surprise + common)
                pull[t, i] += surprise / sd**2
                pull[t - 1, i] -= memory * surprise / sd**2
                own[SHARE] += (1 - memory) * surprise / sd**2
                own[SHARE_MEMORY] += surprise * before[i] / sd**2
        before = now
    own[SHARE_SD] += (squares / sd**2 - culls) / sd
    own[SHARE_MEMORY] -= runs * memory / standing
    return float(runs * np.log(standing) / 2 - culls * np.log(sd) - squares / sd**2 / 2)


@kernel
def leapfrog(
    q: Floats, momentum: Floats, step: Floats, steps: int, data: Data, work: Floats
) -> tuple[Floats, float]:
    """Where a trajectory ends, and the log of the ratio by which it is accepted."""
    q, slope = q.copy(), np.empty(len(q))
    before = log_posterior(q, data, slope, work) - (momentum**2).sum() / 2
    height = 0.0
    for _ in range(steps):
        for at in range(len(q)):
            momentum[at] += step[at] * slope[at] / 2
            q[at] += step[at] * momentum[at]
        height = log_posterior(q, data, slope, work)
        if not np.isfinite(height):
            return q, -np.inf
        for at in range(len(q)):
            momentum[at] += step[at] * slope[at] / 2
    gain = height - (momentum**2).sum() / 2 - before
    return q, gain if np.isfinite(gain) else -np.inf
