"""The default method: a particle filter with the parameters in the state."""

import math
from dataclasses import replace

import numpy as np

from simcore.base.kernels import Floats, Ints, herd_size, in_parallel
from simcore.base.limits import HISTORY_BYTES
from simcore.base.parameters import draw_all
from simcore.base.summary import Groups, summarise_groups
from simcore.calibration.replay import UNRECORDED_CULL, replay
from simcore.calibration.resampling import effective_sample_size, liu_west_move
from simcore.calibration.result import FittedYear, Options, Progress, Run
from simcore.calibration.smc import LEAST_EFFECTIVE, run_filter
from simcore.classes import KINDS
from simcore.draws import Stream, generator_for, rounded, stream_for
from simcore.engine.ensemble import Ensemble
from simcore.errors import Notice, notice
from simcore.models import environment
from simcore.models.base import Learner
from simcore.observations import count_error
from simcore.observations.pieces import Piece, pieces, trust_in_classes, whole_herd
from simcore.records import Count, Records

PARTICLES = 40_000
# This share of particles meets a sudden large movement each year, so that if the real herd
# did, some are there to follow it.
_UPHEAVAL_CHANCE = 0.01
# People who know their ground seldom shoot far more or less than it yields, so a culled herd's
# yearly change is taken as Student's t on this scale. The hint is dropped once the counts have had
# time to speak, or it would talk up a herd that is being reduced on purpose.
_MANAGED_CHANGE, _OPENING_SEASONS = 0.2, 5
_EACH_KIND = [Piece((kind,), 0) for kind in range(len(KINDS))]


def run(model: Learner, records: Records, options: Options, progress: Progress) -> Run:
    herd = Herd(model, records, options, progress)
    filtered = run_filter(herd, records.springs, options.seed)
    forecasts, estimates = in_parallel(
        lambda years: [summarise_groups(model.groups, year) for year in years],
        [filtered.forecasts[1:], filtered.estimates],
    )
    years = [
        FittedYear(
            year=year,
            estimate=estimate,
            forecast=forecast,
            count_forecast=herd.count_forecasts.get(year),
        )
        for year, estimate, forecast in zip(
            records.springs, estimates, [None, *forecasts], strict=True
        )
    ]
    return Run(
        years,
        posterior=filtered.last,
        prior=replace(filtered.last, values=herd.prior),
        warnings=_strain(filtered.effective),
        effective_share=min(filtered.effective.values(), default=1.0),
    )


