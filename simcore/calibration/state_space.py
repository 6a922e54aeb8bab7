"""A herd and its records, as a state-space model for the filter."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from simcore.base.kernels import Floats, Ints, gather, gather_each, tally
from simcore.base.parameters import Parameter, Values
from simcore.calibration import shock
from simcore.calibration.first_spring import anchor_of, draw_new, first_spring, is_spent
from simcore.calibration.replay import Replayed, replay, usual_cull
from simcore.calibration.resampling import regularised
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.draws import Stream, stream_for
from simcore.engine.ensemble import Ensemble
from simcore.models import environment
from simcore.models.base import Learner
from simcore.models.movement import resize
from simcore.observations.base import Figures, HerdYear, Observation, Setting
from simcore.observations.count import Count
from simcore.observations.larder import Larder
from simcore.records import Cull, Records

# People who know their ground seldom shoot far more or less than it yields, so a culled herd's
# yearly change is taken as Student's t about nothing. The hint is dropped once counts or an index
# have had time to speak, or it would talk up a herd that is being reduced on purpose.
_OPENING_SEASONS, _TOKEN_CULL = 5, 0.04
# Numbers are moved as log(n + this), so that an empty class has a logarithm.
_OFFSET = 2.0
# Moves loosen a particle's tie to its ancestors, so this many earlier herds are moved with it.
_REVISED_FOR = 12


class Revised(NamedTuple):
    """The key of a year's whole herd, as later years have revised it."""

    year: int


# The keys of the last season's flows, row by row.
FLOWS = [("flow", at) for at in range(12)]


@dataclass(frozen=True)
class Particles:
    """`herds` gives the ages and the parameters, and `spring` the stags, hinds and calves.

    Shocks and moves change `spring` alone, and the next step brings the herds into line with it.
    `expected` has the latest observations' figures, by their place in the list and their name.
    """

    herds: Ensemble
    spring: Floats
    earlier: Floats  # the log of the whole herd in recent springs, the oldest first
    expected: dict[Hashable, Floats]

    def with_values(self, values: Values) -> "Particles":
        return replace(self, herds=replace(self.herds, values=values))


class Forecast(NamedTuple):
    """Of one year, from earlier ones. `errors` are draws of √observed − √expected."""

    herd: Figures
    counted: Figures
    observed: dict[Hashable, Floats]
    errors: dict[Hashable, Floats]


def observations_in(records: Records, litter: int) -> list[Observation]:
    """All that has a likelihood, by year."""
    larders = (Larder(year=c.year, sorts=c.sorts, litter=litter) for c in records.culls if c.sorts)
    return sorted((*records.counts, *records.observations, *larders), key=lambda each: each.year)


