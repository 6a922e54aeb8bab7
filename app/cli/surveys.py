"""The command for line transect surveys."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from app.cli.herd import Answers, Json, Species


def transect(
    file: Annotated[Path, Argument(help="Sightings, in Distance's flat layout.")],
    truncate: Annotated[
        float | None,
        Option(metavar="DISTANCE", help="Leave out sightings beyond this, in the file's unit."),
    ] = None,
    key: Annotated[
        str | None, Option(help="half-normal, hazard-rate or uniform. Chosen by AIC if not given.")
    ] = None,
    distance_unit: Annotated[str | None, Option(help="m, the default, or km.")] = None,
    area_unit: Annotated[str | None, Option(help="km2, the default, or ha.")] = None,
    one_sided: Annotated[
        bool, Option("--one-sided", help="Only one side of the line was searched.")
    ] = False,
    size_bias: Annotated[
        bool, Option("--size-bias", help="Allow for large groups being seen further off.")
    ] = False,
    species: Species = None,
    answer: Answers = None,
    json: Json = False,
) -> None:
    """Estimate density from a line transect survey."""
    options = dict(locals())
    from app.cli import inputs, output
    from app.files.formats.sightings import choices_from, read_sightings
    from app.files.formats.transects.asking import Unsettled, key_of, options_of
    from simcore.errors import InputError, InputErrors
    from simcore.surveys.density import estimate
    from simcore.surveys.sightings import Analysis
    from simcore.text import transects as words

    given = {name: options[name] for name in Analysis.model_fields if options[name] is not None}
    choices = choices_from(species, answer or ())
    try:
        survey, units = read_sightings(inputs.content(file), str(file), choices)
    except Unsettled as unsettled:
        refusals = []
        for question in unsettled.open:
            asked = key_of(question)
            flag = "--species" if asked == "species" else f"--answer {asked}=…"
            how = f"Give {flag} with one of: {options_of(question)}"
            refusals.append(InputError(f"{file}: {question.text} {how}", "file"))
        raise InputErrors(refusals) from None
    analysis = Analysis.model_validate(units | given)
    with inputs.naming(file):
        found = estimate(survey, analysis)
    output.warn(found.warnings, file)
    if json:
        echo(found.model_dump_json())
    else:
        note = f"{words.RANGES} {words.method(found, analysis)}"
        title = f"{file} ({survey.subset})" if survey.subset else file
        output.print_table(f"{title}: {words.answer(found)}", *words.table(found), note)
