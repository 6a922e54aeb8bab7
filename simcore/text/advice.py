"""Whether a herd is keeping to its plan, and what to do about it."""

from collections.abc import Sequence

from simcore.base.words import Words
from simcore.decisions.finder import SeasonCull
from simcore.decisions.goals.aim import HINDS, Aim
from simcore.decisions.inbreeding import Importing
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, listed, season, some_of


@sentence
def on_course(aim: Aim, heading: float, words: Words) -> str:
    group = "hinds" if aim.group == HINDS else "total"
    return f"The herd is on course: {_outlook(aim, group, heading, aim.level, words)}."


@sentence
def off_course(
    aim: Aim,
    off: dict[str, tuple[float, float]],
    planned: SeasonCull,
    revised: SeasonCull,
    words: Words,
) -> str:
    steps = [
        f"{abs(n):,} {'more' if n > 0 else 'fewer'} {words.of(kind, abs(n))}"
        for kind in ("hinds", "calves", "stags")
        if (n := getattr(revised, kind) - getattr(planned, kind))
    ]
    outlooks = "; and ".join(_outlook(aim, group, *each, words) for group, each in off.items())
    message, limit = f"The herd is off course: as planned, it is {outlooks}.", aim.goal.at_most
    if steps:
        message += f" To get back on it, shoot {listed(steps)} than the plan says."
    if limit is not None and revised.stags + revised.hinds + revised.calves > limit:
        message += f" That is over your limit of {limit:,}, so consider a later year."
    return message


def _outlook(aim: Aim, group: str, heading: float, wanted: float, words: Words) -> str:
    allowing = aim.goal.confidence != 0.5 and group != "stags"
    return (
        f"{'allowing' if allowing else 'heading'} for about {about(heading)} {words.of(group)} "
        f"in {aim.goal.by}, against an aim of {about(wanted)}"
    )


def bag(cull: SeasonCull, words: Words) -> str:
    numbers = {kind: getattr(cull, kind) for kind in ("hinds", "calves", "stags")}
    shot = listed(f"{number:,} {words.of(kind, number)}" for kind, number in numbers.items())
    return shot if any(numbers.values()) else f"no {words.total}"


def what_changed(
    was: SeasonCull, causes: Sequence[str], hinds: tuple[float, float], words: Words
) -> str:
    before, now = map(about, hinds)
    moved = f" The estimate went from {before} {words.hinds} to {now}." * (before != now)
    return f"The advice was {bag(was, words)}. It changed because of {some_of(causes, 4)}.{moved}"


@sentence
def cheapest_imports(best: Importing, level: float, year: int, words: Words) -> str:
    aim = f"malformed {words.calves} to {100 * level:.3g}% by {season(year)}"
    if best.level > level:
        return f"No imports that the trophies can pay for bring {aim}"
    numbers = {"stags": best.stags, "hinds": best.hinds}
    if not (animals := [f"{n:,} {words.of(kind, n)}" for kind, n in numbers.items() if n]):
        return f"No imports are needed to bring {aim}"
    return f"Importing {listed(animals)} a year is the cheapest way to bring {aim}"
