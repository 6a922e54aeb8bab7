"""How the chance of seeing a group falls with its distance from the line.

g(x) ∝ key(x) · (1 + Σ aⱼ cos(jπx)), with g(0) = 1 and x as a share of the strip's half-width w.
Keys, orders of adjustment and their forward selection are those of the R package Distance.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np

from simcore.base.kernels import Floats
from simcore.errors import InputError
from simcore.surveys.sightings import Key

_MOST_COSINES = 5
_SIGHTINGS_A_COSINE = 10
# Of the logs of the scale, as a share of w, and of the hazard rate's power.
_SCALE, _POWER = (-12.0, 5.0), (0.0, 4.0)
_BOUNDS: dict[Key, list[tuple[float, float]]] = {
    "uniform": [],
    "half-normal": [_SCALE],
    "hazard-rate": [_SCALE, _POWER],
}
# An adjusted curve must not rise between these points, nor fall below zero.
_CHECKED = np.linspace(0, 1, 20)
_TINY = 1e-12

# Gauss-Legendre panels that narrow towards the line, where a curve may be very steep.
_EDGES = np.concatenate([[0], np.geomspace(1e-7, 0.1, 90)[:-1], np.linspace(0.1, 1, 61)])
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(6)


def _panels(edges: Floats) -> tuple[Floats, Floats]:
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _ROOTS)).ravel(), (half * _ROOT_WEIGHTS).ravel()


_NODES, _WEIGHTS = _panels(_EDGES)


@dataclass(frozen=True)
class Curve:
    """`theta` holds the key's parameters, as logs, and then the cosines' coefficients."""

    key: Key
    theta: Floats

    @property
    def orders(self) -> range:
        first = 1 if self.key == "uniform" else 2
        return range(first, first + len(self.theta) - len(_BOUNDS[self.key]))

    @cached_property
    def p(self) -> float:
        """The chance of seeing a group that is somewhere in the strip."""
        return float(self.chance(_NODES)[0] @ _WEIGHTS)

    def chance(self, x: Floats) -> tuple[Floats, Floats]:
        """g(x), and its slope in each parameter: parameters × x."""
        log_key, key_slopes = self._log_key(x)
        series, cosines = self._series(x)
        at_line = max(1 + self.theta[len(key_slopes) :].sum(), _TINY)
        scaled = np.exp(log_key) / at_line
        g = scaled * series
        return g, np.vstack([g * key_slopes, scaled * cosines - g / at_line])

    def share_within(self, x: Floats) -> Floats:
        """The share of sightings that are expected no further out than each x."""
        edges = np.union1d(_EDGES, x)
        nodes, weights = _panels(edges)
        areas = (self.chance(nodes)[0] * weights).reshape(-1, len(_ROOTS)).sum(axis=1)
        running = np.concatenate([[0], areas.cumsum()])
        return np.asarray(running[np.searchsorted(edges, x)] / running[-1])

    def log_density(self, x: Floats) -> tuple[Floats, Floats]:
        """Each sighting's log likelihood, and its scores: parameters × x."""
        log_key, key_slopes = self._log_key(x)
        series, cosines = self._series(x)
        series = np.maximum(series, _TINY)
        node_log_key, node_slopes = self._log_key(_NODES)
        node_series, node_cosines = self._series(_NODES)
        weighted = np.exp(node_log_key) * _WEIGHTS
        area = max(float(weighted @ node_series), _TINY)
        area_slopes = (np.vstack([node_slopes * node_series, node_cosines]) * weighted).sum(axis=1)
        scores = np.vstack([key_slopes, cosines / series]) - area_slopes[:, None] / area
        return log_key + np.log(series / area), scores

    def log_band_chances(self, edges: Floats) -> tuple[Floats, Floats]:
        """The log of each band's share of the sightings, and its scores: parameters × bands.

        πⱼ = ∫ g over band j / ∫ g over the strip. These are the cells of the multinomial
        likelihood for grouped distances. `edges` run from 0 to 1.
        """
        panel_edges = np.union1d(_EDGES, edges)
        nodes, weights = _panels(panel_edges)
        firsts = np.searchsorted(panel_edges, edges[:-1]) * len(_ROOTS)
        log_key, key_slopes = self._log_key(nodes)
        series, cosines = self._series(nodes)
        weighted = np.exp(np.maximum(log_key, -600)) * weights
        series = np.maximum(series, _TINY)
        areas = np.add.reduceat(weighted * series, firsts)
        slopes = np.add.reduceat(np.vstack([key_slopes * series, cosines]) * weighted, firsts, 1)
        whole = areas.sum()
        return np.log(areas / whole), slopes / areas - slopes.sum(axis=1)[:, None] / whole

    def _log_key(self, x: Floats) -> tuple[Floats, Floats]:
        if self.key == "uniform":
            return np.zeros(len(x)), np.zeros((0, len(x)))
        if self.key == "half-normal":
            squared = (x / np.exp(self.theta[0])) ** 2
            return -squared / 2, squared[None]
        power = np.exp(self.theta[1])
        log_hazard = np.minimum(power * (self.theta[0] - np.log(np.maximum(x, 1e-300))), 6)
        hazard = np.exp(np.maximum(log_hazard, -30))
        slope = hazard / np.expm1(hazard)
        log_key = np.log(-np.expm1(-hazard)) + np.minimum(log_hazard + 30, 0)
        return log_key, np.array([slope * power, slope * log_hazard])

    def _series(self, x: Floats) -> tuple[Floats, Floats]:
        cosines = np.cos(np.pi * np.outer(self.orders, x))
        return 1 + (self.theta[len(_BOUNDS[self.key]) :, None] * cosines).sum(axis=0), cosines


