"""Made-up herds with a known truth."""

from datetime import date

import numpy as np

from simcore import Count, Cull, Records
from simcore.records.log import Carcass


class TrueHerd:
    """A herd that follows none of Hindsight's own models or priors.

    It has ages 0 to 15 of each sex, a ceiling on the hinds, and winters that are sometimes bad.
    """

    def __init__(self, rng, size, ceiling, wander, unrecorded=0.0):
        self.rng, self.ceiling, self.wander = rng, ceiling, wander
        self.calving, self.mortality = rng.uniform(0.55, 0.8), rng.uniform(0.015, 0.045)
        shares = np.exp(-0.17 * np.arange(16))
        shares /= shares.sum()
        self.females = rng.multinomial(int(0.58 * size), shares)
        self.males = rng.multinomial(int(0.42 * size), shares)
        self.last_winter, self.unrecorded = 0.0, unrecorded
        # Counts, winters and movement draw on this, so they are the same however it is shot.
        self.fortune = np.random.default_rng(rng.integers(2**63))

    @property
    def numbers(self):
        return np.array(
            [self.males[1:].sum(), self.females[1:].sum(), self.females[0] + self.males[0]]
        )

    def count(self, year, cv):
        error = self.fortune.normal(0, cv / 2) + self.fortune.normal(
            0, cv * np.array([0.9, 0.9, 1.4])
        )
        stags, hinds, calves = (self.numbers * np.exp(error)).round().astype(int).tolist()
        return Count(year=year, stags=stags, hinds=hinds, calves=calves)

    def live(self, year, wanted=(0, 0, 0), stag_loss=0.0):
        """A year, shooting as many of `wanted` as there are. Returns the cull."""
        rng, crowding = self.rng, (self.numbers[1] / self.ceiling) ** 3
        fertile = np.array([0, 0.3, 0.85, *[1] * 9, 0.8, 0.7, 0.6, 0.5])
        chance = self.calving * fertile * np.exp(-0.1 * self.last_winter) / (1 + 0.5 * crowding)
        born = rng.binomial(self.females, chance.clip(0, 1)).sum()
        sons = rng.binomial(born, 0.51)
        self.females = np.append(born - sons, self.females[:-1])
        self.males = np.append(sons, self.males[:-1])

        calves = np.array([self.females[0], self.males[0]])
        stags, hinds, young = (
            rng.multivariate_hypergeometric(there, min(int(number), there.sum()))
            for there, number in zip(
                (self.males[1:], self.females[1:], calves), wanted, strict=True
            )
        )
        self.females -= np.append(young[0], hinds)
        self.males -= np.append(young[1], stags)
        self.ages_shot, self.autumn = (
            (stags, hinds),
            self.numbers + np.array([stags.sum(), hinds.sum(), young.sum()]) / 2,
        )
        if self.unrecorded:
            lost = (
                self.unrecorded
                * (stags.sum() + hinds.sum() + young.sum())
                / (self.numbers.sum() + 1)
            )
            self.females, self.males = (
                rng.binomial(n, max(1 - lost, 0)) for n in (self.females, self.males)
            )
        self.died = np.zeros(3, dtype=int)

        self.last_winter = winter = self.fortune.normal(0, 0.35) + (self.fortune.random() < 0.08)
        ageing = 1 + np.exp(0.6 * (np.arange(16) - 9))
        deaths = self.mortality * ageing * (1 + 0.7 * crowding)
        deaths[0] = 0.08 + 0.25 * crowding
        for sex, frailty, loss, wander in (("females", 1, 0, 1), ("males", 1.3, stag_loss, 2)):
            alive = rng.binomial(getattr(self, sex), np.exp(-frailty * deaths * np.exp(winter)))
            dead = getattr(self, sex) - alive
            self.died[[int(sex == "females"), 2]] += dead[1:].sum(), dead[0]
            flow = self.fortune.normal(-loss, wander * self.wander)
            moved = rng.binomial(alive[1:], min(abs(flow), 1))
            setattr(self, sex, alive + np.append(0, moved if flow > 0 else -moved))
        return Cull(
            year=year, stags=int(stags.sum()), hinds=int(hinds.sum()), calves=int(young.sum())
        )


def carcasses(number, seasons):
    """Spread evenly over the Novembers of these seasons."""
    return [
        Carcass(
            date=date(seasons[at % len(seasons)], 11, 1 + at % 28),
            animal=("stag", "hind", "calf")[at // len(seasons) % 3],
        )
        for at in range(number)
    ]


def dense_open_herd(seed, years=50, first=1970):
    """About 300 unshot deer on 12 km², whose stags drift away. Returns records and the truth."""
    rng = np.random.default_rng(seed)
    herd = TrueHerd(rng, size=300, ceiling=135, wander=0.03)
    for year in range(first - 15, first):
        herd.live(year)
    counts, culls, truth = [], [], []
    for t, year in enumerate(range(first, first + years)):
        counts.append(herd.count(year, cv=0.07))
        truth.append(herd.numbers)
        herd.ceiling *= 1.003
        culls.append(herd.live(year, stag_loss=0.12 * min(1, t / 35)))
    return Records(counts=counts, culls=culls[:-1]), np.array(truth)
