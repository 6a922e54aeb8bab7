"""The projection and the filter in plain vectorised numpy, to be raced against.

They do less than the real ones (no restless years, shocks, incomers, warnings or backtest), which
can only flatter them.
"""

import numpy as np

from simcore.calibration.filter import PARTICLES
from simcore.calibration.resampling import effective_sample_size, normalised, systematic
from simcore.calibration.state_space import HerdModel, shrinkage
from simcore.observations.base import HerdYear, Setting
from tests import plain

CHANCES = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975]


def summarised(numbers):
    """The median hinds, after all the work of a summary. `numbers` is simulations × groups."""
    return (numbers.mean(axis=0), numbers.std(axis=0), np.quantile(numbers, CHANCES, axis=0))[2][
        3, 1
    ]


def year(model, herd, values, shoot, rng):
    size = len(herd)
    winter = values["winter_spread"] * rng.standard_normal(size)
    area = model.area_km2 / values["ground"]
    herd, shot = plain.step(
        herd, values, area, shoot, rng, winter[:, None], values["last_winter"][:, None]
    )
    values["last_winter"] = winter
    stags = model.classes.named("stags")
    stag, hind = (
        np.exp(rng.normal(values[f"{sex}_net_movement"], values[f"{sex}_movement"]))[:, None]
        for sex in ("stag", "hind")
    )
    return np.floor(herd * np.where(stags, stag, hind) + rng.random(herd.shape)), shot


def project(plan, start):
    model, rng = start.model, np.random.default_rng(0)
    groups = np.array(list(model.groups.values()), dtype=float).T
    rates = sum(rule.rate * model.classes.select(rule.of, rule.age_range) for rule in plan.cull)
    herd, values = start.herd.T.copy(), {name: row.copy() for name, row in start.values.items()}
    hinds = [summarised(herd @ groups)]
    for _ in range(plan.years):
        herd, shot = year(model, herd, values, lambda summer: summer * rates, rng)
        values["stag_net_movement"] *= 0.8
        summarised(shot @ groups)
        hinds.append(summarised(herd @ groups))
    return hinds


def calibrate(model, records):
    process = HerdModel(model, records, records.springs, Setting(), PARTICLES, 0, lambda _: None)
    start, rng = process.start()[0].herds, np.random.default_rng(0)
    free = [each for each in process.priors.values() if each.spread]
    herd, values, size = start.herd.T.copy(), dict(start.values), len(start)
    groups, kinds = np.array(list(model.groups.values()), dtype=float).T, model.classes.kinds
    history = [herd @ groups]
    for spring in records.springs[1:]:
        cull = np.array(records.cull_in[spring - 1].by_kind)

        def shoot(summer, cull=cull):
            return summer * ((cull / (summer @ kinds.T).clip(1)).clip(0, 1) @ kinds)

        herd, _ = year(model, herd, values, shoot, rng)
        values["ground"] = values["ground"] * rng.lognormal(0, 0.06, size)
        history.append(numbers := herd @ groups)
        summarised(numbers)
        summarised(numbers * np.exp(values["count_cv"][:, None] * rng.standard_t(5, numbers.shape)))
        if count := records.count_in.get(spring):
            weights = normalised(count.log_likelihood(HerdYear(numbers.T[:3]), values))
            parents, h = systematic(weights, rng), shrinkage(effective_sample_size(weights) / size)
            points = np.array([each.to_scale(values[each.name]) for each in free]).T
            mean, covariance = weights @ points, np.cov(points.T, aweights=weights)
            noise = rng.multivariate_normal(0 * mean, (1 - h * h) * covariance, size)
            moved = mean + h * (points[parents] - mean) + noise
            values = {name: row[parents] for name, row in values.items()}
            for each, row in zip(free, moved.T, strict=True):
                values[each.name] = abs(row) if each.slope else each.from_scale(row)
            herd, history = herd[parents], [numbers[parents] for numbers in history]
    return [summarised(numbers) for numbers in history]
