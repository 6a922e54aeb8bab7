"""Finding the lightest setting that is enough."""

from collections.abc import Callable
from functools import cache

_MOST_TRIES = 30


def least(
    excess: Callable[[float], float],
    most: float,
    step: float,
    slack: float = 0,
    near: float | None = None,
) -> float:
    """The least x from 0 to `most` at which `excess`, which falls as x rises, is not above zero.

    It is found to within `step`, or to where the excess is within `slack` under zero. If even
    `most` is not enough, that is returned. The method is false position, with the Illinois rule.
    A guess that it is `near` some value saves tries.
    """
    low, high = 0.0, most
    excess = cache(excess)
    if near and near < most:
        reach = max(0.08 * near, step)
        for x in (near, min(near + reach, most) if excess(near) > 0 else max(near - reach, 0)):
            low, high = (x, high) if excess(x) > 0 else (low, x)
    if (over := excess(low)) <= 0:
        return low
    if (under := excess(high)) > 0:
        return high
    last_side, spare = 0, under
    for _ in range(_MOST_TRIES):
        if high - low <= step or -slack < spare:
            break
        share = over / (over - under) if under else 0.5
        x = min(max(low + share * (high - low), low + step / 2), high - step / 2)
        if (found := excess(x)) > 0:
            low, over, under, last_side = x, found, under / (2 if last_side > 0 else 1), 1
        else:
            high, under, over, last_side = x, found, over / (2 if last_side < 0 else 1), -1
            spare = found
    return high
