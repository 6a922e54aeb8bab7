"""Deer that come and go, compiled."""

import numpy as np

from simcore.base.kernels import Floats, Mask, exp, kernel, sum_rows
from simcore.draws import Stream, branch, normal, rounded, share_out, uniform

# One year in thirty, movement is three times its usual size.
_RESTLESS_CHANCE, _RESTLESS = 1 / 30, 3.0
# Arrivals have the ages of the residents, as if this many deer of the usual ages were among them.
_STRANGERS = 5.0


@kernel
def moved(
    now: Floats, before: Floats, net: Floats, spread: Floats, newcomers: Floats, stream: Stream
) -> Floats:
    """Stags, hinds and calves after a year's movement. `net` and `spread` have a row for each sex.

    Arrivals go by the larger of the numbers now and `before` the cull, since a cull leaves room.
    Calves go with their mothers.
    """
    size, numbers = now.shape[1], np.empty(now.shape)
    for sex in range(2):
        swing, mood = normal(branch(stream, sex), size), uniform(branch(stream, 2 + sex), size)
        for i in range(size):
            sd = spread[sex, i] * (_RESTLESS if mood[i] < _RESTLESS_CHANCE else 1.0)
            sd = min(sd, 1.0) if stream.random else 0.0
            change = exp(net[sex, i] + sd * swing[i] - sd * sd / 2) - 1
            drawn_to = max(now[sex, i], before[sex, i]) if change > 0 else now[sex, i]
            strays = newcomers[i] / (1 + now[sex, i] / _STRANGERS)
            numbers[sex, i] = now[sex, i] + change * drawn_to + strays
            numbers[2, i] = now[2, i] * (1 + change)
    return numbers


@kernel
def resize(
    herd: Floats, kinds: Mask, numbers: Floats, usual_shares: Floats, stream: Stream
) -> None:
    """Bring each of `kinds` to its row of `numbers`, rounded at random, keeping its ages."""
    size, weights = herd.shape[1], np.empty(herd.shape)
    for kind in range(len(kinds)):
        rows = kinds[kind]
        wanted, strangers = rounded(numbers[kind], branch(stream, kind)), sum_rows(herd, rows)
        for i in range(size):
            gain = max(wanted[i] - strangers[i], 0.0)
            strangers[i] = _STRANGERS * gain / (max(wanted[i], strangers[i]) + _STRANGERS)
        for row in range(len(herd)):
            if rows[row]:
                usual = usual_shares[row]
                for i in range(size):
                    weights[row, i] = herd[row, i] + strangers[i] * usual
                    herd[row, i] = 0.0
        share_out(wanted, weights, rows, branch(stream, 3 + kind), herd)
