"""Tables on standard output; progress and warnings on standard error."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text
from typer import echo

from simcore import Calibration, Found, Projection
from simcore.base.plain_text import plain_text
from simcore.calibration.result import Progress
from simcore.classes import KINDS
from simcore.errors import Notice
from simcore.models import Model
from simcore.text.numbers import about, ranged, season


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    console = Console(stderr=True)
    columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
    with progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(plain_text(label), total=1)
        yield lambda share: bar.update(task, completed=share)


def remark(line: str) -> None:
    echo(plain_text(line), err=True)


def warn(notices: list[Notice], file: Path | None = None) -> None:
    for notice in notices:
        remark(f"Warning: {f'{file}: ' if file else ''}{notice.message}")


def print_table(title: str, headings: list[str], rows: list[list[str]], note: str = "") -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(Text(plain_text(heading)), justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(plain_text(cell)) for cell in row))
    echo(plain_text(title))
    Console(width=200).print(table)
    if note:
        echo(plain_text(note))


def calibration_table(file: Path, calibration: Calibration, model: Model) -> None:
    groups = (*KINDS, "total")
    print_table(
        f"{file}: the herd each spring",
        ["Year", *(model.words.of(group).capitalize() for group in groups)],
        [[str(y.year), *(ranged(y.estimate[g]) for g in groups)] for y in calibration.years],
        "There are 9 chances in 10 that each lies in its range.",
    )


def projection_table(name: str, projection: Projection, model: Model) -> None:
    parts = [group for group in model.shown if group != "total"]
    print_table(
        name,
        [
            "Year",
            "Herd",
            *map(model.label, parts),
            *(f"{model.label(g)} shot" for g in model.shown),
        ],
        [
            [
                str(year.year),
                ranged(year.herd["total"]),
                *(about(year.herd[group].p50) for group in parts),
                *(about(year.cull[group].p50) if year.cull else "" for group in model.shown),
            ]
            for year in projection.years
        ],
        "There are 9 chances in 10 that the herd lies in its range.",
    )
    if projection.heather:
        print_table(
            projection.heather,
            ["Year", "Heather, ha", "Heather eaten", "Hind, kg", "Stag, kg"],
            [
                [
                    str(year.year),
                    ranged(hill.heather_ha),
                    f"{hill.heather_use.p50:.1%}",
                    *(f"{kg.p50:.1f}" for kg in (hill.hind_kg, hill.stag_kg)),
                ]
                for year in projection.years
                if (hill := year.habitat)
            ],
        )
    if scarce := (last := projection.years[-1]).quasi_extinction:
        print_table(
            f"In year {last.year}",
            ["", "Herd", "Chance of quasi-extinction"],
            [
                [model.label(g), ranged(last.herd[g]), f"{chance:.0%}"]
                for g, chance in scarce.items()
            ],
        )


def seasons_table(found: Found, model: Model) -> None:
    print_table(
        found.message,
        ["Season", *(model.words.of(kind).capitalize() for kind in KINDS), "Herd next spring"],
        [
            [
                season(cull.year),
                *(f"{getattr(cull, k):,}" for k in KINDS),
                ranged(after.herd["total"]),
            ]
            for cull, after in zip(found.seasons, found.projection.years[1:], strict=True)
        ],
        found.projection.heather or "",
    )
