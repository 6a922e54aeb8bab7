"""The whole way to a target: down or up to it, then holding it, within all that was asked."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.base.limits import MAX_ANIMALS
from simcore.decisions.goals import pacing
from simcore.decisions.goals.aim import HINDS, Aim
from simcore.decisions.goals.base import sample_for
from simcore.decisions.goals.reduction import LONGEST_BY_NUMBERS, Phase, holding, reduction
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.plans import Plan, Rule

# Stags must last for this many seasons of holding, however short the plan.
_LASTING = 15
# A quick look uses this many simulations.
ROUGH = 250
# A target that is further off than this is reached in this many seasons, and held from then.
_LONGEST_WAY = 30
# A taper that runs on past the target's year may take the herd down to this share of the target.
_OVERSHOOT, _LONGEST_OVERRUN = 0.7, 12


class Route(NamedTuple):
    aim: Aim
    phases: list[Phase]
    gives_stags: bool = True

    @property
    def arrives(self) -> bool:
        return all(phase.enough for phase in self.phases)

    @property
    def enough(self) -> bool:
        return self.arrives and self.gives_stags

    @property
    def plan(self) -> Plan:
        end = self.phases[0].futures.seasons.start + self.aim.years
        every = (rule for phase in self.phases for rule in phase.rules)
        rules = tuple(rule for rule in every if (rule.years or [0])[0] < end)
        return Plan(years=self.aim.years, cull=rules)


def route(aim: Aim, start: Ensemble, seed: int) -> Route:
    """Stags are first left to the herd's own balance. A quota is set only if that gives too few."""
    every, older = aim.goal.every_stag, aim.goal.stags_5_plus
    if not every:
        return Route(aim, _phases(aim, start, seed, aim.years))
    *plainer, last = dict.fromkeys([(0, 0), (every, 0), (every, older)])
    few = start.sized(min(len(start), ROUGH))
    for quota in plainer:
        if gives_stags(replace(aim, quota=quota), few, seed):
            found = with_quota(replace(aim, quota=quota), start, seed)
            if found.gives_stags:
                return found
    return with_quota(replace(aim, quota=last), start, seed)


def gives_stags(aim: Aim, start: Ensemble, seed: int) -> bool:
    """A quick look: a far year is brought near, and the cap on change has little bearing."""
    plain = {"max_change": None, "by": min(aim.goal.by, start.year + LONGEST_BY_NUMBERS)}
    quick = replace(aim, goal=aim.goal.model_copy(update=plain), years=1)
    return with_quota(quick, start, seed).gives_stags


def with_quota(aim: Aim, start: Ensemble, seed: int) -> Route:
    years = max(aim.years, aim.goal.by - start.year + _LASTING)
    phases = _phases(aim, start, seed, years)
    return Route(aim, phases, all(_gives_stags(aim, phase) for phase in phases))


def _gives_stags(aim: Aim, phase: Phase) -> bool:
    """In every season, in the goal's share of futures, and with a little to spare."""
    goal, share = aim.goal, 1 - min(max(aim.goal.confidence, 0.5) + 0.05, 0.99)
    wanted = {"stags": goal.every_stag, "stags_5_plus": goal.stags_5_plus}
    return all(
        np.quantile(phase.futures.cull_of(group), share, axis=1).min() >= number
        for group, number in wanted.items()
        if number
    )


def _phases(aim: Aim, start: Ensemble, seed: int, years: int) -> list[Phase]:
    seasons = min(aim.goal.by - start.year, _LONGEST_WAY)
    first = reduction(aim, start, seed, seasons)
    if not first.hinds:  # The herd is short of the target, and may grow until it gets there.
        few = sample_for(start, years)
        growing = simulate(Plan(years=min(years, _LONGEST_WAY), cull=open_ended(first)), few, seed)
        over = np.flatnonzero(aim.path(growing)[seasons + 1 :] > aim.level)
        if longer := min(int(over[0]) if len(over) else years - seasons, _LONGEST_WAY - seasons):
            first = reduction(aim, start, seed, seasons := seasons + longer)
    phases = [first]
    if seasons < years:
        phases.append(holding(aim, first.futures.end, seed, years - seasons))
    if aim.goal.max_change is None or _changes_gently(phases, aim.goal.max_change):
        return phases
    return _tapered(aim, start, seed, years, phases, aim.goal.max_change)


def _hinds_shot(phase: Phase) -> list[int]:
    return [int(n) for n in np.median(phase.futures.cull[:, HINDS], axis=1)]


def _changes_gently(phases: list[Phase], change: float) -> bool:
    """With a margin, since the projection is run on more simulations than the search."""
    shot = np.array([n for phase in phases for n in _hinds_shot(phase)])
    return bool((abs(np.diff(shot)) <= (0.7 * change * shot[:-1] - 1).clip(0)).all())


def _tapered(
    aim: Aim, start: Ensemble, seed: int, years: int, free: list[Phase], change: float
) -> list[Phase]:
    """The taper ends at the target's year if that is enough, and as little after it as will do."""
    if not free[0].enough:  # The heaviest numbers would stop short, where shares ease off.
        return [replace(holding(aim, start, seed, years), enough=False)]
    seasons, last = len(free[0].futures.seasons), _hinds_shot(free[-1])
    held = round(float(np.mean(last))) if free[1:] else last[-1]
    needed, longest = 0.97 * sum(_hinds_shot(free[0])), min(years - seasons, _LONGEST_OVERRUN)
    tapers = [pacing.Taper(held, change, overrun) for overrun in range(longest + 1)]
    steep = [
        t for t in tapers if sum(t.hinds(MAX_ANIMALS, seasons + t.overrun)[:seasons]) >= needed
    ]
    for taper in steep[:3] if steep else tapers[-1:]:
        if (first := reduction(aim, start, seed, seasons, taper)).enough:
            break
    if taper.overrun and aim.path(first.futures)[-1] < _OVERSHOOT * aim.level:
        first = replace(first, enough=False)
    if not (left := years - len(first.futures.seasons)):
        return [first]
    within = pacing.after(_hinds_shot(first)[-1], change)
    return [first, holding(aim, first.futures.end, seed, left, within)]


def open_ended(phase: Phase) -> tuple[Rule, ...]:
    return tuple(rule.model_copy(update={"years": None}) for rule in phase.rules)
