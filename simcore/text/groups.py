"""What a joint plan means for a group and its members."""

from simcore.base.kernels import Floats
from simcore.base.words import Words
from simcore.decisions.finder import SeasonCull
from simcore.decisions.goals import Goal
from simcore.decisions.goals.target import Target
from simcore.models import Model
from simcore.projection import Projection
from simcore.text.advice import bag
from simcore.text.catalogue import sentence
from simcore.text.goals import title
from simcore.text.numbers import about, listed

# Fewer deer than this a year are not worth a meeting's time.
_NOTICEABLE = 3
_NEIGHBOURS = {1: "its neighbour", 2: "its two neighbours", 3: "its three neighbours"}


@sentence
def holding_steady(cull: SeasonCull, words: Words) -> str:
    return f"Shoot about {bag(cull, words)} a season to hold the herd steady."


@sentence
def draws_deer(
    name: str, goal: Goal, neighbours: int, now: Floats, then: Floats, words: Words
) -> str:
    """`now` and `then` are the net stags and hinds that arrive: today, and at the goal."""
    if then.sum() < _NOTICEABLE:
        return ""
    kinds = zip(("stags", "hinds"), then.round().tolist(), strict=True)
    deer = listed(f"{about(n)} {words.of(kind, n)}" for kind, n in kinds if n > 0)
    more = round(then.sum() - max(now.sum(), 0))
    change = f" That is {about(more)} more a year than cross now." * (more >= _NOTICEABLE)
    aim = title(goal, words)
    return (
        f"Holding {name} to {aim}{',' * (', ' in aim)} draws about {deer} a year from "
        f"{_NEIGHBOURS.get(neighbours, f'its {neighbours} neighbours')}.{change}"
    )


@sentence
def group_target(goal: Target, projection: Projection, model: Model) -> str:
    group, level = goal.level(model)
    year = projection.years[
        min(max(goal.by - projection.years[0].year, 0), len(projection.years) - 1)
    ]
    left = year.herd[group].p50
    verdict = "meet" if left <= 1.03 * level else "do not meet"
    return (
        f"The members' plans {verdict} the group's target of {about(level)} "
        f"{model.words.of(group)}: they leave about {about(left)} in {year.year}."
    )
