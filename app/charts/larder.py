"""Carcass weights over the years."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import NormalDist

from app.charts.drawing import COLOURS
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Figure
from simcore.base.summary import Summary
from simcore.base.words import Words

_CHANCES = {
    "p2_5": 0.025,
    "p5": 0.05,
    "p25": 0.25,
    "p50": 0.5,
    "p75": 0.75,
    "p95": 0.95,
    "p97_5": 0.975,
}
# Assumed of a lone carcass.
_USUAL_CV = 0.15


def weights(
    kind: str, seasons: Mapping[int, tuple[float | None, float | None, int]], words: Words
) -> Figure:
    """Each season's mean, standard deviation and number. The bands are those of the mean."""
    means = {}
    for year, (kg, sd, many) in seasons.items():
        mean = NormalDist(kg or 0, (sd or _USUAL_CV * (kg or 1)) / many**0.5)
        quantiles = {name: mean.inv_cdf(chance) for name, chance in _CHANCES.items()}
        means[year] = Summary(mean=mean.mean, sd=mean.stdev, **quantiles)
    title = f"{words.of(kind).capitalize()}: mean larder weight, kg"
    chart = fan_chart(title, [Fan("Mean", COLOURS[kind], means)], wide=False)
    return replace(chart, headings=["Season from", *chart.headings[1:]])
