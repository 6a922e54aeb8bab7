"""The habitat's thresholds and its speed. Run as `python -m benchmarks.habitat`."""

from bisect import bisect_left
from functools import partial

from benchmarks.report import Scorecard, fastest
from simcore import Plan, Setup, build, caithness, calibrate, project
from simcore.habitat.carrying import carrying
from simcore.habitat.coefficients import UNEVENNESS
from simcore.habitat.grazing import graze
from simcore.habitat.inputs import Habitat
from tests.habitat.grounds import EXAMPLE, OVERSTOCKED, VEGETATION
from tests.habitat.simulated import held_and_width
from tests.published import MO1


def paddock(kind, hinds=0, sheep=0):
    """The share of growth that is eaten on 100 ha of one kind, and the limit on a whole hill."""
    found = graze(Habitat(vegetation_ha={kind: 100}, deer={"hinds": hinds}, sheep=sheep, years=1))
    return found.years[0].use[kind], found.safe_use[kind]


def threshold(kind, animal, unevenness):
    """The fewest to the hectare that pass the limit, where grazing is this uneven."""

    def is_over(number):
        use, limit = paddock(kind, **{animal: number})
        return use * unevenness > limit * UNEVENNESS.value

    return bisect_left(range(1000), True, key=is_over) / 100


def trials(card):
    for hinds in (100, 250):
        use = paddock("dry_heath", hinds)[0]
        card.add(f"Heather eaten by {hinds / 100:g} hinds a hectare", use, form=".0%")
    card.add("Bog eaten by a sheep to 1.5 ha", paddock("blanket_bog", sheep=67)[0], form=".0%")
    for place, unevenness in (("evenly grazed", 1), ("on a hill", UNEVENNESS.value)):
        for animal in ("hinds", "sheep"):
            most = threshold("dry_heath", animal, unevenness)
            card.add(f"Heather's limit, {place}, {animal} a hectare", most)
        days = 365 * threshold("blanket_bog", "sheep", unevenness)
        card.add(f"Bog's limit, {place}, sheep-days a hectare", days, form=".0f")


def heath_left(kind, years, hinds=0, sheep=0):
    ground = Habitat(vegetation_ha={kind: 100}, deer={"hinds": hinds}, sheep=sheep, years=years)
    return graze(ground).years[-1].vegetation_ha[kind] / 100 - 1


def losses(card):
    for sheep in (270, 500):
        card.add(
            f"Dry heath, 4 years of {sheep / 100} sheep a hectare",
            heath_left("dry_heath", 4, sheep=sheep),
            form=".1%",
        )
    for sheep in (140, 210):
        card.add(
            f"Held out: wet heath, 5 years of {sheep / 100} sheep",
            heath_left("wet_heath", 5, sheep=sheep),
            form=".1%",
        )
    for hinds in (100, 200, 250):
        card.add(
            f"Held out: dry heath, 5 years of {hinds / 100} hinds",
            heath_left("dry_heath", 5, hinds),
            form=".1%",
        )


def plots(card):
    for number in (0, 10, 30, 100):
        held, width = held_and_width(150, number)
        card.add(
            f"{number} plots: 90% ranges that hold the limit",
            held,
            *((0.8, 0.97) if number else ()),
            form=".0%",
        )
        card.add("  the range's top, as a multiple of its foot", width, form=".1f")
        poorer = held_and_width(150, number, heath=2500)[0]
        card.add("  held, if heath bears under half of the model's figure", poorer, form=".0%")


def examples(card):
    light, heavy = graze(Habitat(**EXAMPLE)), graze(Habitat(**OVERSTOCKED))
    change = [each.years[-1].vegetation_ha["dry_heath"] / 3000 - 1 for each in (light, heavy)]
    card.add("Example: hinds, kg", light.years[0].hind_kg, 42, 60, form=".1f")
    card.add("  change in dry heath over 30 years", change[0], -0.1, 0.1, form=".0%")
    for name in ("deer", "low", "high"):
        card.add(f"  carrying, {name}", getattr(light.carrying, name), form=",")
    card.add("Overstocked: hinds, kg", heavy.years[0].hind_kg, form=".1f")
    card.add("  change in dry heath over 30 years", change[1], high=-0.15, form=".0%")
    seconds = fastest(lambda: (carrying.cache_clear(), graze(Habitat(**EXAMPLE))))
    card.add("The habitat alone with its carrying figure, milliseconds", 1000 * seconds, form=".0f")


def speed(card):
    model = build(Setup(area_km2=caithness.AREA_KM2))
    start, plan = calibrate(model, caithness.RECORDS).ensemble, Plan(**MO1)
    hectares = {kind: caithness.AREA_KM2 / 100 * area for kind, area in VEGETATION.items()}
    alone = fastest(lambda: project(plan, start), 15)
    card.add("Projection, 2,000 × 30 years, milliseconds", 1000 * alone, form=".0f")
    for name, disturbance in (("the habitat", 0), ("the habitat and disturbance", 0.2)):
        grazed = start.on(Habitat(vegetation_ha=hectares, sheep=9000, disturbance=disturbance))
        seconds = fastest(partial(project, plan, grazed), 15)
        card.add(f"  times as long with {name}", seconds / alone, high=5, form=".1f")


def main():
    card = Scorecard()
    trials(card)
    losses(card)
    plots(card)
    examples(card)
    speed(card)
    card.close()


if __name__ == "__main__":
    main()
