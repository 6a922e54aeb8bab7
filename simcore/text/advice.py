"""Whether a herd is keeping to its plan, and what to do about it."""

from simcore.base.words import Words
from simcore.decisions.finder import SeasonCull
from simcore.decisions.goals.reduction import HINDS, Aim
from simcore.decisions.inbreeding import Importing
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, listed, season


@sentence
def on_course(aim: Aim, heading: float, words: Words) -> str:
    return f"The herd is on course: {_outlook(aim, heading, words)}."


@sentence
def off_course(
    aim: Aim, heading: float, change: dict[str, int], revised: SeasonCull, words: Words
) -> str:
    steps = [
        f"{abs(n):,} {'more' if n > 0 else 'fewer'} {words.of(kind, abs(n))}"
        for kind, n in change.items()
        if n
    ]
    message, limit = f"The herd is off course: {_outlook(aim, heading, words)}.", aim.goal.at_most
    if steps:
        message += f" To get back on it, shoot about {listed(steps)} a season than the plan says."
    if limit is not None and revised.stags + revised.hinds + revised.calves > limit:
        message += f" That is over your limit of {limit:,}, so consider a later year."
    return message


def _outlook(aim: Aim, heading: float, words: Words) -> str:
    what = words.hinds if aim.group == HINDS else words.total
    return (
        f"{'heading' if aim.goal.confidence == 0.5 else 'allowing'} for about {about(heading)} "
        f"{what} in {aim.goal.by}, against an aim of {about(aim.level)}"
    )


@sentence
def cheapest_imports(best: Importing, level: float, year: int, words: Words) -> str:
    aim = f"malformed {words.calves} to {100 * level:.3g}% by {season(year)}"
    if best.level > level:
        return f"No imports that the trophies can pay for bring {aim}"
    numbers = {"stags": best.stags, "hinds": best.hinds}
    if not (animals := [f"{n:,} {words.of(kind, n)}" for kind, n in numbers.items() if n]):
        return f"No imports are needed to bring {aim}"
    return f"Importing {listed(animals)} a year is the cheapest way to bring {aim}"
