"""The kernels against plain vectorised numpy. Run as `python -m benchmarks.speed`."""

from benchmarks import baselines
from benchmarks.herds import dense_open_herd
from benchmarks.report import Scorecard, fastest, most_allocated
from simcore import Plan, Setup, build, caithness, calibrate, project
from tests.published import MO1


def main():
    card, model = Scorecard(), build(Setup(area_km2=caithness.AREA_KM2))
    fit, plan = calibrate(model, caithness.RECORDS), Plan(**MO1)
    races = {
        "Projection, 2,000 × 30 years": (
            lambda: project(plan, fit.ensemble).years[10].herd["hinds"].p50,
            lambda: baselines.project(plan, fit.ensemble)[10],
        ),
        "Calibration of Caithness": (
            lambda: calibrate(model, caithness.RECORDS).calibration.years[-1].estimate["hinds"].p50,
            lambda: baselines.calibrate(model, caithness.RECORDS)[-1],
        ),
    }
    for name, (ours, plain) in races.items():
        seconds = fastest(ours, 15)
        card.add(
            f"{name}: times as fast as numpy",
            fastest(plain, 3) / seconds,
            low=15 if name.startswith("Projection") else 10,
            form=".1f",
        )
        card.add("  milliseconds", 1000 * seconds, form=".0f")
        card.add("  its median hinds, as a share of numpy's", ours() / plain(), 0.96, 1.04)

    small, records = build(Setup(area_km2=12)), dense_open_herd(0)[0]
    card.add(
        "Most allocated for 50 years, MB",
        most_allocated(lambda: calibrate(small, records)) / 1e6,
        high=500,
        form=".0f",
    )
    card.close()


if __name__ == "__main__":
    main()
