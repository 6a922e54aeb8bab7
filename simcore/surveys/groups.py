"""How many animals a group holds, and how many of those are stags."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.surveys.sightings import Sighting

FEWEST_FOR_REGRESSION = 10


class Size(NamedTuple):
    mean: float
    cv2: float
    df: int


def observed(sizes: Floats) -> Size:
    mean, n = float(sizes.mean()), len(sizes)
    cv2 = sizes.var(ddof=1) / n / mean**2 if n > 1 and mean else 0.0
    return Size(mean, float(cv2), max(n - 1, 1))


def unbiased(sizes: Floats, chances: Floats) -> Size:
    """The mean size on the line, where all groups are seen, by regressing log size on g(x)."""
    n, centred = len(sizes), chances - chances.mean()
    if n < FEWEST_FOR_REGRESSION or (spread := centred @ centred) < 1e-6 * n:
        return observed(sizes)
    logs = np.log(sizes)
    slope, reach = centred @ logs / spread, 1 - chances.mean()
    residual = ((logs - logs.mean() - slope * centred) ** 2).sum() / (n - 2)
    at_line = residual * (1 / n + reach**2 / spread)
    # A log-normal's mean lies half its variance above the mean of its logs.
    log_mean = logs.mean() + slope * reach + residual / 2
    mean = np.exp(np.clip(log_mean, logs.min(), logs.max()))
    return Size(float(mean), float(at_line + residual**2 / (2 * (n - 2))), n - 2)


def part_of(whole: Size, sizes: Floats, parts: Floats) -> Size:
    """A class's part of an `unbiased` size.

    Groups are weighted by the power of their size that gives that mean, so that a class that
    keeps to small groups is not undercounted.
    """
    powers = np.linspace(4, -4, 801)
    each, times = np.unique(sizes, return_counts=True)
    tilted = times * each ** -powers[:, None]
    weights = sizes ** -np.interp(whole.mean, tilted @ each / tilted.sum(axis=1), powers)
    if not (total := weights @ parts):
        return Size(0.0, 0.0, whole.df)
    share = total / (weights @ sizes)
    cv2 = ((weights * (parts - share * sizes)) ** 2).sum() / total**2
    return Size(float(whole.mean * share), whole.cv2 + float(cv2), whole.df)


def stags_in(sightings: Sequence[Sighting]) -> Floats | None:
    """The stags in each group, or None if no group was classified.

    Deer that were not classified take the share of stags in groups of their size, from a logistic
    regression (Trenkel 1998, section 3.3.3).
    """
    stags, others, sizes = np.array([(s.stags, s.others, s.size or np.nan) for s in sightings]).T
    known = stags + others
    if not known.any():
        return None
    logs = np.log(np.nan_to_num(sizes, nan=1))
    design = np.column_stack([np.ones(len(logs)), logs - logs[known > 0].mean()])
    # A slight pull towards zero keeps the fit finite where size parts the classes completely.
    pull, beta = np.diag([1e-3, 0.1]), np.zeros(2)
    for _ in range(100):
        share = (1 + np.tanh(design @ beta / 2)) / 2
        information = (design.T * known * share * (1 - share)) @ design + pull
        step = np.linalg.solve(information, design.T @ (stags - known * share) - pull @ beta)
        beta += step / max(1, np.abs(step).max())
    return np.asarray(stags + (sizes - known) * share)
