"""A model's parameters, and what is believed of each before any records are seen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simcore.base.kernels import Floats

Values = dict[str, Floats]


@dataclass(frozen=True)
class Parameter:
    """Normal on its `scale`, with median `centre` and standard deviation `spread` on that scale.

    `low` and `high` bound what a plan may set. `slope` marks an effect of crowding, which a
    method may insist is not negative. A `switch` is true or false, and is held as 1 or 0;
    its `centre` is the chance that it is true.
    """

    name: str
    meaning: str
    centre: float
    spread: float = 0.0
    scale: Literal["linear", "log", "logit"] = "linear"
    low: float = -1000.0
    high: float = 1000.0
    slope: bool = False
    switch: bool = False
    unit: str = ""

    @property
    def is_a_toss(self) -> bool:
        return self.switch and 0 < self.centre < 1

    def to_scale(self, values: Floats) -> Floats:
        if self.scale == "linear":
            return values
        return np.log(values if self.scale == "log" else values / (1 - values))

    def from_scale(self, values: Floats) -> Floats:
        if self.scale == "linear":
            return values
        odds: Floats = np.exp(values.clip(-30, 30))
        return odds if self.scale == "log" else odds / (1 + odds)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        if self.is_a_toss:
            return (rng.random(size) < self.centre).astype(float)
        if not self.spread:
            return np.full(size, float(self.centre))
        return self.from_scale(rng.normal(self.to_scale(np.array(self.centre)), self.spread, size))


def normal_prior(name: str, meaning: str, mean: float, variance: float) -> Parameter:
    return Parameter(name, meaning, mean, math.sqrt(variance))


def slope_prior(name: str, meaning: str, mean: float, variance: float) -> Parameter:
    return Parameter(name, meaning, mean, math.sqrt(variance), slope=True)


def draw_all(
    parameters: Iterable[Parameter], size: int, rng: np.random.Generator, slopes_rise: bool = False
) -> Values:
    """With `slopes_rise`, the prior of each effect of crowding is cut off at zero."""
    values = {}
    for parameter in parameters:
        values[parameter.name] = drawn = parameter.draw(size, rng)
        while slopes_rise and parameter.slope and (falling := drawn < 0).any():
            drawn[falling] = parameter.draw(int(falling.sum()), rng)
    return values
