"""Movement between the places of one herd."""

import numpy as np

from simcore.base.kernels import Floats, Mask, kernel
from simcore.draws import Stream, binomial, branch, uniform


@kernel
def migrate(by_place: Floats, neighbours: Mask, chance: Floats, stream: Stream) -> None:
    """Places × classes × simulations. `neighbours` is from × to.

    A class's migrants are dealt round the neighbours, starting at one chosen by lot.
    """
    places, classes, size = by_place.shape
    before, dealt = by_place.copy(), np.empty(size)
    for home in range(places):
        ways = np.flatnonzero(neighbours[home])
        for row in range(classes if len(ways) else 0):
            substream = branch(stream, home * classes + row)
            leaving = binomial(before[home, row], chance, branch(substream, 0))
            lot = uniform(branch(substream, 1), size)
            for i in range(size):
                by_place[home, row, i] -= leaving[i]
                dealt[i] = 0.0
            for turn in range(len(ways)):
                share, arriving = (turn + 1) / len(ways), by_place[ways[turn], row]
                for i in range(size):
                    due = leaving[i] * share
                    due = np.floor(due + lot[i]) if stream.random else due
                    arriving[i] += due - dealt[i]
                    dealt[i] = due
