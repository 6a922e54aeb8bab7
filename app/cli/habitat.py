"""The habitat alone, from a file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, echo

from app.cli.herd import Json


def graze(
    file: Annotated[Path, Argument(help="The vegetation and what grazes it, as JSON.")],
    json: Json = False,
) -> None:
    """Show what grazing does to the heather, and how many deer the ground carries."""
    from app.cli import inputs, output
    from simcore.habitat import grazing
    from simcore.habitat.inputs import NAMES

    found = grazing.graze(inputs.habitat(file))
    output.warn(found.warnings, file)
    if json:
        echo(found.model_dump_json())
        return
    if not found.years:
        echo(found.message)
        return
    output.print_table(
        found.message,
        ["Year", *map(str.capitalize, NAMES.values()), "Heather eaten", "Hind", "Stag"],
        [
            [
                str(year.year),
                *(f"{hectares:,.0f}" for hectares in year.vegetation_ha.values()),
                f"{year.heather_use:.1%}",
                f"{year.hind_kg:.1f}",
                f"{year.stag_kg:.1f}",
            ]
            for year in found.years
        ],
        f"With {found.deer.total:,} deer. Areas are in hectares, and autumn larder weights in kg.",
    )
