"""A count as pieces that do not overlap, whatever was left unclassified."""

from typing import Literal, NamedTuple

import numpy as np

from simcore.base.kernels import Floats
from simcore.classes import KINDS
from simcore.observations.base import Tally

# With less than this share classified, a count says nothing useful about those classes.
_LEAST_CLASSIFIED = 0.2
# Sharing out the unclassified may be wrong by this much of their share, on the log scale.
_DOUBT = 0.25
# A herd's usual stags, hinds and calves, and how widely herds differ on the log scale.
_USUAL_SHARES = np.array([0.33, 0.47, 0.20])
_SHARE_SPREADS = np.array([0.35, 0.15, 0.2])

UnclassifiedAre = Literal["any", "hinds_and_calves"]


class Piece(NamedTuple):
    """The number seen of one or more kinds together. Kinds are indices into `KINDS`."""

    kinds: tuple[int, ...]
    number: float
    doubt: float = 0.0  # a further error, from sharing out the unclassified

    @property
    def name(self) -> str:
        """The group that this is, or "" for two kinds together."""
        return {1: KINDS[self.kinds[0]], 3: "total"}.get(len(self.kinds), "")

    def of(self, numbers: Floats) -> Floats:
        """This piece of `numbers`, whose first rows are stags, hinds and calves."""
        if len(self.kinds) == 1:
            return np.asarray(numbers[self.kinds[0]])
        return np.asarray(numbers[list(self.kinds)].sum(axis=0))


def split(
    tally: Tally, unclassified: int, are: UnclassifiedAre | None
) -> tuple[list[Piece], float]:
    """The pieces, and the share of stags that may be hidden among the hinds and calves.

    That share is 0 unless it is not known what the unclassified are. They are then put with the
    hinds and calves, and the likelihood allows for their being anything.
    """
    stags, hinds, calves = tally.by_kind
    given = [Piece((k,), n) for k, n in enumerate(tally.by_kind) if n is not None]
    whole = max(tally.total or 0, tally.classified + unclassified)
    rest, others, everything = (
        whole - tally.classified,
        whole - (stags or 0),
        [Piece((0, 1, 2), whole)],
    )
    if not given or (rest and not tally.classified):
        return everything, 0
    blank = tuple(k for k, n in enumerate(tally.by_kind) if n is None)
    if not rest:
        return given, 0
    if blank and not unclassified:
        return [*given, Piece(blank, rest)], 0
    if stags is None and (are != "hinds_and_calves" or tally.total is not None):
        return everything if are == "any" else [*given, Piece(blank, rest)], 0
    if are == "any":
        if blank or tally.classified < _LEAST_CLASSIFIED * whole:
            return everything, 0
        scale, doubt = whole / tally.classified, _DOUBT * rest / whole
        return [Piece(each.kinds, each.number * scale, doubt) for each in given], 0

    males, sorted_out = given[: stags is not None], others - rest
    if hinds is None or calves is None or sorted_out < _LEAST_CLASSIFIED * others:
        stags_were_picked_out = are or blank or (stags or 0) >= 2 * sorted_out
        return [*males, Piece((1, 2), others)] if stags_were_picked_out else everything, 0
    scale, doubt = others / sorted_out, _DOUBT * rest / others
    shared = [Piece((1,), hinds * scale, doubt / 3), Piece((2,), calves * scale, doubt)]
    return [*males, *shared], 0 if are else rest / whole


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
