"""Writes docs/published.md. Run as `python -m benchmarks.published`."""

from pathlib import Path

from simcore import Options, Plan, Setup, build, caithness, calibrate, project
from simcore.decisions.on_target import on_target
from simcore.decisions.runs import runs
from simcore.decisions.yield_surface import Hunt, yield_surface
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models.papers.seal_study import scenario
from tests import published

PAGE = Path(__file__).parent.parent / "docs" / "published.md"


def table(*rows):
    lines = [["Figure", "Published", "Found", "Allowed", "Reproduced"], ["---"] * 5, *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def near(what, figure, found, share, form=",.0f"):
    met = abs(found / figure - 1) <= share
    return [what, f"{figure:{form}}", f"{found:{form}}", f"{share:.0%}", verdict(met)]


def verdict(met):
    return "Yes" if met else "**No**"


def started(name, size):
    model = build(Setup(model=name))
    return Ensemble.unobserved(model, size, 0), {plan.name: plan for plan in model.paper.scenarios}


def hill():
    model = build(Setup(area_km2=caithness.AREA_KM2))
    fit = calibrate(model, caithness.RECORDS, Options(method="hilldeer", simulations=20_000))
    rows = [
        near(
            f"Table 5.9: {kind}, {y.year}",
            median,
            y.forecast[kind].p50,
            0.04 if y.year <= 1992 else 0.1,
        )
        for kind, medians in published.FORECASTS.items()
        for y, median in zip(fit.calibration.years[1:], medians, strict=True)
    ]
    for name in ("MO1", "MO2"):
        found = project(Plan(**getattr(published, name)), fit.ensemble.sized(2000))
        rows += [
            near(
                f"Plan {name}: {part}, {group}", figure, published.long_run(found, part, group), 0.2
            )
            for part, groups in getattr(published, f"{name}_FIGURES").items()
            for group, figure in groups.items()
        ]
    return f"""## Hill: Trenkel (1998)

The `hilldeer` method on the Caithness records, with 20,000 simulations. Table 5.9 gives median
forecasts. The plans' figures are means over years 10 to 30. Tolerances are wide where the
[stand-ins](models.md) for the thesis's weights and ages tell.

{table(*rows)}"""


def norway():
    start, plans = started("norway", 2000)
    futures = {name: simulate(plan, start) for name, plan in plans.items()}
    mean = {name: each.herd_of("total")[30:].mean() for name, each in futures.items()}
    rows = [
        [
            name,
            "{} to {}".format(*figure),
            f"{mean[name]:.1f}",
            "Inside",
            verdict(figure[0] <= mean[name] <= figure[1]),
        ]
        if isinstance(figure, tuple)
        else near(name, figure, mean[name], 0.05, ".1f")
        for name, figure in published.WILSON.items()
    ]
    better, first = mean["Mainly stags, on better ground"], mean["Mainly stags, hunted first"]
    low, high = runs(futures["Equal hunt"]).states
    rows += [
        [
            "Mainly stags, on better ground",
            "Just under 120",
            f"{better:.1f}",
            "5% of 120",
            verdict(114 <= better <= 120),
        ],
        ["Mainly stags, hunted first", "Over 94", f"{first:.1f}", "Over", verdict(first > 94)],
        [
            "Equal hunt: the two steady states",
            "About 100 and 30",
            f"{high.herd:.0f} and {low.herd:.0f}",
            "Either side of 70",
            verdict(low.herd < 70 < high.herd),
        ],
        [
            "Equal hunt: runs in the lower",
            "25% of 500",
            f"{low.share:.0%}",
            "Two standard errors",
            verdict(abs(low.share - 0.25) < 0.039),
        ],
    ]
    return f"""## Norway: Wilson (2019)

The mean herd over years 30 to 50, from 2,000 runs.

{table(*rows)}

The herd on better ground is read from a chart, and the thesis prints no number for it. The share in
the lower state depends on the starting ages, which are also only drawn."""


def logistic():
    start, _ = started("logistic", 1)
    both, does, bucks = (yield_surface(start, Hunt(hunted=h)) for h in ("all", "females", "males"))

    def peak(what, figure, rate, found):
        return [
            near(f"{what}: the peak", figure, found.share, 0.1, ".2%"),
            near(f"{what}: its young rate", rate, found.young_rate, 0.1, ".2f"),
        ]

    rows = [
        *peak("Both sexes, one rate", 0.175, 0.37, both.even_peak),
        *peak("Both sexes, over the grid", 0.1873, 0.37, both.peak),
        [
            "Both sexes, over the grid: its old rate",
            "High",
            f"{both.peak.old_rate:.2f}",
            "Over 0.35",
            verdict(both.peak.old_rate > 0.35),
        ],
        *peak("Does, one rate", 0.0425, 0.36, does.even_peak),
        near("Bucks: the highest", 0.09, bucks.peak.share, 0.1, ".2%"),
    ]
    return f"""## Logistic: Wicklund (2016)

The steady yield as a share of capacity, with deer old from the age of 3.

{table(*rows)}

The paper does not print its matrix. Ours is set to grow by 1.72 a year, so **the first two rows
agree by construction**. The place of the grid's peak, and the yield of bucks, depend on how births
and deaths are spread over ages and sexes, which cannot be recovered."""


def park():
    start, plans = started("park", 1)
    futures = simulate(plans["The ten-year plan"], start)
    born = (futures.herd_of("calves")[1:] + futures.cull_of("calves"))[:, 0] / 2
    found = on_target(futures, start.model.paper.target)
    rows = [
        [
            f"Newborns of each sex, {2014 + at}/{15 + at}",
            str(figure),
            f"{born[at]:.1f}",
            "1",
            verdict(abs(born[at] - figure) <= 1),
        ]
        for at, figure in enumerate(published.PARK_NEWBORNS)
    ]
    rows.append(
        [
            "Hunts until the target is reached",
            "10 or fewer",
            str(found.reached),
            "",
            verdict(found.reached <= 10),
        ]
    )
    return f"""## Park: Kleanthous et al. (2016)

{table(*rows)}

The paper's inbreeding results are only drawn, from a share of carriers that it does not give, so
there is no figure to set ours beside."""


def seal():
    start, _ = started("seal", 1000)
    rows = []
    for hunt, ages, fertility, outbreaks, figure in published.SEALS:
        found = (
            simulate(scenario("Row", hunt, ages, fertility, outbreaks), start)
            .herd_of("total")[-1]
            .mean()
        )
        whom = "" if ages is None else " of the young" if ages[1] else " of adults"
        what = f"Hunt {hunt:.0%}{whom}, fertility {fertility:.0%}, outbreaks {outbreaks:.0%}"
        row = near(what, figure, found, 0.1 if outbreaks else 0.04)
        if figure < 100:
            row[3:] = "× 1.5", verdict(1 / 1.5 < found / figure < 1.5)
        rows.append(row)
    return f"""## Seal: Rzeczycki et al. (2023)

Table 1: the mean number of females after 99 steps, from 1,000 runs. The paper used 100, and gives
two of its scenarios twice.

{table(*rows)}"""


def main():
    heading = """# Published against found

`python -m benchmarks.published` writes this page, with seed 0."""
    PAGE.write_text(
        "\n\n".join([heading, *(part() for part in (hill, norway, logistic, park, seal))]) + "\n"
    )
    print(*(line for line in PAGE.read_text().splitlines() if "**No**" in line), sep="\n")


if __name__ == "__main__":
    main()
