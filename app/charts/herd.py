"""The pictures of a calibration and of a projection."""

from collections.abc import Iterator
from typing import Literal

from app.charts.drawing import COLOURS, FAINT, NARROW, OWN_COLOUR, Spec, field, frame
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore import Calibration, Projection, Records
from simcore.base.words import Words
from simcore.decisions.tracking import Heading
from simcore.models import Model
from simcore.projection import ByAge


def history(
    calibration: Calibration, records: Records, words: Words, group: str, *, forecasts: bool = False
) -> Figure:
    """One group's estimates, with its counts as dots."""
    counted = _counted(records, group)
    name = "The whole herd" if group == "total" else words.of(group).capitalize()
    fan = Fan(
        "Estimate",
        COLOURS[group],
        {year.year: year.estimate[group] for year in calibration.years},
        counted,
        {
            year.year: year.count_forecast[group]
            for year in calibration.years
            if forecasts and year.count_forecast and year.year in counted
        },
    )
    return fan_chart(name, [fan], wide=not forecasts)


def panels(projection: Projection, model: Model, of: Literal["herd", "cull"]) -> list[Figure]:
    """A small chart for each class. A cull that is always the same numbers needs none."""
    spring = "each spring" if model.learns else "each year"
    when = spring if of == "herd" else "shot each season"
    years = {year.year: groups for year in projection.years if (groups := getattr(year, of))}
    ends = ({n for y in years.values() for n in (y[k].p5, y[k].p95)} for k in model.shown)
    if of == "cull" and all(len(each) <= 1 for each in ends):
        return []
    fans = (
        Fan(model.label(group), COLOURS[group], {year: each[group] for year, each in years.items()})
        for group in model.shown
    )
    return [fan_chart(f"{fan.name} {when}", [fan], wide=False) for fan in fans]


def heading(calibration: Calibration, records: Records, words: Words, ahead: Heading) -> Figure:
    """The past, and where the advice leads, against the aim."""
    past = {year.year: year.estimate[ahead.group] for year in calibration.years}
    now, name = (
        max(past),
        "The whole herd" if ahead.group == "total" else words.of(ahead.group).capitalize(),
    )
    fans = [
        Fan("So far", FAINT, past, _counted(records, ahead.group)),
        Fan("Ahead", COLOURS[ahead.group], ahead.springs | {now: past[now]}),
    ]
    title = f"{name} each spring"
    return fan_chart(title, fans, target=ahead.aim, target_name="Aim", labelled=False)


def _counted(records: Records, group: str) -> dict[int, int]:
    return {
        count.year: number
        for count in reversed(records.every_count)
        if (number := count.whole if group == "total" else getattr(count, group)) is not None
    }


def rates(calibration: Calibration, words: Words) -> Iterator[Figure]:
    """Each curve of survival or calving by age, as learned and as first assumed."""
    curves = dict.fromkeys((each.rate, each.of) for each in calibration.rates if each.age)
    for rate, of in curves:
        points = [each for each in calibration.rates if (each.rate, each.of) == (rate, of)]
        if len(points) < 3:
            continue
        fans = [
            Fan("Before", FAINT, {point.age: point.assumed for point in points}),
            Fan(
                "After", COLOURS[of.split("_")[-1]], {point.age: point.learned for point in points}
            ),
        ]
        doing = f"rear a {words.calf}" if rate == "calving" else "survive the winter"
        title = f"{words.of(of).capitalize()} that {doing}"
        yield fan_chart(title, fans, wide=False, across="Age", percent=True)


def pyramid(title: str, ages: ByAge, model: Model) -> Figure:
    """Ages past the oldest animal are left out, unless the last stands for all older ones."""
    words, classes = model.words, model.classes
    pairs = list(zip(ages["females"], ages["males"], strict=True))
    lived = [age for age, pair in enumerate(pairs) if classes.open_ended or max(pair) >= 0.05]
    shown = range(classes.youngest, max([classes.youngest, *lived]) + 1)
    females, males = zip(*(pairs[age] for age in shown), strict=True)
    labels = [f"{age}{'+' * (classes.open_ended and age == classes.oldest)}" for age in shown]
    bars = [
        {
            "age": label,
            "number": side * number,
            "colour": COLOURS[kind if age else "calves"],
            "row": age,
        }
        for side, kind, numbers in ((-1, "stags", males), (1, "hinds", females))
        for age, (label, number) in enumerate(zip(labels, numbers, strict=True))
    ]
    reach = 1.05 * max(*females, *males, 1)
    x = {
        "scale": {"domain": [-reach, reach], "nice": False},
        "axis": {"title": None, "tickCount": 4, "labelExpr": "format(abs(datum.value), ',')"},
    }
    names = [
        {"number": side * reach * 0.7, "name": words.of(kind).capitalize(), "colour": COLOURS[kind]}
        for side, kind in ((-1, "stags"), (1, "hinds"))
        if classes.named(kind).any()
    ]
    axis = {"title": "Age", "values": labels[:: 1 + len(labels) // 8]}
    spec: Spec = frame(NARROW, 52, 16) | {
        "encoding": {"x": field("number", **x, stack=None), "color": OWN_COLOUR},
        "layer": [
            {
                "data": {"values": bars},
                "mark": {"type": "bar", "stroke": "white", "strokeWidth": 0.5},
                "encoding": {
                    "y": {"field": "age", "type": "ordinal", "sort": labels[::-1], "axis": axis}
                },
            },
            {
                "data": {"values": names},
                "mark": {"type": "text", "fontWeight": "bold", "y": -4},
                "encoding": {"text": {"field": "name"}},
            },
        ],
    }
    rows: list[list[Cell]] = [
        [label, round(m), round(f)] for label, m, f in zip(labels, males, females, strict=True)
    ]
    return Figure(title, spec, ["Age", "Males", "Females"], rows)


def toward(projection: Projection, words: Words, group: str, target: float) -> Figure:
    fan = Fan(
        words.of(group).capitalize(),
        COLOURS[group],
        {y.year: y.herd[group] for y in projection.years},
    )
    return fan_chart(f"{fan.name} each spring", [fan], target=target)
