"""Which way a run of estimates is going."""

from collections.abc import Sequence

from simcore.base.summary import Summary

_YEARS_BACK = 2
_STEADY_A_YEAR = 0.02


def yearly_change(herds: Sequence[Summary]) -> float | None:
    """As a share, over the last few springs. None where there is only one."""
    recent = [herd.p50 for herd in herds[-_YEARS_BACK - 1 :]]
    if len(recent) < 2:
        return None
    return (recent[-1] - recent[0]) / max(recent[0], 1) / (len(recent) - 1)


def direction(herds: Sequence[Summary]) -> str | None:
    if (change := yearly_change(herds)) is None:
        return None
    return "steady" if abs(change) < _STEADY_A_YEAR else "rising" if change > 0 else "falling"
