"""What the benchmarks share: the public data, timing, and a table of results."""

import os
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from app.files.reader import read_records
from simcore import Options, Records

DATA = Path(__file__).parent.parent.parent / "shared" / "data"


def records_in(name):
    if not (path := DATA / name).exists():
        sys.exit(f"This benchmark needs {path}")
    if path.suffix == ".json":
        return Records.model_validate_json(path.read_bytes())
    return read_records(path.read_bytes(), name)


def options(**given):
    """SIMULATIONS=8000 in the environment gives a rough look in a quarter of the time."""
    return Options(simulations=os.environ.get("SIMULATIONS"), **given)


def each_of(work, items):
    """In a process for each core, with one thread apiece."""
    with ProcessPoolExecutor(
        initializer=os.environ.update, initargs=({"HINDSIGHT_THREADS": "1"},)
    ) as pool:
        return list(pool.map(work, items))


def fastest(work, times=5):
    """Seconds for the quickest of several runs, after one that loads the kernels."""
    work()
    laps = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        laps.append(time.perf_counter() - start)
    return min(laps)


def most_allocated(work):
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


class Scorecard:
    """Prints each figure beside its target. `close` exits with 1 if any was missed."""

    missed = False

    def add(self, what, value, low=None, high=None, form=".2f"):
        bounds = [
            f"{word} {b:{form}}" for word, b in (("from", low), ("up to", high)) if b is not None
        ]
        met = (low is None or value >= low) and (high is None or value <= high)
        self.missed |= not met
        verdict = f"{' '.join(bounds)}: {'met' if met else 'MISSED'}" if bounds else ""
        print(f"{what:<62}{value:>9{form}}   {verdict}", flush=True)

    def close(self):
        sys.exit(int(self.missed))