@dataclass(frozen=True)
class Fitted:
    curve: Curve
    aic: float
    """For distances in the survey's own unit, as Distance gives it."""
    cv: float
    """Of p, from the outer product of the scores."""


def fit_curves(
    distances: Floats, width: float, key: Key | None, cutpoints: Floats | None = None
) -> tuple[list[Fitted], list[Key]]:
    """The best curve of each key, best first, and the keys that did not converge.

    A key that is asked for is fitted alone, except the uniform, which has no shape without cosines.
    With `cutpoints`, from 0 to `width`, only the band that each distance lies in is used.
    """
    if cutpoints is None:
        sample = _Sample(*np.unique(distances / width, return_counts=True), width)
    else:
        edges = cutpoints / width
        middles = (edges[:-1] + edges[1:]) / 2
        sample = _Sample(middles, np.histogram(distances, cutpoints)[0], width, edges)
    asked = [key] if key else get_args(Key)
    if not (keys := [each for each in asked if len(_BOUNDS[each]) <= sample.most_parameters]):
        raise InputError(f"The {key} curve needs three bands or more. Try half-normal", "key")
    found = {each: sample.select(each, adjust=key in (None, "uniform")) for each in keys}
    fits = sorted(filter(None, found.values()), key=lambda fit: fit.aic)
    if not fits:
        raise InputError(
            f"The {key} curve did not converge. Are many distances rounded to 0, or a few far "
            "beyond the rest? Try another key, or truncate the furthest sightings"
        )
    return fits, [each for each, fit in found.items() if fit is None]


