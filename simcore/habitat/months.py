"""The grazing year, compiled. Everything is to the hectare, so the size of the ground drops out.

Each step keeps order. More mouths leave less of every crop, and less crop or less heath means
harder grazing of what is left and less for each mouth. So more animals can never give more heather
or heavier deer, whatever the coefficients. Any change here must keep that so.
"""

import math
from typing import NamedTuple

import numpy as np

from simcore.base.kernels import Floats, kernel
from simcore.habitat.seasons import Seasons

KINDS = 6
GRASSES, HEATHS, COARSE_GRASSES = slice(0, 3), slice(3, 5), slice(1, 3)
# Dry heath is this many rows after mat grass, and wet heath after purple moor grass.
_TO_ITS_HEATH = 2
_SEPTEMBER = 5


class Sward(NamedTuple):
    """Kinds × simulations."""

    cover: Floats  # the share of the ground
    vigour: Floats  # growth, as a multiple of the usual
    liking: Floats  # at most 1


class Flows(NamedTuple):
    """One month's. Dry matter is kinds × simulations, in kg to a hectare of that kind."""

    grown: Floats
    eaten: Floats
    spoiled: Floats
    died: Floats
    fill: Floats  # the share of its appetite that each grazer found
    spent_mj: Floats  # by a stag and by a hind


@kernel
def year(
    sward: Sward, deer: Floats, live_kg: Floats, seasons: Seasons, flows: Flows
) -> tuple[Floats, Floats]:
    """April to March. Gives the share of each kind's growth that was taken, and autumn weights."""
    size = deer.shape[1]
    crop, use = np.zeros((KINDS, size)), np.zeros((KINDS, size))
    autumn_kg, usual_kg = np.zeros((2, size)), np.zeros(KINDS)
    for now in range(12):
        month(now, crop, sward, deer, live_kg, seasons, flows)
        for kind in range(KINDS):
            usual_kg[kind] += seasons.growth_kg[now, kind]
            for i in range(size):
                use[kind, i] += flows.eaten[kind, i] + flows.spoiled[kind, i]
        if now == _SEPTEMBER:
            for sex in range(2):
                for i in range(size):
                    autumn_kg[sex, i] = live_kg[sex, i]
    for kind in range(KINDS):
        usual = max(usual_kg[kind], 1e-300)
        for i in range(size):
            use[kind, i] /= usual * sward.vigour[kind, i]
    return use, autumn_kg


def no_flows(size: int) -> Flows:
    grown, eaten, spoiled, died = np.zeros((4, KINDS, size))
    return Flows(grown, eaten, spoiled, died, np.zeros(size), np.zeros((2, size)))


@kernel
def month(
    now: int,
    crop: Floats,
    sward: Sward,
    deer: Floats,
    live_kg: Floats,
    seasons: Seasons,
    flows: Flows,
) -> None:
    """Move `crop` and `live_kg` on, and write in `flows` how."""
    _grow(now, crop, sward, seasons, flows)
    _graze(now, crop, sward, deer, seasons, flows)
    _die_back(now, crop, seasons, flows)
    _fatten(now, live_kg, seasons, flows)


@kernel
def _grow(now: int, crop: Floats, sward: Sward, seasons: Seasons, flows: Flows) -> None:
    for kind in range(KINDS):
        usual, grown = seasons.growth_kg[now, kind], flows.grown[kind]
        for i in range(len(grown)):
            grown[i] = usual * sward.vigour[kind, i]
            crop[kind, i] += grown[i]


@kernel
def _graze(
    now: int, crop: Floats, sward: Sward, deer: Floats, seasons: Seasons, flows: Flows
) -> None:
    """With Q sought and F on offer, grazers take Q / (F + Q + K) of what each kind offers.

    That is less than all of it however many they are, and fills F / (F + Q + K) of each appetite.
    """
    size = deer.shape[1]
    offered, edible = np.empty((KINDS, size)), np.empty((KINDS, size))
    for kind in range(KINDS):
        digestibility = seasons.digestibility[now, kind]
        for i in range(size):
            offered[kind, i] = edible[kind, i] = (
                digestibility * sward.liking[kind, i] * crop[kind, i]
            )
    # Coarse grass feeds no more than the heath that it replaces, or overgrazing would pay.
    for grass in range(1, 1 + _TO_ITS_HEATH):
        heath = grass + _TO_ITS_HEATH
        worth = seasons.energy_mj[now, heath] / seasons.energy_mj[now, grass]
        for i in range(size):
            edible[grass, i] = min(offered[grass, i], worth * offered[heath, i])

    food, pressure = np.zeros(size), np.empty(size)
    for kind in range(KINDS):
        energy = seasons.energy_mj[now, kind]
        for i in range(size):
            food[i] += sward.cover[kind, i] * edible[kind, i] * energy
    stock = seasons.stock_mj[now].sum()
    stag, hind, calf = seasons.appetite_mj[now]
    for i in range(size):
        sought = stock + stag * deer[0, i] + hind * deer[1, i] + calf * deer[2, i]
        share = 1 / (food[i] + sought + seasons.half_fill_mj)
        pressure[i], flows.fill[i] = sought * share, food[i] * share
    for kind in range(KINDS):
        eaten, spoiled = flows.eaten[kind], flows.spoiled[kind]
        for i in range(size):
            eaten[i] = pressure[i] * edible[kind, i]
        for i in range(size):
            spoiled[i] = pressure[i] * (offered[kind, i] - edible[kind, i])
        for i in range(size):
            crop[kind, i] -= pressure[i] * offered[kind, i]


@kernel
def _die_back(now: int, crop: Floats, seasons: Seasons, flows: Flows) -> None:
    for kind in range(KINDS):
        rate, died = seasons.die_back[now, kind], flows.died[kind]
        for i in range(len(died)):
            died[i] = rate * crop[kind, i]
            crop[kind, i] -= died[i]


@kernel
def _fatten(now: int, live_kg: Floats, seasons: Seasons, flows: Flows) -> None:
    """Spending is charged on the weight at the month's end, which therefore stays above zero."""
    for sex in range(2):
        appetite, feed = seasons.appetite_mj[now, sex], seasons.feed_mj[now, sex]
        spending, body, spent = seasons.spending_mj[now, sex], seasons.body_mj, flows.spent_mj[sex]
        for i in range(len(spent)):
            per_kg = spending / math.sqrt(math.sqrt(live_kg[sex, i] + 1e-9))
            eaten = appetite * flows.fill[i] + feed
            live_kg[sex, i] = (body * live_kg[sex, i] + eaten) / (body + per_kg)
            spent[i] = per_kg * live_kg[sex, i]
