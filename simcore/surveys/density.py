"""Density from line transects: D = n · group size / (2 w p L) (Trenkel 1998, section 3.3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats, Ints
from simcore.errors import InputError, Notice
from simcore.surveys import diagnostics, groups
from simcore.surveys.detection import Fitted, fit_curves
from simcore.surveys.goodness import Goodness, goodness, goodness_in_bands
from simcore.surveys.sightings import KM2_IN, KM_IN, Analysis, Key, Region, Survey

FEWEST_SIGHTINGS = 5


class Density(BaseModel):
    """Animals per km², with a 95% interval."""

    density: float
    cv: float
    low: float
    high: float
    abundance: float | None = Field(description="Null where the area is not known")
    abundance_low: float | None
    abundance_high: float | None


class Stratum(Density):
    n: int = Field(description="Groups seen within the strip")
    transects: int
    effort_km: float
    area_km2: float | None
    group_size: float | None
    stags: Density | None = Field(description="Null where no group was classified")
    others: Density | None


class RegionEstimate(Stratum):
    name: str


class CurveTried(BaseModel):
    key: Key
    cosines: list[int] = Field(description="The orders of its adjustment terms")
    aic: float
    p: float = Field(description="The chance of seeing a group that is within the strip")


class Estimate(Stratum, CurveTried):
    width: float = Field(description="The strip's half-width, in the survey's unit of distance")
    effective_width_m: float
    cv_parts: dict[str, float] = Field(description="Their squares add up to the CV's")
    regions: list[RegionEstimate]
    curves: list[CurveTried] = Field(description="The best of each key, best first")
    fit: Goodness
    warnings: list[Notice]


class _Variance(NamedTuple):
    source: str
    variance: float
    df: float


@dataclass(frozen=True)
class _Stratum:
    """A region's transects, and the groups seen from them within the strip."""

    lengths: Floats
    counts: Ints
    sizes: Floats
    stags: Floats | None
    chances: Floats

    def encounter_cv2(self) -> float:
        """Fewster's R2, or a Poisson variance where there is only one transect."""
        k, n = len(self.lengths), self.counts.sum()
        if k == 1:
            return float(1 / n)
        expected = n * self.lengths / self.lengths.sum()
        return float(k / (k - 1) * ((self.counts - expected) ** 2).sum() / n**2)


def estimate(survey: Survey, analysis: Analysis, area_km2: float | None = None) -> Estimate:
    """One curve serves every region. `area_km2` stands in where the survey gives no area."""
    distances = np.array([sighting.distance for sighting in survey.sightings])
    width = analysis.truncate or float(distances.max(initial=0))
    if (cutpoints := _cutpoints(survey, analysis)) is not None:
        width = float(cutpoints[-1])
    inside = distances <= width
    _check_enough(distances[inside], len(distances), analysis, banded=cutpoints is not None)
    fits, failed = fit_curves(distances[inside], width, analysis.key, cutpoints)
    best = fits[0]
    width_km = width * KM_IN[analysis.distance_unit]
    strata = _strata(survey, width, best)
    searched_km = (1 if analysis.one_sided else 2) * width_km * best.curve.p
    estimator = _Estimator(strata, best, int(inside.sum()), searched_km, analysis.size_bias)

    areas = [region.area * KM2_IN[analysis.area_unit] for region in survey.regions]
    if len(areas) == 1:
        areas = [areas[0] or area_km2 or 0]
    # Without every area, a region can be weighed only by how much of it was searched.
    weights = areas if all(areas) else [stratum.lengths.sum() for stratum in strata]
    whole_area = sum(areas) if all(areas) else area_km2
    whole, parts = estimator.ground(dict(enumerate(weights)), whole_area)
    curves = [
        CurveTried(key=f.curve.key, cosines=list(f.curve.orders), aic=f.aic, p=f.curve.p)
        for f in fits
    ]
    if cutpoints is None:
        fit = goodness(best.curve, distances[inside], width)
    else:
        fit = goodness_in_bands(best.curve, distances[inside], cutpoints)
    return Estimate(
        **dict(curves[0]),
        **dict(whole),
        width=width,
        effective_width_m=1000 * width_km * best.curve.p,
        cv_parts=parts,
        regions=[
            RegionEstimate(name=region.name, **dict(estimator.ground({at: 1}, areas[at])[0]))
            for at, region in enumerate(survey.regions)
        ],
        curves=curves,
        fit=fit,
        warnings=[
            *(Notice(**dict(warning)) for warning in survey.warnings),
            *diagnostics.of_units(survey, analysis, width_km, whole.density, area_km2),
            *diagnostics.of_design(survey, analysis, width),
            *diagnostics.of_bands(fit, analysis),
            *diagnostics.of_curve(best, failed, fit, distances[inside]),
        ],
    )


def _cutpoints(survey: Survey, analysis: Analysis) -> Floats | None:
    """The edges of the bands that lie wholly within the truncation distance.

    A strip that is said to be wider than the bands has one more, in which nothing was seen.
    """
    if not survey.cutpoints:
        return None
    edges, width = survey.cutpoints, analysis.truncate or survey.cutpoints[-1]
    return np.array([*edges, width] if width > edges[-1] else [e for e in edges if e <= width])