class HerdModel:
    """An observation's parameters join the state in its first year, and not before."""

    def __init__(
        self,
        model: Learner,
        records: Records,
        springs: range,
        setting: Setting,
        size: int,
        seed: int,
        progress: Progress,
        anchor: Count | Cull | None = None,
    ) -> None:
        self.model, self.records, self.setting = model, records, setting
        self.size, self.seed, self.progress = size, seed, progress
        self.first, self.last = springs[0], springs[-1]
        self.anchor = anchor or anchor_of(records)
        self.seen_in: dict[int, dict[int, Observation]] = defaultdict(dict)
        firsts: dict[tuple[str, str], int] = {}
        for at, each in enumerate(observations := observations_in(records, model.litter)):
            self.seen_in[each.year][at] = each
            firsts.setdefault((each.kind, each.source), at)
        self.firsts = set(firsts.values())
        tracked = min((each.year for each in observations if each.tracks_size), default=self.last)
        # The latest cull may be a slip of management, which is just what advice must notice.
        unchecked = not any(each.tracks_size for each in self.seen_in[self.last].values())
        self.opening = range(self.first, min(tracked + _OPENING_SEASONS, self.last - unchecked))
        self.priors: dict[str, Parameter] = {}
        self.prior_values: Values = {}

    def start(self) -> tuple[Particles, Floats]:
        spring, values, priors, log_weight = first_spring(
            self.model, self.records, self.anchor, self.setting, self.size, self.seed
        )
        self.priors, self.prior_values = {each.name: each for each in priors}, values
        herd = self.model.established(spring.round(), self._stream("start"))
        herds = Ensemble(self.model, self.first, herd, values)
        return Particles(herds, spring, np.empty((0, self.size)), {}), log_weight

    def observe(self, state: Particles, time: int) -> tuple[Particles, Floats | float]:
        """The spring's observations, and in the last year the season's too."""
        seen = self.seen_in[time]
        for each in seen.values():
            self.priors |= {
                p.name: p for p in each.parameters(self.setting) if p.name not in self.priors
            }
        state = state.with_values(
            draw_new(state.herds.values, self.priors.values(), self.size, self.seed)
        )
        state, log_weight = self._shocked(state, time, guided=True)
        state, gained = self._weighed(state, HerdYear(state.spring), time, in_spring=True)
        log_weight += gained
        if time == self.last and not all(each.in_spring for each in seen.values()):
            state, gained = self._weighed(state, self._replayed(state).year, time, in_spring=False)
            log_weight += gained
        return state, log_weight

    def advance(self, state: Particles, time: int) -> tuple[Particles, Floats | float]:
        after, short, year, flows = self._replayed(state)
        after = replace(
            after, values=environment.drifted(self.model, after.values, self._stream("drift", time))
        )
        earlier = np.vstack([state.earlier, np.log(state.spring.sum(axis=0) + _OFFSET)])[
            -_REVISED_FOR:
        ]
        state = Particles(
            after,
            tally(self.model.classes.kinds, after.herd),
            earlier,
            dict(zip(FLOWS, flows.reshape(len(FLOWS), -1), strict=True)),
        )
        state, log_weight = self._weighed(state, year, time, in_spring=False)
        self.progress((time + 1 - self.first) / (self.last + 1 - self.first))
        return state, log_weight + self._log_weight_of_cull(time, year.spring, state.spring, short)

    def take(self, state: Particles, which: Ints) -> Particles:
        return Particles(
            state.herds.take(which),
            gather(state.spring, which),
            gather(state.earlier, which),
            gather_each(state.expected, which),
        )

    def move(self, state: Particles, effective_share: float, stream: Stream) -> Particles:
        """The log herd moves together with the parameters, which keeps their correlation."""
        values, free = state.herds.values, [each for each in self.priors.values() if each.spread]
        points = np.empty((3 + len(free), self.size))
        points[:3] = np.log(state.spring + _OFFSET)
        for each, row in zip(free, points[3:], strict=True):
            row[:] = each.to_scale(values[each.name])
        strata = np.zeros(self.size, dtype=np.int64)
        for each in self.priors.values():
            strata = 2 * strata + values[each.name].astype(np.int64) if each.is_a_toss else strata
        earlier = state.earlier.copy()
        regularised(points, earlier, strata, shrinkage(effective_share), stream)
        moved = {
            p.name: abs(row) if p.slope else p.from_scale(row)
            for p, row in zip(free, points[3:], strict=True)
        }
        spring = (np.exp(points[:3].clip(max=25)) - _OFFSET).clip(0)
        return replace(state, spring=spring, earlier=earlier).with_values(values | moved)

    def measure(self, state: Particles) -> dict[Hashable, Floats]:
        """The groups, the figures, and any earlier herd that will be revised no more."""
        year = state.herds.year
        years = range(year - len(state.earlier), year)
        done = years if year == self.last else years[: len(years) == _REVISED_FOR]
        totals = (np.exp(state.earlier[: len(done)]) - _OFFSET).clip(0)
        found: dict[Any, Floats] = dict(zip(map(Revised, done), totals, strict=True))
        return found | self._groups(state, state.spring) | state.expected

    def forecast(self, state: Particles, time: int) -> Forecast:
        """Of this year's observations, only their design is used: method, timing and effort."""
        count, seen = self._count_design(time), self.seen_in[time]
        priors = [p for each in (count, *seen.values()) for p in each.parameters(self.setting)]
        state = state.with_values(draw_new(state.herds.values, priors, len(state.herds), self.seed))
        state, _ = self._shocked(state, time, guided=False)
        in_spring = all(each.in_spring for each in seen.values())
        year = HerdYear(state.spring) if in_spring else self._replayed(state).year
        values, observed, errors = state.herds.values, dict[Any, Floats](), dict[Any, Floats]()
        counted = count.simulate(year, values, self._stream("count", time))
        for at, each in seen.items():
            anchored = each.anchored(year, values) if at in self.firsts else {}
            values = values | anchored
            stream = self._stream("forecast", time, each.kind, at - min(seen))
            drawn = counted if each is count else each.simulate(year, values, stream)
            expected = each.expected(year, values)
            for name in each.figures():
                errors[at, name] = np.sqrt(drawn[name]) - np.sqrt(expected[name])
                observed |= {} if anchored else {(at, name): drawn[name]}
        by_kind = np.array([counted[kind] for kind in KINDS])
        return Forecast(
            self._groups(state, state.spring), self._groups(state, by_kind), observed, errors
        )

    def ensemble(self, state: Particles) -> Ensemble:
        """The herds as they stand, with all that a projection needs."""
        herds, herd = state.herds, state.herds.herd.copy()
        resize(
            herd,
            self.model.classes.kinds,
            state.spring,
            self.model.usual_shares,
            self._stream("last"),
        )
        values = self._with_flows(state) | {
            "full_herd": environment.full_herd(state.spring.sum(axis=0))
        }
        count = self._count_design(self.last)
        values["count_finds"] = count.share_seen(values, self.setting.seen) + np.zeros(self.size)
        if not any(each.method is None for each in self.records.every_count):
            values["count_cv"] = values.get(f"count_cv_{count.method}", values["count_cv"])
        return replace(herds, herd=herd, values=values)

    def prior(self, state: Particles, herds: Ensemble) -> Ensemble:
        """The same herds, with parameters that have learned nothing."""
        values = draw_new(self.prior_values, self.priors.values(), self.size, self.seed)
        return replace(herds, values=herds.values | self._with_flows(state.with_values(values)))

    def _with_flows(self, state: Particles) -> Values:
        """Incomers answer to the room that earlier seasons' culls have left."""
        year = max(state.herds.year - 1, min(self.records.cull_in, default=0))
        usual = usual_cull(self.records, min(year, state.herds.year), state.spring.sum(axis=1) + 1)
        return environment.with_flows(self.model, state.herds.values, [n or 0 for n in usual])

    def _replayed(self, state: Particles) -> Replayed:
        herds = replace(state.herds, values=self._with_flows(state))
        return replay(herds, self.records, self.seed, state.spring)

    def _shocked(self, state: Particles, time: int, guided: bool) -> tuple[Particles, Floats]:
        values, stream = state.herds.values, self._stream("shock", time, guided)
        counts = [o for o in self.seen_in[time].values() if isinstance(o, Count) and o.in_spring]
        change = log_weight = np.zeros(len(state.herds))
        if time != self.first and guided and counts:
            miss, variance = np.swapaxes(
                [c.discrepancy(HerdYear(state.spring), values) for c in counts], 0, 1
            )
            pooled = 1 / (1 / variance).sum(axis=0)
            change, log_weight = shock.guided(
                values["shock"], pooled * (miss / variance).sum(axis=0), pooled, stream
            )
        elif time != self.first:
            change = shock.blind(values["shock"], stream)
        return replace(state, spring=state.spring * np.exp(change)), log_weight

    def _weighed(
        self, state: Particles, year: HerdYear, time: int, in_spring: bool
    ) -> tuple[Particles, Floats]:
        values, expected, total = state.herds.values, dict(state.expected), np.zeros(self.size)
        for at, each in self.seen_in[time].items():
            if each.in_spring == in_spring:
                values = values | (each.anchored(year, values) if at in self.firsts else {})
                if not (each is self.anchor and is_spent(self.anchor, self.records)):
                    total += each.log_likelihood(year, values)
                figures = each.expected(year, values)
                expected |= {(at, name): figures[name] for name in each.figures()}
        return replace(state, expected=expected).with_values(values), total

    def _log_weight_of_cull(
        self, time: int, before: Floats, after: Floats, short: Floats
    ) -> Floats | float:
        """A cull proves that those animals were there, and hints at what the herd can spare."""
        cull = self.records.cull_in.get(time)
        if not (cull and cull.number):
            return 0.0
        log_weight: Floats = -np.log(1 + np.square(short / (1 + 0.05 * cull.number)))
        # A token cull says nothing of what the herd can spare.
        if time in self.opening and cull.number > _TOKEN_CULL * np.median(before.sum(axis=0)):
            change = np.log((after.sum(axis=0) + 5) / (before.sum(axis=0) + 5))
            log_weight -= 3 * np.log(
                1 + np.square(change / self.model.looseness.managed_change) / 5
            )
        return log_weight

    def _count_design(self, time: int) -> Count:
        """This year's count, or else a spring one by the latest method."""
        earlier = [count for count in self.records.every_count if count.year <= time]
        latest = next((count for count in earlier if count.year == earlier[-1].year), None)
        if latest and latest.year == time:
            return latest
        return Count(year=min(time, 2999), total=0, method=latest and latest.method)

    def _groups(self, state: Particles, by_kind: Floats) -> Figures:
        """A part of one kind, such as the older stags, keeps its share of that kind."""
        by_kind, totals, kinds = by_kind.round(), state.herds.totals, self.model.classes.kinds
        groups = dict(zip(KINDS, by_kind, strict=True)) | {"total": by_kind.sum(axis=0)}
        for index, (name, rows) in enumerate(self.model.groups.items()):
            if name not in groups:
                kind = int((kinds & rows).sum(axis=1).argmax())
                groups[name] = (by_kind[kind] * totals[index] / totals[kind].clip(1)).round()
        return groups

    def _stream(self, *purpose: str | int) -> Stream:
        return stream_for(self.seed, "filter", *purpose)


def shrinkage(effective_share: float) -> float:
    """h: 0.96, falling to 0.74 as a year leaves fewer particles to stand for the rest."""
    return math.sqrt(1 - min(max(0.025 / effective_share, 0.08), 0.45))
