"""Several estates as one herd, and one cull shared out between them."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from simcore.classes import KINDS
from simcore.errors import Notice, notice
from simcore.observations.base import Tally
from simcore.records import Count, Cull, Records

# What is assumed of a member's count when another's brings a CV of its own.
_USUAL_CV = 0.1


class Member(NamedTuple):
    name: str
    records: Records
    seen: float = 1.0


def pooled(members: Sequence[Member]) -> Records:
    """A number is known for the group only where every member gives it.

    Counts are scaled to the largest share seen, which is then the group's, unless all were made
    by one method.
    """
    if not members:
        return Records()
    seen = max(member.seen for member in members)
    counts = (
        _count(each, members, seen) for each in _complete([m.records.count_in for m in members])
    )
    culls = (_cull(each) for each in _complete([m.records.cull_in for m in members]))
    return Records(counts=tuple(filter(None, counts)), culls=tuple(filter(None, culls)))


def gaps(members: Sequence[Member]) -> list[Notice]:
    """The years that some members recorded and the group could not use."""
    whole, notices = pooled(members), []
    for noun in ("count", "cull"):
        by_year = [getattr(member.records, f"{noun}_in") for member in members]
        lacking: dict[tuple[str, ...], list[int]] = {}
        for year in sorted(set().union(*by_year) - set(getattr(whole, f"{noun}_in"))):
            names = tuple(
                m.name for m, has in zip(members, by_year, strict=True) if year not in has
            )
            lacking.setdefault(names, []).append(year)
        for names, years in lacking.items():
            why = "lacking" if names else "unlike"
            notices.append(notice(f"partly_recorded.{why}", members=names, noun=noun, years=years))
    if keeping := [member.name for member in members if member.records.observations]:
        notices.append(notice("partly_recorded.observations", members=keeping))
    return notices


def apportion(number: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion that add up: the largest remainders get the odd animals."""
    total = sum(map(Fraction, weights))
    due = [number * Fraction(weight) / total for weight in weights]
    shares = [math.floor(each) for each in due]
    for at in sorted(range(len(due)), key=lambda at: shares[at] - due[at])[: number - sum(shares)]:
        shares[at] += 1
    return shares


def apportion_within(number: int, weights: Sequence[float], most: Sequence[int]) -> list[int]:
    """What one cannot take goes to the others. The shares fall short only if all are full."""
    full: dict[int, int] = {}
    while any(left := [0 if at in full else weight for at, weight in enumerate(weights)]):
        shares = apportion(number - sum(full.values()), left)
        if not (over := {at: most[at] for at, share in enumerate(shares) if share > most[at]}):
            return [full.get(at, share) for at, share in enumerate(shares)]
        full |= over
    return [full.get(at, 0) for at in range(len(weights))]


def _complete(by_year: list[dict[int, Any]]) -> list[list[Any]]:
    years = sorted(set(by_year[0]).intersection(*by_year))
    return [[each[year] for each in by_year] for year in years]


def _agreed(answers: list[Any]) -> Any:
    return answers[0] if len(set(answers)) == 1 else None


def _sums(
    tallies: Sequence[Tally], names: Sequence[str], scales: Sequence[float]
) -> dict[str, int]:
    columns = {name: [getattr(tally, name) for tally in tallies] for name in names}
    return {
        name: round(sum(number * scale for number, scale in zip(column, scales, strict=True)))
        for name, column in columns.items()
        if None not in column
    }


def _count(counts: list[Count], members: Sequence[Member], seen: float) -> Count | None:
    method = _agreed([count.method for count in counts])
    are = _agreed([count.unclassified_are for count in counts if count.unclassified])
    scales = [
        1 if method else seen / c.usual_share(m.seen) for c, m in zip(counts, members, strict=True)
    ]
    sums: dict[str, Any] = _sums(counts, (*KINDS, "whole"), scales)
    if not sums or len({count.timing for count in counts}) > 1:
        return None
    whole, cv = sums.pop("whole", None), None
    sizes = [(count.whole or count.classified) * s for count, s in zip(counts, scales, strict=True)]
    if any(count.cv for count in counts) and any(sizes):
        errors = ((count.cv or _USUAL_CV) * size for count, size in zip(counts, sizes, strict=True))
        cv = max(round(math.hypot(*errors) / math.fsum(sizes), 3), 0.001)
    if whole is not None and len(sums) < len(KINDS):
        sums["total"] = max(whole, sum(sums.values()))
    elif whole is not None:
        sums["unclassified"] = max(whole - sum(sums.values()), 0)
    return Count(
        year=counts[0].year,
        timing=counts[0].timing,
        cv=cv,
        method=method,
        unclassified_are=are,
        **sums,
    )


def _cull(culls: list[Cull]) -> Cull | None:
    sums: dict[str, Any] = _sums(culls, (*KINDS, "whole"), [1] * len(culls))
    if not sums:
        return None
    whole = sums.pop("whole", None)
    if whole is not None and (len(sums) < len(KINDS) or whole > sum(sums.values())):
        sums["total"] = whole
    # Ages and milk need not be known for every animal, so whatever is known is passed on.
    for status in ("milk_hinds", "yeld_hinds") if "hinds" in sums else ():
        sums[status] = sum(getattr(cull, status) or 0 for cull in culls) or None
    sums["ages"] = {
        kind: sum((Counter(getattr(cull.ages, kind)) for cull in culls), Counter())
        for kind in KINDS[:2]
        if kind in sums
    }
    return Cull(year=culls[0].year, complete=all(cull.complete for cull in culls), **sums)
