"""A distribution over simulations, as its mean, spread and quantiles."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from simcore.base.cancelling import checkpoint

_CHANCES = np.array([0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975])


class Summary(BaseModel):
    mean: float
    sd: float
    p2_5: float
    p5: float
    p25: float
    p50: float
    p75: float
    p95: float
    p97_5: float

    def times(self, factor: float) -> "Summary":
        return Summary(**{name: round(value * factor, 4) for name, value in vars(self).items()})


Groups = dict[str, Summary]
_FIELDS = tuple(Summary.model_fields)


def summarise(rows: NDArray[Any]) -> list[Summary]:
    """One summary for each row of simulations. Quantiles are interpolated, as numpy's are."""
    checkpoint()
    ordered = np.sort(rows.astype(np.float32, copy=False), axis=1)
    position = _CHANCES * (rows.shape[1] - 1)
    below = ordered[:, np.floor(position).astype(int)].astype(float)
    above = ordered[:, np.ceil(position).astype(int)].astype(float)
    mean = ordered.mean(axis=1, dtype=float)
    ordered -= mean[:, None].astype(np.float32)
    sd = np.sqrt(np.einsum("ij,ij->i", ordered, ordered) / rows.shape[1])
    table = np.column_stack([mean, sd, below + (above - below) * (position % 1)]).round(4)
    return [Summary(**dict(zip(_FIELDS, row, strict=True))) for row in table.tolist()]


def summarise_groups(names: Iterable[str], rows: NDArray[Any]) -> Groups:
    return dict(zip(names, summarise(rows), strict=True))
