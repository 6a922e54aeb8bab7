"""What was taken for granted, in plain words."""

from collections.abc import Iterator

from app.report.blocks import Section, heading, percent, points, table, text
from app.report.facts import Facts
from simcore.base.summary import Summary
from simcore.engine.schedule import settable


def assumptions(facts: Facts) -> Section:
    fitted = facts.calibration
    yield heading("What was assumed")
    yield points([*_of_the_herd(facts), *_of_the_plan(facts)])
    if fitted.lessons:
        yield table(
            ["At today's numbers", "Assumed at first", "After these records"],
            ([each.label, _share(each.assumed), _share(each.learned)] for each in fitted.lessons),
        )
    yield text(
        "Each range in brackets has 9 chances in 10 of holding the truth. "
        f"Model: {facts.model.title}. Method: {fitted.method}. Seed: {fitted.seed}. "
        f"Engine version: {fitted.version}.",
        "help",
    )


def _of_the_herd(facts: Facts) -> Iterator[str]:
    words, setup = facts.words, facts.model.setup
    yield (
        f"Each year the {words.calves} are born, the cull is taken, and then winter kills some of "
        "the rest. The more crowded the ground, the fewer are reared and the more die."
    )
    yield (
        f"Rates of birth and death start from studies of other herds of "
        f"{setup.preset or 'red deer'}, and are then adjusted to fit these records."
    )
    counts = facts.records.every_count
    if any(count.method for count in counts):
        yield "Each way of counting finds its own share of the herd, which is learned as well."
    plain = any(count.method is None for count in counts)
    if plain and facts.seen < 1:
        yield f"A count is thought to find about {percent(facts.seen)} of the herd."
    elif plain:
        yield (
            "A count may be out either way, but is taken to be right on average. If counts always "
            "miss part of the herd, the herd is larger than is shown here."
        )
    if facts.calibration.method == "hilldeer":
        yield (
            "HillDeer's method of 1998 was used. It has no animals coming or going, and every "
            "winter alike. Its ranges are too narrow to plan by."
        )
    else:
        yield "A little more is killed than is recorded: about 4% on top of the cull."
        yield "Some winters are harder than others, and animals come and go across the boundary."
        yield f"Fewer {words.calves} are born if very few {words.stags} are left."
    if setup.larder_kg:
        yield "The estate's own larder weights were used."


def _of_the_plan(facts: Facts) -> Iterator[str]:
    plan = facts.plan
    yield (
        "The cull is taken in full each season, so long as the animals are there. "
        f"The ranges come from {facts.projection.simulations:,} possible futures."
    )
    if plan.deterministic:
        yield "Chance has been left out of those futures, so the ranges and risks are too small."
    for event in plan.events:
        yield f"{event.described(facts.words)}."
    meanings = {parameter.name: parameter.meaning for parameter in settable(facts.model)}
    for name, value in plan.parameters.items():
        yield f"{meanings[name]}: fixed by this plan at {value:g}."


def _share(summary: Summary) -> str:
    return f"{percent(summary.p50)} ({percent(summary.p5)} to {percent(summary.p95)})"
