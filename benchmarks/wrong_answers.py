"""Ordinary records that invite a wrong answer. Run as `python -m benchmarks.wrong_answers`."""

import numpy as np

from benchmarks.accuracy import holds, totals
from benchmarks.report import Scorecard, each_of, options, records_in
from simcore import Setup, build, calibrate
from simcore.decisions.tracking import steady


def fit(name, seed=0, change=lambda records: records, **setup):
    records = change(records_in(f"wrong-answers/{name}"))
    return calibrate(build(Setup(**setup)), records, options(seed=seed))


def says(fitted, *codes):
    return any(warning.code in codes for warning in fitted.calibration.warnings)


def after_the_crash(seed):
    fitted = fit("crash.csv", seed, model="general", preset="reindeer").calibration
    return [fitted.years[-1].estimate[group].p50 for group in ("total", "hinds")]


def said_to_be_hinds(records):
    counts = [c.model_copy(update={"unclassified_are": "hinds_and_calves"}) for c in records.counts]
    return records.model_copy(update={"counts": tuple(counts)})


def main():
    card = Scorecard()
    mixed = fit("mixed-methods.json", area_km2=45).calibration
    card.add("Mixed methods: deer", mixed.years[-1].estimate["total"].p50, low=570, form=".0f")

    truth = {"stags": 600, "hinds": 1000, "calves": 380}
    unsure, told = (
        fit("unclassified-hinds.csv", change=change, area_km2=200)
        for change in (lambda records: records, said_to_be_hinds)
    )
    held = sum(holds(unsure.calibration.years[-1].estimate[k], n) for k, n in truth.items())
    card.add(
        "Unclassified hinds: classes held, and a note",
        held + says(unsure, "unclassified"),
        low=4,
        form=".0f",
    )
    worst = max(abs(told.calibration.years[-1].estimate[k].p50 / n - 1) for k, n in truth.items())
    card.add("  worst class, once it is said what they are", worst, high=0.1, form=".1%")

    herds, hinds = np.array(each_of(after_the_crash, range(20))).T
    card.add(
        "Crash: furthest from 770 in 20 seeds", abs(herds / 770 - 1).max(), high=0.2, form=".1%"
    )
    card.add("  most hinds over fewest", hinds.max() / hinds.min(), high=1.2)

    trials = totals(fit("slow-decline.csv", model="general", preset="moose").calibration)[4:]
    over = max(trial.forecast.p50 / trial.counted - 1 for trial in trials)
    card.add("Slow decline: highest forecast from the fifth on", over, high=0.15, form=".1%")

    for name, setup, low, high in (
        ("steady-under-heavy-cull", {"area_km2": 100}, 0.85 * 128, 1.15 * 128),
        (
            "culls-before-the-count",
            {"model": "general", "preset": "fallow", "area_km2": 12},
            12,
            None,
        ),
        ("incomers", {"area_km2": 30}, 0.7 * 55, 1.3 * 55),
    ):
        fitted = fit(f"{name}.csv", **setup)
        card.add(
            f"{name}: steady hind cull", steady(fitted.ensemble, 0).cull.hinds, low, high, ".0f"
        )
        reasons = ("missed_or_incoming", "counts_are_an_index", "count_too_small")
        card.add("  and says why", says(fitted, *reasons), low=1, form=".0f")
    card.close()


if __name__ == "__main__":
    main()
