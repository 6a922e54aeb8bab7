"""The commands that work on files, with no server."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

File = Annotated[Path, Argument(help="The records: a spreadsheet, or JSON.")]
ModelName = Annotated[
    str,
    Option(
        "--model",
        help="hill for red deer on open hill, or general. "
        "With no records, also norway, logistic, park or seal.",
    ),
]
TablesFile = Annotated[Path | None, Option(help="Your own colonies or life table, as JSON.")]
Area = Annotated[float | None, Option("--area", help="The deer's range, in km².")]
Method = Annotated[str | None, Option(help="filter, the default, or hilldeer.")]
Preset = Annotated[str | None, Option(help="For the general model: the species, such as roe.")]
Seen = Annotated[float, Option(help="The share of the herd that a count finds.")]
Simulations = Annotated[int | None, Option(help="For the calibration and the projection.")]
Seed = Annotated[int, Option(help="The same seed gives the same result.")]
WidePriors = Annotated[bool, Option("--wide-priors", help="For hilldeer: assume very little.")]
HabitatFile = Annotated[Path | None, Option(help="Vegetation and sheep to run with, as JSON.")]
Json = Annotated[bool, Option("--json", help="Print JSON in place of a table.")]
Estate = Annotated[str | None, Option(help="Which estate, where the file holds several.")]
Species = Annotated[str | None, Option(help="Which species, where the file holds several.")]
Kind = Annotated[str | None, Option(help="counts or culls, where the file does not say.")]
Answers = Annotated[
    list[str] | None,
    Option(metavar="QUESTION=ANSWER", help="Settles anything else about the file. Repeatable."),
]


def read(
    file: File,
    estate: Estate = None,
    species: Species = None,
    kind: Kind = None,
    answer: Answers = None,
    details: Annotated[bool, Option("--details", help="Print ages, and milk or yeld.")] = False,
    json: Annotated[bool, Option("--json", help="Print all of the records, as JSON.")] = False,
) -> None:
    """Print a file's records as tidy CSV."""
    from app.cli import inputs, output
    from app.files.formats import tidy

    records, reading = inputs.records(file, inputs.choices(locals()))
    output.warn(reading.warnings, file)
    if json:
        echo(records.model_dump_json(exclude_none=True))
        return
    echo(tidy.to_csv(records if details or reading.tidy else inputs.in_brief(records)), nl=False)


def fit(
    files: Annotated[list[Path], Argument(help="Counts and culls, a file for each herd.")],
    model: ModelName = "hill",
    area: Area = None,
    preset: Preset = None,
    method: Method = None,
    seen: Seen = 1.0,
    simulations: Simulations = None,
    seed: Seed = 0,
    habitat: HabitatFile = None,
    wide_priors: WidePriors = False,
    estate: Estate = None,
    species: Species = None,
    kind: Kind = None,
    answer: Answers = None,
    json: Json = False,
) -> None:
    """Estimate the herd in each year."""
    from app.cli import inputs, output

    fitter = inputs.Fitter.from_options(locals())
    if habitat:
        echo(f"Note: {habitat}: A fit takes only its area, and only without --area.", err=True)
    for file, (records, warnings) in [(file, fitter.records(file)) for file in files]:
        calibration = fitter.fit(file, records).calibration
        calibration.warnings[:0] = warnings
        output.warn(calibration.warnings, file)
        if json:
            echo(calibration.model_dump_json())
        else:
            output.calibration_table(file, calibration, fitter.model)


def project(
    plan: Annotated[Path, Option(help="The plan, as JSON.")],
    file: Annotated[Path | None, Argument(help="Counts and culls to start from.")] = None,
    model: ModelName = "hill",
    tables: TablesFile = None,
    area: Area = None,
    preset: Preset = None,
    method: Method = None,
    seen: Seen = 1.0,
    simulations: Simulations = None,
    seed: Seed = 0,
    habitat: HabitatFile = None,
    wide_priors: WidePriors = False,
    estate: Estate = None,
    species: Species = None,
    kind: Kind = None,
    answer: Answers = None,
    json: Json = False,
) -> None:
    """Show what a cull plan would do."""
    import simcore
    from app.cli import inputs, output

    fitter = inputs.Fitter.from_options(locals())
    checked = inputs.plan(plan, fitter.model)
    start, warnings = fitter.start(file)
    projection = simcore.project(checked, start, seed)
    projection.warnings[:0] = warnings
    output.warn(projection.warnings)
    if json:
        echo(projection.model_dump_json())
    else:
        output.projection_table(checked.name or plan.name, projection, fitter.model)


def find(
    file: File,
    goal: Annotated[Path, Option(help="The goal, as JSON.")],
    model: ModelName = "hill",
    area: Area = None,
    preset: Preset = None,
    method: Method = None,
    seen: Seen = 1.0,
    simulations: Simulations = None,
    seed: Seed = 0,
    habitat: HabitatFile = None,
    wide_priors: WidePriors = False,
    estate: Estate = None,
    species: Species = None,
    kind: Kind = None,
    answer: Answers = None,
    json: Json = False,
) -> None:
    """Find the cull that meets a goal."""
    import simcore
    from app.cli import inputs, output

    fitter = inputs.Fitter.from_options(locals())
    wanted = inputs.goal(goal)
    start, warnings = fitter.start(file)
    with inputs.naming(goal), output.progress_bar("Searching") as progress:
        found = simcore.find(wanted, start, seed, progress)
    found.projection.warnings[:0] = warnings
    output.warn(found.projection.warnings)
    if json:
        echo(found.model_dump_json())
    else:
        output.seasons_table(found, fitter.model)