@dataclass(frozen=True)
class _Sample:
    x: Floats
    times: np.ndarray[tuple[int], np.dtype[np.intp]]
    width: float
    edges: Floats | None = None
    """Of the bands, where `x` holds their middles."""

    @property
    def most_parameters(self) -> float:
        return np.inf if self.edges is None else len(self.x) - 1

    def log_likelihoods(self, curve: Curve) -> tuple[Floats, Floats]:
        if self.edges is None:
            return curve.log_density(self.x)
        return curve.log_band_chances(self.edges)

    def select(self, key: Key, adjust: bool) -> Fitted | None:
        """Add cosines one at a time, for as long as each lowers the AIC."""
        best = self._best_from(self._starts(key))
        for _ in range(min(_MOST_COSINES, max(1, self.times.sum() // _SIGHTINGS_A_COSINE))):
            if best is None or not adjust or len(best.curve.theta) >= self.most_parameters:
                break
            richer = self._best_from(self._starts_after(best.curve))
            if richer is None and not len(best.curve.theta):
                return None
            if richer is None or richer.aic >= best.aic:
                break
            best = richer
        return best

    def _starts(self, key: Key) -> Iterator[Curve]:
        """The hazard rate's likelihood often has several peaks, so it starts from a grid."""
        spread = np.log(np.average(self.x**2, weights=self.times)) / 2
        if key == "uniform":
            yield Curve(key, np.zeros(0))
        elif key == "half-normal":
            yield Curve(key, np.array([spread]))
        else:
            for wider in (-1.5, -0.3, 0.5):
                for power in (1.5, 4, 15):
                    yield Curve(key, np.array([spread + wider, np.log(power)]))

    def _starts_after(self, simpler: Curve) -> Iterator[Curve]:
        theta = np.append(simpler.theta, 0.0)
        yield replace(simpler, theta=theta)
        if own := len(_BOUNDS[simpler.key]):
            for wider, cosine in ((0.3, 0.15), (-0.2, -0.15)):
                moved = np.concatenate([theta[:own], np.zeros(len(theta) - own)])
                moved[[0, -1]] += wider, cosine
                yield replace(simpler, theta=moved)
        else:
            # From a flat start, the first step can land where a far sighting has no chance.
            for height in (0.4, 0.8):
                yield replace(simpler, theta=height / np.arange(1, len(theta) + 1) ** 2)

    def _best_from(self, starts: Iterator[Curve]) -> Fitted | None:
        peaks = filter(None, map(self._climb, starts))
        return min(map(self._judge, peaks), key=lambda fit: fit.aic, default=None)

    def _climb(self, start: Curve) -> Curve | None:
        from scipy.optimize import minimize

        if not len(start.theta):
            return start
        shares = self.times / self.times.sum()

        def loss(theta: Floats) -> tuple[float, Floats]:
            logs, scores = self.log_likelihoods(Curve(start.key, theta))
            return -(logs * shares).sum(), -(scores * shares).sum(axis=1)

        def falls(theta: Floats, part: int = 0) -> Floats:
            return -np.diff(Curve(start.key, theta).chance(_CHECKED)[part], append=0).T

        bounds = _BOUNDS[start.key] + [(-5.0, 5.0)] * len(start.orders)
        never_rises = {"type": "ineq", "fun": falls, "jac": lambda theta: falls(theta, 1)}
        found = minimize(
            loss,
            np.clip(start.theta, *np.transpose(bounds)),
            jac=True,
            method="SLSQP",
            bounds=bounds,
            constraints=[never_rises] if start.orders else [],
            options={"ftol": 1e-12, "maxiter": 200},
        )
        curve = Curve(start.key, found.x)
        # Distances heaped at 0 let the likelihood grow without end as the scale shrinks.
        collapsed = start.key != "uniform" and found.x[0] < _SCALE[0] + 1
        sound = found.success and falls(found.x).min() > -1e-6 and 0 < curve.p < 1 + 1e-6
        return curve if sound and not collapsed else None

    def _judge(self, curve: Curve) -> Fitted:
        logs, scores = self.log_likelihoods(curve)
        log_likelihood = (logs * self.times).sum()
        if self.edges is None:
            log_likelihood -= self.times.sum() * np.log(self.width)
        information = np.einsum("in,jn,n->ij", scores, scores, self.times)
        slopes = curve.chance(_NODES)[1] @ _WEIGHTS
        # A key that is flat across the whole strip has scores too small to divide by.
        information += _TINY**2 * np.eye(len(slopes))
        variance = float(slopes @ np.linalg.pinv(information, hermitian=True) @ slopes)
        aic = 2 * len(curve.theta) - 2 * log_likelihood
        return Fitted(curve, float(aic), float(np.sqrt(max(variance, 0)) / curve.p))
