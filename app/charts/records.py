"""Each series of observations against the fit."""

from collections.abc import Iterator
from dataclasses import replace

from app.charts.drawing import COLOURS
from app.charts.fans import Fan, fan_chart
from app.charts.figure import Cell, Figure
from simcore.base.words import Words
from simcore.calibration.result import Calibration, RecordFit
from simcore.text.fit import held
from simcore.text.records import source_name


def against_the_fit(calibration: Calibration, words: Words) -> Iterator[tuple[Figure, str]]:
    """Each with its backtest in a sentence. Plain counts need only the herd's own charts."""
    series: dict[tuple[str, str, str], list[RecordFit]] = {}
    for fit in calibration.records:
        if fit.kind != "count" or fit.of == "total":
            series.setdefault((fit.kind, fit.source, fit.of), []).append(fit)
    for (kind, source, of), fits in (
        series.items() if set(series) != {("count", "", "total")} else ()
    ):
        name = source_name(kind, source)
        title = f"{name[0].upper()}{name[1:]}" + f": {words.of(of)}" * (of != "total")
        colour = next(
            (COLOURS[part] for part in of.split("_") if part in COLOURS), COLOURS["total"]
        )
        fan = Fan(
            "Fitted",
            colour,
            {fit.year: fit.fitted for fit in fits},
            {fit.year: fit.observed for fit in fits},
            {fit.year: fit.forecast for fit in fits if fit.forecast},
        )
        headings = ["Year", "Recorded", "Fitted", "Expected, low", "Expected, high"]
        chart = fan_chart(title, [fan], wide=False)
        yield replace(chart, headings=headings, rows=[_row(fit) for fit in fits]), held(fits)


def _row(fit: RecordFit) -> list[Cell]:
    expected = (fit.forecast.p5, fit.forecast.p95) if fit.forecast else (None, None)
    numbers = (fit.observed, fit.fitted.p50, *expected)
    return [str(fit.year), *(n and (round(n) if n >= 10 else round(n, 2)) for n in numbers)]
