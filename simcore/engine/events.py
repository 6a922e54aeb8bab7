"""A plan's events, gathered by season, and what an outbreak does to any herd."""

import math
from dataclasses import dataclass, field

import numpy as np

from simcore.draws import Stream, branch, uniform
from simcore.engine.ensemble import Ensemble
from simcore.models.life import some_of
from simcore.plans import Change, Fertility, Imports, Outbreaks, Plan, SevereWinter

# Of a class that holds every age from its own up, this share is taken to have been in it last year.
_STAYING = 0.85


@dataclass(frozen=True)
class SeasonEvents:
    """All that a plan says of one season, besides the cull."""

    year: int = 0
    severe: SevereWinter | None = None
    outbreaks: Outbreaks | None = None
    fertility: float = 1.0
    imported: tuple[int, int] = (0, 0)  # stags and hinds
    changes: dict[str, float] = field(default_factory=dict)


NOTHING = SeasonEvents()


def events_in(plan: Plan, year: int) -> SeasonEvents:
    """Factors on fertility multiply, imports add up, and a later change replaces an earlier."""
    events = [event for event in plan.events if event.applies_in(year)]
    imports = [event for event in events if isinstance(event, Imports)]
    changes = sorted((e for e in events if isinstance(e, Change)), key=lambda change: change.year)
    return SeasonEvents(
        year,
        next((event for event in events if isinstance(event, SevereWinter)), None),
        next((event for event in events if isinstance(event, Outbreaks)), None),
        math.prod((event.factor for event in events if isinstance(event, Fertility)), start=1.0),
        (sum(each.stags for each in imports), sum(each.hinds for each in imports)),
        {name: float(value) for each in changes for name, value in each.parameters.items()},
    )


def strike(part: Ensemble, outbreaks: Outbreaks, year: int, stream: Stream) -> None:
    """Perhaps an outbreak. Only those born since the last one can die of it."""
    classes = part.model.classes
    deaths = part.model.outbreak_deaths
    if outbreaks.mortality is not None:
        deaths = np.full(len(classes), outbreaks.mortality)
    lived = (classes.ages - classes.youngest)[:, None]
    if not stream.random:
        part.herd[:] *= 1 - outbreaks.chance * deaths[:, None] * (1 - outbreaks.chance) ** lived
        return

    struck = uniform(branch(stream, 0), len(part)) < outbreaks.chance
    last = part.values.get("last_outbreak", np.full(len(part), -np.inf))
    part.values["last_outbreak"] = np.where(struck, year, last)
    cohorts = (year - last[struck] - lived).clip(0)
    open_ended = classes.open_ended & (classes.ages == classes.oldest)[:, None]
    at_risk = np.where(open_ended, 1 - _STAYING**cohorts, cohorts.clip(max=1))
    # Those struck are drawn for as a run of their own, so each part needs a stream of its own.
    substream = branch(stream, 1 + stream.first)._replace(first=0)
    part.herd[:, struck] -= some_of(part.herd[:, struck], deaths[:, None] * at_risk, substream)
