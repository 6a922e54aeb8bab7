"""Deer that come, go and are lost, compiled."""

from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, Mask, brief_kernel, exp, kernel, sum_rows
from simcore.base.parameters import Values
from simcore.draws import Stream, branch, normal, rounded, uniform

# One year in thirty, movement is three times its usual size.
_RESTLESS_CHANCE, _RESTLESS = 1 / 30, 3.0
# Arrivals have the ages of the residents, as if this many deer of the usual ages were among them.
_STRANGERS = 5.0


class Openings(NamedTuple):
    """The parameters of `environment` by which deer arrive and leave. All 0 is a fenced herd."""

    stag_incomers: Floats
    hind_incomers: Floats
    stag_movement: Floats
    hind_movement: Floats
    stag_net_movement: Floats
    hind_net_movement: Floats
    newcomers: Floats
    shock: Floats
    trend: Floats
    unrecorded_kill: Floats
    stag_losses: Floats
    hind_losses: Floats
    calf_losses: Floats

    @classmethod
    def of(cls, values: Values) -> "Openings | None":
        """None if no deer comes or goes but by birth, death and the cull."""
        found = cls(*(values[name] for name in cls._fields))
        return found if any(each.any() for each in found) else None


@brief_kernel
def with_incomers(spring: Floats, rates: Openings, full_herd: Floats) -> Floats:
    """Deer flow from the denser side, so fewer come as the herd fills up."""
    numbers = spring.copy()
    for i in range(len(full_herd)):
        herd = spring[0, i] + spring[1, i] + spring[2, i]
        room = 1.0 if full_herd[i] == np.inf else max(3 - 3 * herd / full_herd[i], 0.0)
        numbers[0, i] += room * rates.stag_incomers[i]
        numbers[1, i] += room * rates.hind_incomers[i]
    return numbers


@brief_kernel
def usual_losses(summer: Floats, rates: Openings) -> Floats:
    lost = np.empty(summer.shape)
    for kind, share in enumerate((rates.stag_losses, rates.hind_losses, rates.calf_losses)):
        for i in range(len(share)):
            lost[kind, i] = summer[kind, i] * share[i]
    return lost


@kernel
def moved(
    now: Floats, gone: Floats, before: Floats, rates: Openings, shocked: bool, stream: Stream
) -> Floats:
    """Stags, hinds and calves after the loss of those `gone`, and a year's movement.

    Arrivals go by the larger of the numbers left and `before` the cull, since a cull leaves room.
    Calves go with their mothers.
    """
    size, numbers, moving = now.shape[1], np.empty(now.shape), branch(stream, 0)
    for sex in range(2):
        net = rates.hind_net_movement if sex else rates.stag_net_movement
        spread = rates.hind_movement if sex else rates.stag_movement
        swing, mood = normal(branch(moving, sex), size), uniform(branch(moving, 2 + sex), size)
        for i in range(size):
            sd = spread[i] * (_RESTLESS if mood[i] < _RESTLESS_CHANCE else 1.0)
            sd = min(sd, 1.0) if stream.random else 0.0
            swing[i] = exp(rates.trend[i] + net[i] + sd * swing[i] - sd * sd / 2) - 1
        for i in range(size):
            left = max(now[sex, i] - gone[sex, i], 0.0)
            drawn_to = max(left, before[sex, i]) if swing[i] > 0 else left
            strays = rates.newcomers[i] / (1 + left / _STRANGERS)
            numbers[sex, i] = left + swing[i] * drawn_to + strays
    for i in range(size):
        numbers[2, i] = max(now[2, i] - gone[2, i], 0.0) * (1 + swing[i])
    if shocked:
        shock = normal(branch(stream, 1), size)
        for i in range(size):
            shock[i] = exp(rates.shock[i] * shock[i])
        for kind in range(3):
            for i in range(size):
                numbers[kind, i] *= shock[i]
    return numbers


@kernel
def resize(
    herd: Floats, kinds: Mask, numbers: Floats, usual_shares: Floats, stream: Stream
) -> None:
    """Bring each of `kinds` to its row of `numbers`, rounded at random, keeping its ages.

    This is `share_out`, done in place and in one pass, since it runs twice in every year.
    """
    size = herd.shape[1]
    for kind in range(len(kinds)):
        rows = np.flatnonzero(kinds[kind])
        wanted, scale = rounded(numbers[kind], branch(stream, kind)), sum_rows(herd, kinds[kind])
        offset, usual = uniform(branch(stream, 3 + kind), size), usual_shares[rows].sum()
        strangers, passed, given = np.empty(size), np.zeros(size), np.zeros(size)
        for i in range(size):
            there = scale[i]
            gain = max(wanted[i] - there, 0.0)
            strangers[i] = _STRANGERS * gain / (max(wanted[i], there) + _STRANGERS)
            scale[i] = wanted[i] / max(there + strangers[i] * usual, 1e-200)
        for row in rows[:-1]:
            animals, share = herd[row], usual_shares[row]
            for i in range(size):
                passed[i] += animals[i] + strangers[i] * share
                due = passed[i] * scale[i]
                due = min(np.floor(due + offset[i]) if stream.random else due, wanted[i])
                animals[i] = due - given[i]
                given[i] = due
        for row in rows[-1:]:
            for i in range(size):
                herd[row, i] = wanted[i] - given[i]
