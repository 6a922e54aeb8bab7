"""What managers write down about a true herd: three ways of keeping records."""

import numpy as np

from simcore import Count, Records
from simcore.classes import KINDS


def by_kind(numbers):
    return dict(zip(KINDS, np.round(numbers).astype(int).tolist(), strict=True))


class Tidy:
    """A count of the whole herd every second year."""

    best_method = None

    def __init__(self, rng, first):
        self.rng, self.first = rng, first
        self.counts, self.culls, self.observations = [], [], []

    @property
    def records(self):
        return Records(counts=self.counts, culls=self.culls, observations=self.observations)

    def count(self, herd, year, seen, cv, method=None, calves_as_hinds=0.0):
        stags, hinds, calves = seen * herd.numbers
        found = np.array([stags, hinds + calves_as_hinds * calves, (1 - calves_as_hinds) * calves])
        error = self.rng.normal(0, 0.7 * cv) + self.rng.normal(0, 0.7 * cv * np.array([1, 1, 1.5]))
        self.counts.append(Count(year=year, method=method, **by_kind(found * np.exp(error))))

    def in_spring(self, herd, year):
        if year % 2 == 0:
            self.count(herd, year, 1, 0.1)

    def after_the_season(self, herd, cull):
        self.culls.append(cull)


class Hill(Tidy):
    """A helicopter every three to five years, foot counts in most others, a sample and the dead."""

    best_method = "helicopter"

    def __init__(self, rng, first):
        super().__init__(rng, first)
        self.flown, self.from_the_air = first + rng.integers(3), rng.uniform(0.9, 1)
        self.on_foot, self.found = rng.uniform(0.6, 0.85), rng.uniform(0.15, 0.5)

    def in_spring(self, herd, year):
        walked, sampled, gap = (
            self.rng.random() < 0.8,
            self.rng.random() < 0.8,
            self.rng.integers(3, 6),
        )
        if year == self.flown:
            self.flown += gap
            self.count(herd, year, self.from_the_air, 0.06, "helicopter")
        elif walked:
            self.count(herd, year, self.on_foot, 0.13, "foot", calves_as_hinds=0.1)
        _, hinds, calves = herd.numbers
        share = calves / max(hinds + calves, 1) * np.exp(self.rng.normal(0, 0.1))
        young = round(120 * min(share, 1) + 5 * self.rng.normal())
        if sampled and 0 <= young < 120:
            sample = {"kind": "sample", "timing": "spring", "hinds": 120 - young, "calves": young}
            self.observations.append(sample | {"year": year})

    def after_the_season(self, herd, cull):
        super().after_the_season(herd, cull)
        dead = herd.died * self.found * np.exp(self.rng.normal(0, 0.3, 3))
        self.observations.append({"kind": "deaths", "year": cull.year, **by_kind(dead)})


class Woodland(Tidy):
    """Deer seen on outings, an aged cull, and a drone count about once in eight years."""

    best_method = "drone"

    def __init__(self, rng, first):
        super().__init__(rng, first)
        self.flown, self.seen = first + rng.integers(2, 10), rng.uniform(0.65, 0.95)
        self.an_hour = rng.uniform(0.002, 0.006) * np.exp(rng.normal(0, 0.15, 3))

    def in_spring(self, herd, year):
        if year == self.flown:
            self.flown += self.rng.integers(6, 11)
            self.count(herd, year, self.seen, 0.14, "drone")

    def after_the_season(self, herd, cull):
        ages = {
            kind: {age: int(n) for age, n in enumerate(shot, 1) if n}
            for kind, shot in zip(KINDS, herd.ages_shot, strict=False)
        }
        self.culls.append(type(cull)(**cull.model_dump() | {"ages": ages}))
        hours = int(self.rng.integers(80, 200))
        expected = hours * self.an_hour * herd.autumn * np.exp(self.rng.normal(0, 0.15))
        seen = (expected + np.sqrt(expected) * self.rng.normal(size=3)).clip(0)
        index = {"kind": "index", "timing": "autumn", "year": cull.year, "effort": hours}
        self.observations.append(index | by_kind(seen))