def _check_enough(kept: Floats, seen: int, analysis: Analysis, banded: bool) -> None:
    if len(kept) < FEWEST_SIGHTINGS:
        lost = seen > len(kept)
        where = f" within {analysis.truncate:g} {analysis.distance_unit}" if lost else ""
        raise InputError(
            f"Too few sightings: {len(kept)}{where}{f', of {seen:,} in all' * lost}. A detection "
            f"curve needs at least {FEWEST_SIGHTINGS}, and {diagnostics.ENOUGH_SIGHTINGS} "
            "to be trusted",
            "truncate" if seen >= FEWEST_SIGHTINGS else "",
        )
    if banded and np.ptp(kept) < 1e-9:
        raise InputError("Every sighting is in one band. A detection curve needs two or more")
    if np.ptp(kept) < 1e-9:
        raise InputError(
            f"Every sighting is at a distance of {kept[0]:g}, so no detection curve can converge. "
            "Each needs its own distance, at right angles from the line"
        )


def _strata(survey: Survey, width: float, fit: Fitted) -> list[_Stratum]:
    kept = [sighting for sighting in survey.sightings if sighting.distance <= width]
    sizes = np.array([sighting.size or np.nan for sighting in kept])
    if np.isnan(sizes).all():
        raise InputError("No sighting within the strip has a group size")
    stags = groups.stags_in(kept)
    chances = fit.curve.chance(np.array([sighting.distance for sighting in kept]) / width)[0]

    def stratum(region: Region, start: int) -> _Stratum:
        counts = np.array([sum(s.distance <= width for s in t.sightings) for t in region.transects])
        own = np.arange(start, start + counts.sum())
        # Where none of a region's groups has a size, the whole survey's stand in.
        sized = own[~np.isnan(sizes[own])]
        sized = sized if len(sized) else np.flatnonzero(~np.isnan(sizes))
        lengths = np.array([transect.length_km for transect in region.transects])
        own_stags = None if stags is None else stags[sized]
        return _Stratum(lengths, counts, sizes[sized], own_stags, chances[sized])

    strata, start = [], 0
    for region in survey.regions:
        strata.append(stratum(region, start))
        start += strata[-1].counts.sum()
    return strata


@dataclass(frozen=True)
class _Estimator:
    strata: Sequence[_Stratum]
    fit: Fitted
    n: int
    searched_km: float
    """The width of a strip in which as many groups lie as were seen."""
    size_bias: bool

    def ground(
        self, weights: dict[int, float], area: float | None
    ) -> tuple[Stratum, dict[str, float]]:
        """The weighted mean of some regions, and the CV that comes from each source."""
        strata = [self.strata[at] for at in weights]
        shares = np.array(list(weights.values())) / sum(weights.values())
        per_km2 = shares * [s.counts.sum() / s.lengths.sum() / self.searched_km for s in strata]

        def of(part: Callable[[_Stratum], Floats] | None) -> tuple[float, list[_Variance]]:
            density, variances = 0.0, []
            for stratum, seen in zip(strata, per_km2, strict=True):
                if seen:
                    size = self._size(stratum, part(stratum) if part else None)
                    density += (own := seen * size.mean)
                    df = len(stratum.lengths) - 1 or np.inf
                    variances.append(_Variance("encounters", own**2 * stratum.encounter_cv2(), df))
                    variances.append(_Variance("group_size", own**2 * size.cv2, size.df))
            df = self.n - len(self.fit.curve.theta)
            return density, [*variances, _Variance("detection", (density * self.fit.cv) ** 2, df)]

        density, variances = of(None)
        classified = strata[0].stags is not None
        ground = Stratum(
            **dict(_interval(density, variances, area)),
            n=sum(stratum.counts.sum() for stratum in strata),
            transects=sum(len(stratum.lengths) for stratum in strata),
            effort_km=sum(stratum.lengths.sum() for stratum in strata),
            area_km2=area or None,
            group_size=density / per_km2.sum() if density else None,
            stags=_interval(*of(lambda s: np.asarray(s.stags)), area) if classified else None,
            others=_interval(*of(lambda s: s.sizes - np.asarray(s.stags)), area)
            if classified
            else None,
        )
        return ground, {
            source: sum(v.variance for v in variances if v.source == source) ** 0.5 / (density or 1)
            for source in ("encounters", "detection", "group_size")
        }

    def _size(self, stratum: _Stratum, parts: Floats | None) -> groups.Size:
        if not self.size_bias:
            return groups.observed(stratum.sizes if parts is None else parts)
        whole = groups.unbiased(stratum.sizes, stratum.chances)
        return whole if parts is None else groups.part_of(whole, stratum.sizes, parts)


def _interval(density: float, variances: list[_Variance], area: float | None) -> Density:
    """Log-normal, with Satterthwaite's degrees of freedom."""
    from scipy.special import stdtrit

    cv, factor = 0.0, 1.0
    if variance := sum(part.variance for part in variances):
        cv = variance**0.5 / density
        unsure = sum((part.variance / variance) ** 2 / part.df for part in variances)
        factor = np.exp(stdtrit(1 / max(unsure, 1e-9), 0.975) * np.sqrt(np.log1p(cv**2)))
    low, high = density / factor, density * factor
    return Density(
        density=density,
        cv=cv,
        low=low,
        high=high,
        abundance=density * area if area else None,
        abundance_low=low * area if area else None,
        abundance_high=high * area if area else None,
    )
