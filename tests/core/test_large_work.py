"""Work at the limits: it fits in memory, stops when told to, and outlives its cache."""

import subprocess
import sys
import tracemalloc
from itertools import count

import pytest

from benchmarks.countries import country
from simcore import HindTarget, Options, Plan, Setup, StagYield, build, caithness, calibrate, find
from simcore.base.cancelling import cancellable
from simcore.decisions.aims import Aims, yardstick
from simcore.decisions.sensitivity import sensitivity
from simcore.engine.ensemble import Ensemble
from simcore.projection import project
from simcore.surveys.regional import fit_regions

MEGABYTE = 2**20
WORK = {
    "projection": lambda start: project(Plan(years=200), start),
    "calibration": lambda start: calibrate(start.model, caithness.RECORDS),
    "target": lambda start: find(HindTarget(hinds=3000, by=2000), start),
    "yield": lambda start: find(StagYield(stags=500), start),
    "sensitivity": lambda start: sensitivity(
        Plan(years=10), start, yardstick(Aims(), start, range(1995, 2005), caithness.RECORDS)
    ),
    "regions": lambda start: fit_regions(country(0)[0]),
}


@pytest.mark.parametrize("work", WORK.values(), ids=WORK)
def test_work_stops_at_the_first_check_after_it_is_cancelled(work, published_fit):
    checks = count()

    def check():
        if next(checks) >= 20:
            raise InterruptedError

    with pytest.raises(InterruptedError), cancellable(check):
        work(published_fit.ensemble)
    assert next(checks) < 20 + 50  # Each piece that was waiting for a thread checks once.


def test_a_history_that_would_not_fit_is_thinned_and_says_so(published_fit, monkeypatch):
    monkeypatch.setattr("simcore.engine.simulation.HISTORY_BYTES", 9 * MEGABYTE)
    start = published_fit.ensemble.sized(10_000)
    project(Plan(years=1), start)
    tracemalloc.start()
    projection = project(Plan(years=200), start)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40 * MEGABYTE  # The whole would take 80.
    assert projection.simulations == 1000
    assert [w.code for w in projection.warnings] == ["fewer_simulations"]


def test_a_model_of_many_classes_starts_with_fewer_simulations():
    start = Ensemble.unobserved(build(Setup(model="seal")), 100_000, 0)
    assert start.herd.nbytes < 50 * MEGABYTE
    assert "100,000 simulations" in project(Plan(years=1), start).warnings[0].message


def test_a_long_calibration_is_thinned_and_says_so(hill, monkeypatch):
    monkeypatch.setattr("simcore.calibration.filter.HISTORY_BYTES", MEGABYTE)
    fitted = calibrate(hill, caithness.RECORDS, Options(simulations=100_000)).calibration
    assert fitted.simulations < 10_000
    assert "fewer_simulations" in [w.code for w in fitted.warnings]


@pytest.mark.slow
def test_a_damaged_kernel_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (tmp_path / "sums.py").write_text(
        "from simcore.base.kernels import kernel\n"
        "@kernel\ndef cut_index(): return 1\n"
        "@kernel\ndef cut_code(): return 2\n"
        "@kernel\ndef wrong_byte(): return 3\n"
        "each = cut_index, cut_code, wrong_byte\n"
        "print([k() for k in each], sum(len(k.stats.cache_hits) for k in each))\n"
    )

    def run():
        return subprocess.check_output([sys.executable, tmp_path / "sums.py"], text=True).strip()

    assert run() == "[1, 2, 3] 0"
    for pattern in ("*cut_index*.nbi", "*cut_code*.nbc"):
        file = next(tmp_path.rglob(pattern))
        file.write_bytes(file.read_bytes()[:100])
    file = next(tmp_path.rglob("*wrong_byte*.nbc"))
    content = bytearray(file.read_bytes())
    content[content.index(b"ELF") + 200] ^= 0xFF
    file.write_bytes(content)
    assert run() == "[1, 2, 3] 0"
    assert run() == "[1, 2, 3] 3"
