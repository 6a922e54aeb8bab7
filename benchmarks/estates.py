"""Estates with the records that real ones keep. Run as `python -m benchmarks.estates [part ...]`.

"Miss" is the mean absolute log error of the last spring's hinds.
"""

import csv
import sys

import numpy as np

from benchmarks.accuracy import holds
from benchmarks.report import DATA, Scorecard, each_of, fastest, most_allocated, options, records_in
from simcore import Records, Setup, build, calibrate
from simcore.classes import KINDS

MOST_MISS = {"hill": 0.08, "wood": 0.17, "blind": 0.30}


def scored(truth):
    setup = Setup(model=truth["model"], preset=truth["preset"] or None, area_km2=truth["area_km2"])
    fit = calibrate(build(setup), records_in(f"estates/{truth['file']}"), options()).calibration
    estimate = fit.years[-1].estimate
    error = np.log(estimate["hinds"].p50 / int(truth["hinds"]))
    odd = any(w.code.endswith(("odds", "unexpected", "disagree", "fit")) for w in fit.warnings)
    return error, odd, bool(fit.withheld), *(holds(estimate[k], int(truth[k])) for k in KINDS)


def estates(card, sort):
    truths = csv.DictReader((DATA / "estates/truth.csv").read_text().splitlines())
    rows = each_of(scored, [truth for truth in truths if truth["file"].startswith(sort)])
    error, odd, withheld, stags, hinds, calves = np.array(rows).T
    card.add(
        f"{len(rows)} {sort} estates: miss", abs(error).mean(), high=MOST_MISS.get(sort), form=".1%"
    )
    card.add("  90% ranges that hold the hinds", hinds.mean(), 0.8, 0.97, ".0%")
    for what, found in (
        ("mean log error", error),
        ("ranges that hold the stags", stags),
        ("ranges that hold the calves", calves),
        ("with a record called odd", odd),
        ("with advice withheld", withheld),
    ):
        card.add(f"  {what}", found.mean(), form=".0%")


def cost(card, _):
    """A hill estate's twelve years, with an index, losses and an aged cull added to each."""
    kept = records_in("estates/hill-01.json").model_dump()
    alone = Records(counts=kept["counts"], culls=kept["culls"])
    more = [
        observation | {"year": cull["year"]}
        for cull in kept["culls"]
        for observation in (
            {"kind": "index", "effort": 100, "stags": 70, "hinds": 90, "calves": 35},
            {"kind": "losses", "total": 4},
        )
    ]
    ages = {"stags": {1: 4, 6: 20}, "hinds": {1: 4, 5: 24}}
    culls = [cull | {"ages": ages, "milk_hinds": 12, "yeld_hinds": 18} for cull in kept["culls"]]
    every = Records(counts=kept["counts"], culls=culls, observations=[*kept["observations"], *more])
    for name in ("hill", "general"):
        model = build(Setup(model=name, area_km2=144))
        plain, rich = (fastest(lambda r=r, m=model: calibrate(m, r), 3) for r in (alone, every))
        card.add(f"Every kind, against counts alone: time, {name} model", rich / plain, high=2)
        card.add("  seconds", rich)
        megabytes = most_allocated(lambda m=model: calibrate(m, every)) / 1e6
        card.add("  most allocated, MB", megabytes, high=500, form=".0f")


if __name__ == "__main__":
    card = Scorecard()
    for part in sys.argv[1:] or [*MOST_MISS, "cost"]:
        (cost if part == "cost" else estates)(card, part)
    card.close()
