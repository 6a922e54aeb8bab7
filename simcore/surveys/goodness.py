"""Whether a detection curve fits its distances."""

import math

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.surveys.detection import Curve

_POINTS = 61


class Band(BaseModel):
    """One bar of the histogram, in the survey's own unit of distance."""

    start: float
    end: float
    seen: int
    expected: float


class Goodness(BaseModel):
    cramer_von_mises: float
    p_value: float = Field(description="Under 0.05, the curve fits badly")
    histogram: list[Band]
    curve: list[tuple[float, float]] = Field(description="Distance, and the chance of being seen")


def goodness(curve: Curve, distances: Floats, width: float) -> Goodness:
    from scipy.stats import cramervonmises

    test = cramervonmises(curve.share_within(distances / width), "uniform")
    edges = _edges(width, len(distances))
    seen = np.histogram(distances, edges)[0]
    expected = len(distances) * np.diff(curve.share_within(edges / width))
    along = np.linspace(0, 1, _POINTS)
    return Goodness(
        cramer_von_mises=test.statistic,
        p_value=np.nan_to_num(test.pvalue),
        histogram=[
            Band(start=start, end=end, seen=n, expected=mean)
            for start, end, n, mean in zip(edges, edges[1:], seen, expected, strict=False)
        ],
        curve=list(zip(along * width, curve.chance(along)[0], strict=True)),
    )


def _edges(width: float, sightings: int) -> Floats:
    """Bands of a round width, since distances are often rounded. The last takes what is over."""
    rough = width / min(max(math.sqrt(sightings), 4), 12)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = min((unit * n for n in (1, 2, 2.5, 5, 10)), key=lambda n: abs(math.log(n / rough)))
    return np.array([*(float(f"{step * n:.6g}") for n in range(round(width / step))), width])
