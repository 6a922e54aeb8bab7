"""Plans that follow one another, as one plan."""

from collections.abc import Sequence
from typing import Any

from simcore.base.limits import MAX_RULES
from simcore.errors import InputError
from simcore.plans import Change, Plan


def joined(plans: Sequence[Plan], year: int) -> Plan:
    """The first starts in `year`. Each one's rules and events keep to its own seasons."""
    if len(plans) == 1:
        return plans[0]
    parts: dict[str, list[Any]] = {"cull": [], "events": []}
    for plan in plans:
        first, year = year, year + plan.years
        if plan.parameters:
            parts["events"].append(Change(kind="change", year=first, parameters=plan.parameters))
        for name, kept in parts.items():
            for part in getattr(plan, name):
                if seasons := [each for each in range(first, year) if part.applies_in(each)]:
                    span = {"years": (seasons[0], seasons[-1])}
                    when = span if hasattr(part, "years") else {"year": seasons[0]}
                    kept.append(part.model_copy(update=when))
    if max(map(len, parts.values())) > MAX_RULES:
        raise InputError(f"With the plans before it, it has over {MAX_RULES:,} rules")
    return Plan(
        name=plans[-1].name,
        years=sum(plan.years for plan in plans),
        habitat=any(plan.needs_habitat for plan in plans) or None,
        cull=tuple(parts["cull"]),
        events=tuple(parts["events"]),
    )
