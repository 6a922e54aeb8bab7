"""A goal, and the answer to it, in a manager's words."""

from collections.abc import Sequence
from statistics import fmean

from simcore.base.words import Words
from simcore.decisions.finder import IfCounted, SeasonCull, seasons_of
from simcore.decisions.goals import Goal
from simcore.decisions.goals.base import RUT, SETTLING_YEARS, Solution
from simcore.decisions.goals.density_target import DensityTarget
from simcore.decisions.goals.habitat_target import HabitatTarget
from simcore.decisions.goals.herd_target import HerdTarget
from simcore.decisions.goals.hind_target import HindTarget
from simcore.decisions.goals.stag_yield import StagYield
from simcore.decisions.goals.target import Target
from simcore.errors import SENTENCES, say
from simcore.habitat.inputs import KINDS
from simcore.projection import Projection
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, listed, season

_MUCH_SMALLER = 0.85


def title(goal: Goal, words: Words) -> str:
    return say(f"{goal.kind}_title", goal=goal, words=words)


@sentence
def hind_target_title(goal: HindTarget, words: Words) -> str:
    return f"{goal.hinds:,} {words.of('hinds', goal.hinds)} by {goal.by}{_as_well(goal, words)}"


@sentence
def herd_target_title(goal: HerdTarget, words: Words) -> str:
    return f"{goal.total:,} {words.of('total', goal.total)} by {goal.by}{_as_well(goal, words)}"


@sentence
def density_target_title(goal: DensityTarget, words: Words) -> str:
    return f"{goal.deer_per_km2:g} {words.total} to the km² by {goal.by}{_as_well(goal, words)}"


@sentence
def habitat_target_title(goal: HabitatTarget, words: Words) -> str:
    classes = "low" if goal.no_worse_than == "low" else "low or medium"
    plots = f"{goal.share:.0%} of {KINDS[goal.of]} plots at {classes}"
    return f"{plots} by {goal.by}{_as_well(goal, words)}"


@sentence
def habitat_target_answer(
    goal: HabitatTarget, solution: Solution, projection: Projection, words: Words
) -> str:
    answer = hind_target_answer(goal, solution, projection, words)
    if not isinstance(solution.aimed_at, HabitatTarget):
        return f"{answer} Other grazers leave no room, so this only holds the herd steady."
    herd = about(solution.aimed_at.total or 0)
    return f"That means no more than about {herd} {words.total}, which is indicative. {answer}"


@sentence
def stag_yield_title(goal: StagYield | Target, words: Words) -> str:
    stags = max(goal.stags, goal.stags_5_plus)
    older = f", {goal.stags_5_plus:,} of them aged 5 or more" if goal.stags_5_plus else ""
    return f"{stags:,} {words.of('stags', stags)} a year{older}"


def _as_well(goal: Target, words: Words) -> str:
    return f", with {stag_yield_title(goal, words)}" if goal.every_stag else ""


def with_limit(goal: Goal, words: Words) -> str:
    limit = "" if goal.at_most is None else f", shooting up to {goal.at_most:,} a season"
    if isinstance(goal, Target) and goal.max_change is not None:
        limit += f", changing the {words.hind} cull by up to {100 * goal.max_change:.3g}% a year"
    return title(goal, words) + limit


