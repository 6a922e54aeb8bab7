"""Backing up everything, and bringing it back."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, echo

from app.cli.database import Data, opened, settings_with

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from app.db.dump import Manifest


def backup(
    file: Annotated[Path, Argument(help="The backup to write, such as hindsight.zip.")],
    data: Data = None,
) -> None:
    """Write everything to one file. It is safe while Hindsight is serving."""
    from app.services import backups

    with _database(data, file, create=False) as engine:
        echo(f"Backed up {_estates(backups.back_up(engine, file))} to {file}")


def restore(
    file: Annotated[Path, Argument(help="A file that `hindsight backup` wrote.")],
    data: Data = None,
    replace: Annotated[bool, Option("--replace", help="Lose the data that is there now.")] = False,
) -> None:
    """Bring back everything in a backup, or nothing. It is safe while Hindsight is serving."""
    from app.services import backups

    with _database(data, file, create=True) as engine:
        manifest = backups.restore(engine, file, replace=replace)
    echo(f"Restored {_estates(manifest)}, as of {manifest.created_at:%Y-%m-%d %H:%M} UTC")
    if manifest.left_out:
        echo(f"Left out, as not Hindsight's: {', '.join(manifest.left_out)}")


@contextmanager
def _database(data: Path | None, file: Path, *, create: bool) -> Iterator["Engine"]:
    from simcore import InputError

    settings = settings_with(data=data)
    if not (create or settings.database_url or Path(settings.records_url.database or "").exists()):
        raise InputError(f"There are no records in {settings.data}", "data")
    advice = ". If it is damaged, restore into a new folder" * create
    with opened(settings, migrated=False, advice=advice) as engine:
        try:
            yield engine
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None


def _estates(manifest: "Manifest") -> str:
    number = manifest.rows["estates"]
    return f"{number:,} estate{'' if number == 1 else 's'}"
