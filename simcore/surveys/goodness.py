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


class ChiSquare(BaseModel):
    statistic: float
    df: int = Field(description="At 0 there are too few bands to test the curve, and p is 1")


class Goodness(BaseModel):
    cramer_von_mises: float = Field(description="For bands, the form for grouped data")
    chi_square: ChiSquare | None = Field(
        None, description="Where distances are in bands, the test that `p_value` is from"
    )
    p_value: float = Field(description="Under 0.05, the curve fits badly")
    histogram: list[Band]
    curve: list[tuple[float, float]] = Field(description="Distance, and the chance of being seen")


def goodness(curve: Curve, distances: Floats, width: float) -> Goodness:
    from scipy.stats import cramervonmises

    test = cramervonmises(curve.share_within(distances / width), "uniform")
    return Goodness(
        cramer_von_mises=test.statistic,
        p_value=np.nan_to_num(test.pvalue),
        histogram=_histogram(curve, distances, _edges(width, len(distances))),
        curve=_points(curve, width),
    )


def goodness_in_bands(curve: Curve, distances: Floats, cutpoints: Floats) -> Goodness:
    """Pearson's χ² over the survey's own bands, on bands − parameters − 1 degrees of freedom."""
    from scipy.special import chdtrc

    bands, n = _histogram(curve, distances, cutpoints), len(distances)
    seen, expected = np.array([(band.seen, band.expected) for band in bands]).T
    statistic = ((seen - expected) ** 2 / np.maximum(expected, 1e-12)).sum()
    df = len(bands) - len(curve.theta) - 1
    return Goodness(
        cramer_von_mises=((seen - expected).cumsum() ** 2 * expected).sum() / n**2,
        chi_square=ChiSquare(statistic=statistic, df=df),
        p_value=chdtrc(df, statistic) if df else 1,
        histogram=bands,
        curve=_points(curve, cutpoints[-1]),
    )


def _histogram(curve: Curve, distances: Floats, edges: Floats) -> list[Band]:
    seen = np.histogram(distances, edges)[0]
    expected = len(distances) * np.diff(curve.share_within(edges / edges[-1]))
    return [
        Band(start=start, end=end, seen=n, expected=mean)
        for start, end, n, mean in zip(edges, edges[1:], seen, expected, strict=False)
    ]


def _points(curve: Curve, width: float) -> list[tuple[float, float]]:
    along = np.linspace(0, 1, _POINTS)
    return list(zip(along * width, curve.chance(along)[0], strict=True))


def _edges(width: float, sightings: int) -> Floats:
    """Bands of a round width, since distances are often rounded. The last takes what is over."""
    rough = width / min(max(math.sqrt(sightings), 4), 12)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = min((unit * n for n in (1, 2, 2.5, 5, 10)), key=lambda n: abs(math.log(n / rough)))
    return np.array([*(float(f"{step * n:.6g}") for n in range(round(width / step))), width])
