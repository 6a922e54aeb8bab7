"""What a count says: how many were seen in each part of the herd."""

from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.classes import KINDS
from simcore.observations.count import Count

# With less than this share classified, a count says nothing useful about its classes.
_LEAST_CLASSIFIED = 0.2
# A herd's usual stags, hinds and calves, and how widely herds differ on the log scale.
_USUAL_SHARES = np.array([0.33, 0.47, 0.20])
_SHARE_SPREADS = np.array([0.35, 0.15, 0.2])


class Piece(NamedTuple):
    """The number seen of one or more kinds together. Kinds are indices into `KINDS`."""

    kinds: tuple[int, ...]
    number: float

    @property
    def name(self) -> str:
        """The group that this is, or "" for two kinds together."""
        return {1: KINDS[self.kinds[0]], 3: "total"}.get(len(self.kinds), "")

    def of(self, numbers: Floats) -> Floats:
        """This piece of `numbers`, whose first rows are stags, hinds and calves."""
        total: Floats = numbers[list(self.kinds)].sum(axis=0)
        return total


def pieces(count: Count) -> list[Piece]:
    """The count as pieces that do not overlap.

    Unclassified animals are the classes that were left blank. If none was, they are shared
    between the classes in proportion.
    """
    given = [Piece((k,), number) for k, number in enumerate(count.by_kind) if number is not None]
    blank = tuple(k for k, number in enumerate(count.by_kind) if number is None)
    if count.whole is None or (count.whole == count.classified and given):
        return given
    if blank:
        return [*given, Piece(blank, count.whole - count.classified)]
    if count.classified < _LEAST_CLASSIFIED * count.whole:
        return [Piece((0, 1, 2), count.whole)]
    return [Piece(kinds, number * count.whole / count.classified) for kinds, number in given]


def whole_herd(parts: list[Piece], sizes: list[Floats], rng: np.random.Generator) -> Floats:
    """Stags, hinds and calves, given the size of each piece in each simulation.

    Whatever the count left open is drawn around a herd's usual make-up.
    """
    scatter = rng.standard_normal((3, len(sizes[0]))) * _SHARE_SPREADS[:, None]
    shares = _USUAL_SHARES[:, None] * np.exp(scatter)
    numbers: Floats = shares * sum(sizes) / sum(piece.of(shares) for piece in parts)
    for piece, size in zip(parts, sizes, strict=True):
        numbers[list(piece.kinds)] = shares[list(piece.kinds)] * size / piece.of(shares)
    return numbers


def trust_in_classes(count: Count) -> float:
    """From 1, when every animal was classified, down to about 0.25.

    The unclassified are seldom a fair sample of the herd, so sharing them out may be wrong by
    about half of their share, beside the tenth by which any count may be wrong.
    """
    if None in count.by_kind or not count.whole or len(pieces(count)) == 1:
        return 1.0
    return float(0.1 / np.hypot(0.1, 0.5 * (1 - count.classified / count.whole)))
