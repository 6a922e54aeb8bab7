"""Stepping simulations through a recorded season."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, tally
from simcore.base.parameters import Parameter
from simcore.base.threads import chunks, in_parallel
from simcore.classes import KINDS, Classes
from simcore.culling import NUMBER, RATE, Order, Orders
from simcore.draws import generator_for, stream_for
from simcore.engine.balance import SHOT
from simcore.engine.ensemble import Ensemble
from simcore.engine.year import Past, advance
from simcore.models import check_learns
from simcore.models.base import Season
from simcore.models.environment import LOSSES
from simcore.observations.base import HerdYear
from simcore.observations.losses import Losses
from simcore.records import Cull, Records

# An unknown cull is drawn around this many of the latest known ones, with this log spread.
_RECENT = 3
# A piece of this many classes × simulations stays in a core's own cache.
_NUMBERS_A_PIECE = 80_000
_UNKNOWN_SPREAD = 0.35
UNRECORDED_CULL = Parameter(
    "unrecorded_cull", "Share shot in a season, before any cull was recorded", 0.07, 1.0, "logit"
)


class Replayed(NamedTuple):
    after: Ensemble
    short: Floats  # recorded as shot, and not there to be shot
    year: HerdYear
    flows: Floats  # those of a balance, for each simulation


def replay(before: Ensemble, records: Records, seed: int, spring: Floats | None = None) -> Replayed:
    """`spring` has the stags, hinds and calves, if the herd is to supply only their ages."""
    classes, size = before.model.classes, len(before)
    orders = _season_orders(before, records, generator_for(seed, "unknown cull", before.year))
    stream = stream_for(seed, "past", before.year)
    losses = [o for o in records.observations if isinstance(o, Losses) and o.year == before.year]
    herd, (winter, short) = np.empty_like(before.herd), np.empty((2, size))
    (summer, died, lost), flows = np.empty((3, 3, size)), np.empty((4, 3, size))

    def run(at: slice) -> None:
        part, past = before.part(at), None if spring is None else Past(spring[:, at].copy(), losses)
        bag = advance(part, orders, stream._replace(first=at.start), past=past)
        herd[:, at], short[at], winter[at] = part.herd, bag.short, part.values["last_winter"]
        summer[:, at], flows[..., at] = bag.present, bag.flows
        died[:, at], lost[:, at] = bag.died, bag.lost

    in_parallel(run, chunks(size, _NUMBERS_A_PIECE // len(classes)))
    values = before.values | {"last_winter": winter}
    if losses:  # A season without such a record, and the future, lose the recent share.
        first = not any(
            isinstance(o, Losses) and o.year < before.year for o in records.observations
        )
        for name, share in zip(LOSSES, (lost / summer.clip(1)).clip(0, 1), strict=True):
            values[name] = share if first else (values[name] + share) / 2
    spring = before.totals[:3] if spring is None else spring
    young = tally(np.array([classes.of_age(sex, 0) for sex in ("males", "females")]), before.herd)
    yearlings = spring[2] * (young + 0.5) / (young + 0.5).sum(axis=0)
    after = replace(before, year=before.year + 1, herd=herd, values=values)
    year, cull = (
        HerdYear(spring, summer, flows[SHOT], died.clip(0), yearlings),
        records.cull_in.get(before.year),
    )
    if cull and "pregnant_hinds" in cull.sorts:
        year = year._replace(next_calving=_calving(after))
    return Replayed(after, short, year, flows)


def _calving(herds: Ensemble) -> Floats:
    season = Season.ordinary(len(herds))._replace(
        ground=herds.values["ground"], last_winter=herds.values["last_winter"]
    )
    young = herds.herd * check_learns(herds.model).chances(herds.herd, herds.values, season).calving
    return np.asarray(young.sum(axis=0) / herds.totals[1].clip(1))


def usual_cull(records: Records, year: int, herd: Floats) -> list[float | None]:
    """Each kind's mean in the latest whole seasons up to `year`. `herd` shares out any total."""
    earlier = [c for season, c in records.cull_in.items() if season <= year and c.complete]
    known = ([n for c in earlier if (n := _number_of(k, c, herd)) is not None] for k in KINDS)
    return [float(np.mean(each[-_RECENT:])) if each else None for each in known]


def unknown_kinds(cull: Cull | None) -> list[str]:
    """The kinds whose cull is not given, even as part of a total."""
    if cull is None or not cull.complete:
        return list(KINDS)
    return [] if cull.whole is not None else [k for k in KINDS if getattr(cull, k) is None]


def _season_orders(before: Ensemble, records: Records, rng: np.random.Generator) -> Orders:
    classes, size = before.model.classes, len(before)
    cull = records.cull_in.get(before.year)
    orders = _recorded(classes, cull) if cull else []
    if unknown := unknown_kinds(cull):
        effort = rng.lognormal(-(_UNKNOWN_SPREAD**2) / 2, _UNKNOWN_SPREAD, size)
        rate = (before.values.get(UNRECORDED_CULL.name, UNRECORDED_CULL.centre) * effort).clip(0, 1)
        herd = classes.kinds @ before.herd.sum(axis=1) + 1
        for kind, usual in zip(KINDS, usual_cull(records, before.year - 1, herd), strict=True):
            if kind in unknown:
                how, amount = (RATE, rate) if usual is None else (NUMBER, usual * effort)
                orders.append(Order(classes.named(kind), how, amount, binding=False))
    return Orders.of(classes, orders)


def _number_of(kind: str, cull: Cull, herd: Floats) -> float | None:
    """How many of `kind` were shot, taking what was not classified in the herd's proportions."""
    if (number := getattr(cull, kind)) is not None or cull.whole is None:
        return number  # type: ignore[no-any-return]
    blank = [number is None for number in cull.by_kind]
    return float((cull.whole - cull.classified) * herd[KINDS.index(kind)] / herd[blank].sum())


def _recorded(classes: Classes, cull: Cull) -> list[Order]:
    """The most particular first. Ageing is rough, so other ages make up one that runs out."""
    orders = []
    for kind, ages in cull.ages:
        by_class: dict[int, int] = {}
        for age, number in ages.items():
            by_class[min(age, classes.oldest)] = by_class.get(min(age, classes.oldest), 0) + number
        orders += [
            Order(classes.named(kind) & (classes.ages == age), NUMBER, number, binding=False)
            for age, number in sorted(by_class.items())
        ]
    for status in ("milk_hinds", "yeld_hinds"):
        if (number := getattr(cull, status)) and classes.named(status).any():
            # The cap stops this from adding to the aged hinds until there are more than were shot.
            unaged = (cull.hinds or 0) - sum(cull.ages.hinds.values())
            room = unaged * number // max(cull.hinds or 0, 1)
            orders.append(Order(classes.named(status), NUMBER, number, room, binding=False))
    orders += [
        Order(rows, NUMBER, number)
        for rows, number in zip(classes.kinds, cull.by_kind, strict=True)
        if number is not None
    ]
    if cull.whole is not None and cull.whole > cull.classified:
        if blank := [k for k, number in enumerate(cull.by_kind) if number is None]:
            rest = classes.kinds[blank].sum(axis=0) > 0
            orders.append(Order(rest, NUMBER, cull.whole - cull.classified))
        else:
            orders.append(Order(classes.named("all"), NUMBER, cull.whole, binding=False))
    return orders
