"""One season's cull, as arrays that a kernel can carry out on any model's classes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, Ints, Mask, herd_size, kernel, sum_rows, tally
from simcore.classes import Classes
from simcore.draws import Stream, branch, rounded, share_out
from simcore.plans import AMOUNTS

RATE, NUMBER, DOWN_TO, SHARE_OF_HERD = range(len(AMOUNTS))


class Order(NamedTuple):
    """One instruction. `amount` is a single figure, or one for each simulation.

    A NUMBER is met once that many of its classes have been shot, by this order or earlier ones,
    so a recorded cull can name its aged animals first and its totals after. An order that is not
    `binding` may go unfilled without counting as a shortfall.
    """

    rows: Mask
    how: int
    amount: float | Floats
    at_most: float = math.inf
    only_if_more_than: float = -1.0
    binding: bool = True


class Orders(NamedTuple):
    """A season's orders, field by field, and the model's stags, hinds, calves and places."""

    rows: Mask
    how: Ints
    amount: Floats
    at_most: Floats
    only_if_more_than: Floats
    binding: Mask
    kinds: Mask
    places: Mask

    @classmethod
    def of(cls, classes: Classes, orders: Sequence[Order]) -> "Orders":
        amount = np.empty((len(orders), max((np.size(o.amount) for o in orders), default=1)))
        for row, order in zip(amount, orders, strict=True):
            row[:] = order.amount
        return cls(
            np.array([order.rows for order in orders], dtype=bool).reshape(-1, len(classes)),
            np.array([order.how for order in orders], dtype=np.int64),
            amount,
            np.array([order.at_most for order in orders], dtype=float),
            np.array([order.only_if_more_than for order in orders], dtype=float),
            np.array([order.binding for order in orders], dtype=bool),
            classes.kinds,
            classes.places,
        )


class Bag(NamedTuple):
    shot: Floats  # classes × simulations
    short: Floats  # animals that were wanted and not there
    present: Floats  # stags, hinds and calves × simulations, before a shot was fired


@kernel
def cull(herd: Floats, orders: Orders, miscount: Floats, stream: Stream) -> Bag:
    """Take the orders from `herd`, each in proportion to what is there, and never more.

    `miscount` is what a count would show as a multiple of the truth; only DOWN_TO acts on it.
    """
    size = herd.shape[1]
    bag = Bag(np.zeros(herd.shape), np.zeros(size), np.empty((3, size)))
    for kind in range(3):
        present = sum_rows(herd, orders.kinds[kind])
        for i in range(size):
            bag.present[kind, i] = present[i]
    by_place = tally(orders.places, herd) if len(orders.places) > 1 else np.empty((0, size))

    taken = np.zeros(herd.shape)
    for order in range(len(orders.how)):
        rows, binding = orders.rows[order], orders.binding[order]
        there = sum_rows(herd, rows)
        # Luck goes with the animals named, so adding a rule leaves the others' luck alone.
        substream = branch(stream, np.argmax(rows) + len(rows) * orders.how[order])
        wanted = _wanted(orders, order, there, bag, miscount, stream.first)
        if orders.how[order] != SHARE_OF_HERD or len(by_place) == 0:
            _take(herd, rows, there, wanted, binding, substream, bag, taken)
            continue
        # Each place gives up that share of its own herd.
        whole, part = herd_size(by_place), np.empty(size)
        for place in range(len(by_place)):
            here = rows.copy()
            for row in range(len(rows)):
                here[row] = rows[row] and orders.places[place, row]
            for i in range(size):
                part[i] = wanted[i] * by_place[place, i] / max(whole[i], 1e-300)
            _take(
                herd,
                here,
                sum_rows(herd, here),
                part,
                binding,
                branch(substream, 2 + place),
                bag,
                taken,
            )
    return bag


@kernel
def _take(
    herd: Floats,
    rows: Mask,
    there: Floats,
    wanted: Floats,
    binding: bool,
    substream: Stream,
    bag: Bag,
    taken: Floats,
) -> None:
    """`taken` is scratch space, which comes and is left as zeros."""
    wanted = rounded(wanted, branch(substream, 0))
    for i in range(len(there)):
        bag.short[i] += max(wanted[i] - there[i], 0.0) if binding else 0.0
        wanted[i] = min(wanted[i], there[i])
    share_out(wanted, herd, rows, branch(substream, 1), taken)
    for row in range(len(rows)):
        if rows[row]:
            for i in range(len(there)):
                shot = min(taken[row, i], herd[row, i])
                herd[row, i] -= shot
                bag.shot[row, i] += shot
                taken[row, i] = 0.0


@kernel
def _wanted(
    orders: Orders, order: int, there: Floats, bag: Bag, miscount: Floats, first: int
) -> Floats:
    how, amounts = orders.how[order], orders.amount[order]
    wanted = sum_rows(bag.shot, orders.rows[order]) if how == NUMBER else np.empty(len(there))
    for i in range(len(there)):
        amount = amounts[first + i if len(amounts) > 1 else 0]
        if how == RATE:
            animals = amount * there[i]
        elif how == NUMBER:
            animals = amount - wanted[i]
        elif how == DOWN_TO:
            animals = there[i] * miscount[i] - amount
        else:
            animals = amount * (bag.present[0, i] + bag.present[1, i] + bag.present[2, i])
        allowed = there[i] > orders.only_if_more_than[order]
        wanted[i] = min(max(animals, 0.0), orders.at_most[order]) if allowed else 0.0
    return wanted
