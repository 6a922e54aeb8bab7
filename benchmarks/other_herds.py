"""The speed of the published models. Run as `python -m benchmarks.other_herds`."""

import random

from benchmarks.report import Scorecard, fastest
from simcore import Setup, build
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.models.papers.seal_study import scenario
from tests import one_by_one, published


def main():
    card, norway, seal = Scorecard(), build(Setup(model="norway")), build(Setup(model="seal"))
    plan = next(plan for plan in norway.paper.scenarios if plan.name == "Mainly stags")
    ours = fastest(lambda: simulate(plan, Ensemble.unobserved(norway, 2000, 0))) / 2000
    rng = random.Random(0)
    plain = fastest(lambda: [one_by_one.run((5, 3, 8, 2, 7), rng) for _ in range(100)]) / 100
    card.add("Norway: times as fast as animal by animal", plain / ours, low=100, form=".0f")

    start = Ensemble.unobserved(seal, 100, 0)
    plans = [scenario("Row", *row[:4]) for row in published.SEALS]
    seconds = fastest(lambda: [simulate(plan, start) for plan in plans], 2)
    card.add("Seals: Table 1 at 100 runs a row, seconds", seconds, high=10, form=".1f")
    card.close()


if __name__ == "__main__":
    main()