def if_counted(rows: Sequence[IfCounted], words: Words) -> str:
    low, high = rows[len(rows) // 4], rows[-1 - len(rows) // 4]
    count, hinds = f"the count in spring {low.cull.year}", words.of("hinds", low.hinds)
    if low.cull.hinds == high.cull.hinds:
        return (
            f"If {count} finds {low.hinds:,} to {high.hinds:,} {hinds}, shoot {low.cull.hinds:,}."
        )
    return (
        f"If {count} finds {low.hinds:,} {hinds}, shoot {low.cull.hinds:,}; "
        f"if {high.hinds:,}, shoot {high.cull.hinds:,}."
    )


@sentence
def hind_target_answer(goal: Goal, solution: Solution, projection: Projection, words: Words) -> str:
    seasons, turn, nearest = seasons_of(projection), solution.turn, solution.nearest
    turn, first, last = min(turn, len(seasons)), seasons[0].hinds, seasons[:turn][-1].hinds
    length = "this season" if turn == 1 else f"a season for {turn} seasons"
    cull = f"{_cull(seasons[:turn], words)} {length}"
    if abs(first - last) > max(1, 0.1 * first):
        cull = (
            f"{_cull(seasons[:1], words)} this season, {'easing' if last < first else 'rising'} "
            f"to {_some(last, 'hinds', words)} by {season(seasons[turn - 1].year)}"
        )
    if nearest is not None:
        return f"{_out_of_reach(goal, nearest, words)} The nearest plan shoots {cull}."
    hold = f", then {_cull(seasons[turn:], words)} to hold them there" if seasons[turn:] else ""
    hinds = any(each.hinds for each in seasons[:turn])
    under = "" if hinds else f"No {words.hinds} need be shot to stay under that. "
    ratio = getattr(goal, "stags_per_hind", None) or RUT
    rut = f" Up to one {words.stag} to five {words.hinds} is kept for the rut." * (ratio < RUT)
    both = "You can have both. " if isinstance(goal, Target) and goal.every_stag else ""
    return f"{both}{under}Shoot {cull}{hold}.{rut}"


SENTENCES["density_target_answer"] = SENTENCES["herd_target_answer"] = hind_target_answer


@sentence
def stag_yield_answer(
    goal: StagYield, solution: Solution, projection: Projection, words: Words
) -> str:
    nearest = solution.nearest
    settled = projection.years[SETTLING_YEARS:-1]
    herd = {group: fmean(y.herd[group].mean for y in settled) for group in ("hinds", "total")}
    shot = {g: fmean(y.cull[g].mean for y in settled if y.cull) for g in settled[0].herd}
    older = f", {about(shot['stags_5_plus'])} of them aged 5 or more" if goal.stags_5_plus else ""
    holding = _cull(seasons_of(projection)[SETTLING_YEARS:], words, stags=False)
    answer = (
        f"A herd of about {about(herd['total'])}, with {_some(herd['hinds'], 'hinds', words)}, "
        f"yields about {_some(shot['stags'], 'stags', words)} a year "
        f"from {settled[0].year}{older}. "
        f"Holding it there takes {holding} a year."
    )
    answer += _thinning(projection.years[0].herd["total"].p50, herd["total"], words)
    return answer if nearest is None else f"{_out_of_reach(goal, nearest, words)} {answer}"


def _thinning(today: float, then: float, words: Words) -> str:
    """A yield is met by the smallest herd that gives it, which few would expect."""
    if then > _MUCH_SMALLER * today:
        return ""
    return (
        f" That is the smallest herd that would do, so it comes down from today's {about(today)}. "
        f"To keep more, aim for a number of {words.total}, with the {words.stags} as well."
    )


def _cull(seasons: list[SeasonCull], words: Words, stags: bool = True) -> str:
    kinds = ("hinds", "calves", "stags")[: 2 + stags]
    means = {k: fmean(getattr(s, k) for s in seasons) for k in kinds}
    parts = [_some(n, kind, words) for kind, n in means.items() if round(n)]
    return f"about {listed(parts)}" if parts else f"no {words.total}"


def _some(number: float, kind: str, words: Words) -> str:
    return f"{about(number)} {words.of(kind, round(number))}"


def _out_of_reach(goal: Goal, nearest: Sequence[Goal], words: Words) -> str:
    others = "; or ".join(with_limit(each, words) for each in nearest)
    instead = f" What can be done: {others}." if nearest else ""
    return f"This is out of reach: {with_limit(goal, words)}.{instead}"
