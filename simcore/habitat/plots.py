"""What impact plots say of the ground's limits.

The true pressure on a limit is the model's times exp(u). A plot's class follows a proportional-odds
model (McCullagh 1980): logit P(class k or worse) = logit p_k + β (log pressure + u + e), where p_k
is the share at the limit and e is the survey's own error. β and the gap between the classes
differ from ground to ground, so they are learned with u, on a grid.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from simcore.base.kernels import Floats
from simcore.errors import InputError
from simcore.habitat import coefficients as c
from simcore.habitat.ground import Traits
from simcore.habitat.inputs import NAMES, Habitat
from simcore.habitat.pressure import BROWSED, pressures

HIGH, TRAMPLED = logit(c.AT_THE_LIMIT.value)
_U = np.linspace(-7, 7, 281)
_SLOPES = c.PLOT_SLOPE.value * np.exp(c.PLOT_SLOPE.doubt * np.array([-1.2, 0, 1.2]))
_OF_BROWSING = math.hypot(c.SAFE_USE.doubt, c.UNEVENNESS.doubt, c.GROWTH_KG.doubt)
PRIOR_SD = dict.fromkeys(BROWSED, _OF_BROWSING) | {
    "trampling": c.BOG_UNITS.doubt,
    "woodland": c.WOODLAND.doubt,
}
# The prior is Student's t, since plots that are far from the model should overrule it.
_TAILS = 3


class Belief(NamedTuple):
    """Of u. `from_plots` is how far plots have narrowed or moved it, as a share."""

    mean: float
    sd: float
    from_plots: float = 0.0
    gap: float = float(c.CLASS_GAPS.value.mean())

    def pressure_for(self, share: float, no_worse_than: str) -> float:
        """The true pressure at which this share of plots is expected to be no worse."""
        cut = HIGH + self.gap * (no_worse_than == "low")
        return math.exp((logit(1 - share) - cut) / c.PLOT_SLOPE.value)

    def factors(self, size: int, generator: np.random.Generator | None) -> Floats:
        """On the pressure. With no generator, the central one."""
        score = generator.standard_normal(size) if generator else np.zeros(size)
        return np.exp(self.mean + self.sd * score)


@lru_cache(maxsize=64)
def learned(habitat: Habitat, area_km2: float | None) -> dict[str, Belief]:
    """For every limit. Open ground with no plots of its own borrows from what has some."""
    beliefs = {limit: Belief(0, sd) for limit, sd in PRIOR_SD.items()}
    if not habitat.plots:
        return beliefs
    if habitat.deer is None and any(each.deer is None for each in habitat.plots):
        raise InputError(
            "Plots need the herd that grazed them. Add a count, or give the deer", "deer"
        )
    plots = habitat.with_deer_then(lambda _: habitat.deer.total if habitat.deer else 0).plots
    pressed = pressures(habitat, np.array([each.deer for each in plots], dtype=float), area_km2)
    latest, likelihoods = max(each.year for each in plots), dict[str, Floats]()
    for at, each in enumerate(plots):
        counts = {
            each.kind: (
                [each.low, each.medium, each.high],
                [[HIGH + gap, HIGH] for gap in c.CLASS_GAPS.value],
            )
        }
        if each.trampled is not None and each.kind == "blanket_bog":
            counts["trampling"] = [each.number - each.trampled, each.trampled], [[TRAMPLED]]  # type: ignore[index]
        error = math.hypot(c.SURVEY.doubt, c.STALING.doubt * (latest - each.year))
        for limit, (numbers, cuts) in counts.items():
            if (pressure := pressed[limit][at]) > 0:
                found = np.array(
                    [
                        [
                            _likelihood(numbers, at, slope, math.log(pressure), error)
                            for slope in _SLOPES
                        ]
                        for at in cuts
                    ]
                )
                likelihoods[limit] = likelihoods.get(limit, np.zeros(len(_U))) + found
    own = {limit: _posterior(each, PRIOR_SD[limit]) for limit, each in likelihoods.items()}
    if of_the_hill := [belief for limit, belief in own.items() if limit != "woodland"]:
        shift, _, share, _ = (c.ALIKE.value * np.mean(of_the_hill, axis=0)).round(2).tolist()
        beliefs |= {each: Belief(shift, PRIOR_SD[each], share) for each in (*BROWSED, "trampling")}
    return beliefs | own


def _likelihood(
    numbers: list[int], cuts: list[float], slope: float, log_pressure: float, error: float
) -> Floats:
    worse = expit(np.array(cuts)[:, None] + slope * (log_pressure + _U))
    chances = -np.diff(worse, axis=0, prepend=1, append=0)
    return _blurred(numbers @ np.log(chances.clip(1e-12)), error)


def _blurred(log_likelihood: Floats, sd: float) -> Floats:
    """The log likelihood, integrated over a normal error in u."""
    kernel, most = np.exp(-np.square((_U[:, None] - _U) / sd) / 2), log_likelihood.max()
    return np.asarray(
        np.log(np.exp(log_likelihood - most) @ kernel / kernel.sum(axis=0) + 1e-30) + most
    )


def _posterior(log_likelihood: Floats, prior_sd: float) -> Belief:
    """From gaps × slopes × u. No number of plots removes the doubt in the share at the limit."""
    prior = (1 + np.square(_U / prior_sd) / _TAILS) ** (-(_TAILS + 1) / 2)
    blurred = _blurred(log_likelihood, c.AT_THE_LIMIT.doubt)
    joint = prior * np.exp(blurred - blurred.max()).sum(axis=1)
    weights, gap = (
        joint.sum(axis=0),
        np.average(c.CLASS_GAPS.value[: len(joint)], weights=joint.sum(axis=1)),
    )
    mean = np.average(_U, weights=weights)
    sd = math.sqrt(np.average(np.square(_U - mean), weights=weights))
    moved = abs(mean) / (abs(mean) + sd)
    return Belief(
        float(mean), sd, round(float(max(1 - (sd / prior_sd) ** 2, moved)), 2), float(gap)
    )


def traits_of(habitat: Habitat, size: int, generator: np.random.Generator | None = None) -> Traits:
    """Plots measure use against limit, so with them all the doubt is carried by the limits."""
    drawn = Traits.drawn(size, generator)
    if all(each.kind == "woodland" for each in habitat.plots):
        return drawn
    central, beliefs = Traits.drawn(size), learned(habitat, None)
    for kind in BROWSED:
        at = list(NAMES).index(kind)
        drawn.limit[at] = central.limit[at] / beliefs[kind].factors(size, generator)
    return drawn._replace(growth=central.growth, liking=central.liking)
