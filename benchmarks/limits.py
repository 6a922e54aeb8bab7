"""The largest work inside the limits: its peak memory, and how soon it stops when cancelled.

Each case runs in a process of its own, with the web application loaded.
"""

import resource
import subprocess
import sys
import threading
import time
from contextlib import suppress

import numpy as np

import app.main  # noqa: F401 - its memory counts too
from simcore import HindTarget, Options, Plan, Records, Setup, build, caithness, calibrate, find
from simcore.base.cancelling import cancellable
from simcore.base.limits import MAX_SIMULATIONS, MAX_YEARS
from simcore.decisions.aims import Aims, yardstick
from simcore.decisions.money import Prices
from simcore.decisions.risk import outcome
from simcore.decisions.runs import runs
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.habitat.inputs import Habitat
from simcore.plans import Rule
from simcore.projection import project
from simcore.surveys.blocks import Block
from simcore.surveys.regional import fit_regions

HILL = build(Setup(area_km2=caithness.AREA_KM2))
MOST = Options(simulations=MAX_SIMULATIONS)
PLAN = Plan(years=MAX_YEARS, cull=(Rule(of="all", rate=0.1),))


def start():
    return calibrate(HILL, caithness.RECORDS, MOST).ensemble


def stress_test():
    herds = start()
    aims = yardstick(Aims(), herds, range(herds.year, herds.year + 10), caithness.RECORDS)
    return lambda: [outcome(simulate(PLAN, herds, achieved=a), aims, Prices()) for a in (1, 0.8)]


def habitat():
    herds = start().on(Habitat.model_validate({"vegetation_ha": {"dry_heath": 90_000}}))
    return lambda: project(PLAN.model_copy(update={"years": 24}), herds)


def single_runs():
    herds = start()
    return lambda: runs(simulate(PLAN, herds))


def finder():
    herds = start()
    return lambda: find(HindTarget(hinds=3000, by=herds.year + 5, years=MAX_YEARS), herds)


def calibration():
    years = range(1801, 1800 + MAX_YEARS)
    records = Records(
        counts=[{"year": y, "stags": 3000, "hinds": 4500, "calves": 1700} for y in years],
        culls=[{"year": y, "stags": 500, "hinds": 550, "calves": 200} for y in years],
    )
    return lambda: calibrate(HILL, records, MOST)


def seals():
    model = build(Setup(model="seal"))
    return lambda: project(Plan(years=20), Ensemble.unobserved(model, MAX_SIMULATIONS, 0))


def regions():
    rng, years = np.random.default_rng(0), range(2000, 2019)
    blocks = [
        Block(
            name=str(n),
            counts={y: 1000 * rng.lognormal(0, 0.1) for y in years[n % 3 :: 3]},
            culls=dict.fromkeys(years, 150),
        )
        for n in range(300)
    ]
    return lambda: fit_regions(blocks)


CASES = (stress_test, habitat, single_runs, finder, calibration, seals, regions)


def measure(case):
    work, cancelled = case(), threading.Event()
    work()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    def check():
        if cancelled.is_set():
            raise InterruptedError

    threading.Timer(0.5, cancelled.set).start()
    began = time.perf_counter()
    with suppress(InterruptedError), cancellable(check):
        work()
    late = time.perf_counter() - began - 0.5
    print(f"{case.__name__:12} {peak_mb:4.0f} MB, stopped in {late:.2f} s")


if __name__ == "__main__":
    for case in CASES:
        if not sys.argv[1:]:
            subprocess.run([sys.executable, "-m", __spec__.name, case.__name__], check=True)
        elif case.__name__ in sys.argv:
            measure(case)
