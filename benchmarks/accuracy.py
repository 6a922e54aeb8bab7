"""Can the estimates be believed? Run as `python -m benchmarks.accuracy [part ...]`."""

import csv
import sys

import numpy as np

from benchmarks.herds import dense_open_herd
from benchmarks.report import DATA, Scorecard, each_of, options, records_in
from simcore import Options, Plan, Setup, build, caithness, calibrate, project
from simcore.calibration.backtest import log_error, spreadsheet
from simcore.classes import KINDS

GENERAL = Setup(model="general")
REAL = {
    "caithness": (Setup(area_km2=919), 1),
    "knutsho-reindeer": (GENERAL, 1),
    "tingvoll-red-deer": (GENERAL, 0.4),
    "surnadal-red-deer": (GENERAL, 0.4),
    "yellowstone-bison": (GENERAL, 1),
    "chicago-whitetail": (GENERAL, 0.5),
}
# Each with its species and its share seen, by the start of its file's name.
MORE = {
    "colorado": ("elk", 1),
    "dakota": ("white-tailed deer", 0.6),
    "reindeer": ("reindeer", 1),
    "ibex": ("elk", 1),
    "SoaySheep": ("sika", 1),
}


def holds(summary, truth):
    return summary.p5 <= truth <= summary.p95


def totals(calibration):
    return [trial for trial in calibration.backtest.trials if trial.of == "total"]


def against_last_count(trials):
    ours = sum(log_error(trial.forecast.p50, trial.counted) for trial in trials)
    return ours / sum(log_error(trial.last_count, trial.counted) for trial in trials)


def _simulated_herd(truth):
    records, year = records_in(f"simulated/{truth['file']}"), int(truth["year"])
    fit = calibrate(build(Setup(area_km2=200)), records, options())
    estimate, count = fit.calibration.years[-1].estimate, records.count_in.get(year)
    rival = count.hinds if count and count.hinds is not None else spreadsheet(records, year)[1]
    errors = [abs(guess / int(truth["hinds"]) - 1) for guess in (estimate["hinds"].p50, rival)]
    return [holds(estimate[kind], int(truth[kind])) for kind in KINDS], errors


def simulated(card):
    records_in("simulated/herd-000.csv")
    truths = csv.DictReader((DATA / "simulated/truth.csv").read_text().splitlines())
    held, errors = zip(*each_of(_simulated_herd, list(truths)), strict=True)
    for kind, share in zip(KINDS, np.mean(held, axis=0), strict=True):
        card.add(f"Simulated herds: 90% ranges that hold the true {kind}", share, 0.85, 0.96, ".0%")
    ours, theirs = np.mean(errors, axis=0)
    card.add("  mean hind error", ours, form=".1%")
    card.add("  the spreadsheet's", theirs, form=".1%")
    card.add("  ratio", ours / theirs, high=0.8)


def _forecasts(herd):
    file, setup, seen = herd
    return totals(calibrate(build(setup), records_in(file), options(seen=seen)).calibration)


def real(card):
    first = [(f"series/{name}.csv", *how) for name, how in REAL.items()]
    more = [
        (f"more-series/{path.name}", Setup(model="general", preset=preset), seen)
        for path in sorted((DATA / "more-series").glob("*.csv"))
        for preset, seen in [MORE[path.stem.partition("-")[0]]]
    ]
    found = each_of(_forecasts, first + more)
    for (file, *_), trials in zip(first + more, found, strict=True):
        held = f"{sum(trial.within_90 for trial in trials)} of {len(trials)} held"
        card.add(f"  {file.partition('/')[2]} ({held})", against_last_count(trials))
    for herds, held in (
        (found[: len(first)], (0.83, 0.97)),
        (found[len(first) :], (0.85, 0.96)),
        (found, (0.85, 0.96)),
    ):
        pooled = [trial for trials in herds for trial in trials]
        what = f"{len(herds)} real herds, {len(pooled)} forecasts: error against the last count's"
        card.add(what, against_last_count(pooled), high=1, form=".3f")
        card.add(
            "  90% ranges that hold the count", np.mean([t.within_90 for t in pooled]), *held, ".0%"
        )


def dense(card):
    model, trials, held, sizes, futures = build(Setup(area_km2=12)), [], [], [], []
    for seed in range(12):
        records, truth = dense_open_herd(seed)
        fit = calibrate(model, records, options())
        trials += totals(fit.calibration)
        for year, numbers in zip(fit.calibration.years, truth, strict=True):
            held += [holds(year.estimate[kind], n) for kind, n in zip(KINDS, numbers, strict=True)]
        sizes.append(truth.sum(axis=1).mean())
        futures.append(
            project(Plan(years=30), fit.ensemble).years[-1].herd["total"].p50 / truth[-1].sum()
        )
    card.add(
        f"Dense herds of {min(sizes):.0f} to {max(sizes):.0f}: error against the last count's",
        against_last_count(trials),
        high=1.15,
    )
    card.add(
        "  90% ranges that hold the count",
        np.mean([t.within_90 for t in trials]),
        0.83,
        0.97,
        ".0%",
    )
    card.add("  90% ranges that hold the true classes", np.mean(held), 0.83, 0.97, ".0%")
    card.add("  smallest median herd 30 years on, as a share of today's", min(futures), low=0.7)
    card.add("  largest", max(futures))


def seeds(card):
    model = build(Setup(area_km2=caithness.AREA_KM2))
    fits = [calibrate(model, caithness.RECORDS, Options(seed=seed)) for seed in range(5)]
    medians = np.array(
        [[f.calibration.years[-1].estimate[g].p50 for g in (*KINDS, "total")] for f in fits]
    )
    spread = (np.ptp(medians, axis=0) / medians.mean(axis=0)).max()
    card.add(
        "Caithness, five seeds: widest gap between 1995 medians", spread, high=0.02, form=".1%"
    )


if __name__ == "__main__":
    parts, card = {part.__name__: part for part in (simulated, real, dense, seeds)}, Scorecard()
    for name in sys.argv[1:] or parts:
        parts[name](card)
    card.close()
