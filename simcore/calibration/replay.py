"""Stepping simulations through a recorded season."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, chunks, in_parallel
from simcore.base.parameters import Parameter
from simcore.classes import KINDS, Classes
from simcore.culling import NUMBER, RATE, Order, Orders
from simcore.draws import generator_for, stream_for
from simcore.engine.ensemble import Ensemble
from simcore.engine.year import advance
from simcore.records import Cull, Records

# An unknown cull is drawn around this many of the latest known ones, with this log spread.
_RECENT = 3
_UNKNOWN_SPREAD = 0.35
UNRECORDED_CULL = Parameter(
    "unrecorded_cull", "Share shot in a season, before any cull was recorded", 0.07, 1.0, "logit"
)


class Replayed(NamedTuple):
    after: Ensemble
    short: Floats  # recorded as shot, and not there to be shot
    summer: Floats  # stags, hinds and calves × simulations, before the cull


def replay(before: Ensemble, records: Records, seed: int, upheaval_chance: float = 0.0) -> Replayed:
    orders = _season_orders(before, records, generator_for(seed, "unknown cull", before.year))
    stream = stream_for(seed, "past", before.year)
    herd = np.empty_like(before.herd)
    winter = np.empty(len(before))
    short, summer = np.empty(len(before)), np.empty((3, len(before)))

    def run(which: slice) -> None:
        part = before.part(which)
        bag = advance(
            part, orders, stream._replace(first=which.start), upheaval_chance=upheaval_chance
        )
        herd[:, which], short[which], summer[:, which] = part.herd, bag.short, bag.present
        winter[which] = part.values["last_winter"]

    in_parallel(run, chunks(len(before)))
    values = before.values | {"last_winter": winter}
    return Replayed(replace(before, year=before.year + 1, herd=herd, values=values), short, summer)


def unknown_kinds(cull: Cull | None) -> list[str]:
    """The kinds whose cull is not given, even as part of a total."""
    if cull is None:
        return list(KINDS)
    return [] if cull.whole is not None else [k for k in KINDS if getattr(cull, k) is None]


def _season_orders(before: Ensemble, records: Records, rng: np.random.Generator) -> Orders:
    classes, size = before.model.classes, len(before)
    cull = records.cull_in.get(before.year)
    orders = _recorded(classes, cull) if cull else []
    if unknown := unknown_kinds(cull):
        earlier = [c for year, c in records.cull_in.items() if year < before.year]
        effort = rng.lognormal(-(_UNKNOWN_SPREAD**2) / 2, _UNKNOWN_SPREAD, size)
        rate = (before.values.get(UNRECORDED_CULL.name, UNRECORDED_CULL.centre) * effort).clip(0, 1)
        herd = classes.kinds @ before.herd.sum(axis=1) + 1
        for kind in unknown:
            known = [n for c in earlier if (n := _number_of(kind, c, herd)) is not None]
            usual = np.mean(known[-_RECENT:]) * effort if known else rate
            orders.append(
                Order(classes.named(kind), NUMBER if known else RATE, usual, binding=False)
            )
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