class Herd:
    """A herd and its records, as a process for the filter."""

    def __init__(
        self, model: Learner, records: Records, options: Options, progress: Progress
    ) -> None:
        self.model, self.records, self.progress = model, records, progress
        # The smoother keeps each year's groups and parents, in four bytes each.
        room = HISTORY_BYTES // (4 * (len(model.groups) + 1) * len(records.springs))
        self.seed, self.size = options.seed, min(options.simulations or PARTICLES, room)
        self.springs, self.counts, self.culls = records.springs, records.count_in, records.cull_in
        self.count_forecasts: dict[int, Groups] = {}

        rng = generator_for(self.seed, "priors")
        first = pieces(self.counts[self.springs[0]])
        sizes = [np.full(1000, piece.number / options.seen) for piece in first]
        stags, hinds, calves = np.median(whole_herd(first, sizes, rng), axis=1)
        self.priors = [
            *model.priors(stags + hinds + calves),
            *environment.priors(model, stags, hinds, calves),
            *count_error.priors(options.seen),
            UNRECORDED_CULL,
        ]
        self.prior = draw_all(self.priors, self.size, rng, slopes_rise=True)
        last_winter = self.prior["winter_spread"] * rng.standard_normal(self.size)
        self.prior["last_winter"] = last_winter

    def start(self) -> Ensemble:
        """A spring count is run backwards through its own error. A summer one is weighed later."""
        count, values = self.counts[self.springs[0]], self.prior
        parts, rng = pieces(count), generator_for(self.seed, "first spring")
        rough = whole_herd(parts, [piece.number / values["seen"] for piece in parts], rng)
        if count.timing == "summer":
            numbers = _spring_before(rough, rng)
        else:
            errors = count_error.draw_errors(parts, rough, values, count.cv, self._stream("error"))
            errors = count_error.with_slips(errors, self._stream("slip"))
            if (trust := trust_in_classes(count)) < 1:
                scatter = 0.1 * np.sqrt(1 / trust**2 - 1) * rng.standard_normal(errors.shape)
                errors += scatter - np.average(scatter, axis=0, weights=rough + 1)
            found = [(p.number + 1) * np.exp(-e) - 1 for p, e in zip(parts, errors, strict=True)]
            numbers = whole_herd(parts, [n.clip(0) / values["seen"] for n in found], rng)
        whole = rounded(numbers.ravel(), self._stream("round")).reshape(numbers.shape)
        return Ensemble.starting(self.model, count.year, whole, values, self._stream("start"))

    def observe(self, state: Ensemble, time: int) -> Floats | None:
        count, spring = self.counts.get(time), state.totals
        in_summer = count is not None and count.timing == "summer"
        there = replay(state, self.records, self.seed).summer if in_summer else spring[:3]
        if time != self.springs[0]:
            self.count_forecasts[time] = self._count_forecast(state, there, spring, count)
        if count is None or (time == self.springs[0] and not in_summer):
            return None
        trust = trust_in_classes(count)
        return count_error.log_density(pieces(count), there, state.values, count.cv, trust)

    def advance(self, state: Ensemble, time: int) -> tuple[Ensemble, Floats | None]:
        after, short, _ = replay(state, self.records, self.seed, _UPHEAVAL_CHANCE)
        values = environment.drifted(self.model, after.values, self._stream("drift", time))
        self.progress((time + 1 - self.springs[0]) / len(self.springs))
        return replace(after, values=values), self._cull_evidence(state, after, short)

    def _cull_evidence(self, before: Ensemble, after: Ensemble, short: Floats) -> Floats | None:
        """A cull proves that those animals were there, and hints at what the herd can spare."""
        cull = self.culls.get(before.year)
        if not (shot := (cull.whole or cull.classified) if cull else 0):
            return None
        log_weight: Floats = -np.log1p(np.square(short / (1 + 0.05 * shot)))
        if before.year - self.springs[0] < _OPENING_SEASONS:
            change = np.log((herd_size(after.herd) + 5) / (herd_size(before.herd) + 5))
            log_weight -= 3 * np.log1p(np.square(change / _MANAGED_CHANGE) / 5)
        return log_weight if log_weight.any() else None

    def select(self, state: Ensemble, parents: Ints, weights: Floats | None) -> Ensemble:
        if weights is None:
            return state.take(parents)
        substream = self._stream("smooth", state.year)
        moved = liu_west_move(
            state.values, self.priors, weights, parents, smoothing(weights), substream
        )
        moved |= {each.name: abs(moved[each.name]) for each in self.priors if each.slope}
        return state.take(parents, moved)

    def measure(self, state: Ensemble) -> Floats:
        return state.totals

    def _count_forecast(
        self, state: Ensemble, there: Floats, spring: Floats, count: Count | None
    ) -> Groups:
        """Of this year's count, only its timing and its own CV are used: they are its design."""
        values, substream = state.values, self._stream("count", state.year)
        errors = count_error.draw_errors(
            _EACH_KIND, there, values, count.cv if count else None, substream
        )
        found = ((values["seen"] * there + 1) * np.exp(errors) - 1).clip(0).round()
        groups = dict(zip(KINDS, found, strict=True)) | {"total": found.sum(axis=0)}
        for index, (name, rows) in enumerate(self.model.groups.items()):
            if name not in groups:  # A part of one kind keeps its spring share of that kind.
                kind = int((self.model.classes.kinds & rows).sum(axis=1).argmax())
                groups[name] = (found[kind] * spring[index] / spring[kind].clip(1)).round()
        return summarise_groups(groups, np.array(list(groups.values())))

    def _stream(self, *purpose: str | int) -> Stream:
        return stream_for(self.seed, "filter", *purpose)


def smoothing(weights: Floats) -> float:
    """h: 0.97, falling to 0.8 as a count leaves fewer particles to stand for the rest."""
    share = effective_sample_size(weights) / len(weights)
    return math.sqrt(1 - min(max(0.015 / share, 0.06), 0.36))


def _spring_before(summer: Floats, rng: np.random.Generator) -> Floats:
    """Spread widely, since the count has yet to be weighed. Summer's yearlings were calves."""
    adults = (summer[:2] + 0.5) * np.exp(0.3 * rng.standard_normal((2, summer.shape[1])))
    calves = 0.33 * adults[1] * np.exp(0.25 * rng.standard_normal(summer.shape[1]))
    yearlings = np.minimum(calves / 2, 0.6 * adults)
    return np.vstack([adults - yearlings, yearlings.sum(axis=0)])


def _strain(effective: dict[int, float]) -> list[Notice]:
    if not (years := [year for year, share in effective.items() if share < LEAST_EFFECTIVE]):
        return []
    return [notice("poor_fit.herd", years=years)]
