"""Bringing a file's records into an estate, after showing what that would do."""

import re
from collections.abc import Callable
from contextlib import nullcontext

from pydantic import Field, ValidationError

from app.db.tables import Estate, Upload
from app.files import reader
from app.files.reading import Choices, Question, Reading
from app.services import estates, groups, records, uploads
from app.services.changes import changing
from app.services.inputs import model_of
from app.services.records import Changes, Entry
from app.services.store import Store
from simcore import InputError
from simcore.base.plain_text import plain_text
from simcore.errors import faults
from simcore.models.larder import weights_from
from simcore.models.setup import HerdSetup, LarderWeights

How = Callable[[Question], str]


class Preview(Reading):
    entries: list[Entry] = Field(description="What would be added or changed")
    unchanged: int
    offered_larder_kg: LarderWeights | None = Field(description="For the estate's `larder_kg`")


class Imported(Changes):
    reading: Reading


def file_name(given: str | None) -> str:
    """It goes into messages and the history, so it is kept to one short line."""
    return "".join(filter(str.isprintable, plain_text(given or "")))[-120:] or "The file"


def hold(db: Store, name: str, content: bytes, estate: Estate | None = None) -> Upload:
    """Keep a file while it is previewed. One that is no spreadsheet is refused at once."""
    reader.read(content, name)
    return uploads.keep(db, name, content, estate)


held, release = uploads.held, uploads.release


def habits_of(estate: Estate) -> Choices:
    """What was said of this estate's earlier files."""
    return Choices.model_validate(estate.file_habits or {})


def with_habits(estate: Estate, choices: Choices) -> Choices:
    """The habits, with whatever is said anew in their place. A blank cancels one."""
    merged: dict[str, object] = {}
    for group, old in habits_of(estate):
        new = getattr(choices, group)
        merged[group] = (
            {k: v for k, v in (old | new).items() if v} if isinstance(old, dict) else new or old
        )
    return Choices.model_validate(merged)


def _read(estate: Estate, content: bytes, name: str, choices: Choices, strict: bool) -> Reading:
    """If `strict`, a choice that matches nothing draws a warning."""
    return reader.read(
        content, name, choices if strict else Choices(), with_habits(estate, choices)
    )


def preview(
    db: Store, estate: Estate, content: bytes, name: str, choices: Choices, strict: bool = True
) -> Preview:
    reading, entries, unchanged = _read(estate, content, name, choices, strict), [], 0
    if reading.records:
        stored = records.stored_in(db, estate)
        try:
            entries = records.differences(stored, records.with_records(stored, reading.records))
            unchanged = len(records.keyed(reading.records)) - sum(bool(e.after) for e in entries)
        except ValidationError as error:
            found = [f"With the records already here: {fault.message}" for fault in faults(error)]
            reading = reading.model_copy(update={"records": None, "faults": found})
    by_weight = model_of(estate).classes.named("milk_hinds").any()
    offered = weights_from(reading.larder_kg) if by_weight else None
    return Preview(**dict(reading), entries=entries, unchanged=unchanged, offered_larder_kg=offered)


def take(
    db: Store, estate: Estate, content: bytes, name: str, choices: Choices, how: How
) -> Imported:
    """All of the file or nothing. `how` says how an open question could be answered."""
    reading = _read(estate, content, name, choices, strict=True)
    changes = records.merge(db, estate, reader.settled(reading, name, how), f"Imported {name}")
    estate.file_habits = _habits(with_habits(estate, choices))
    db.commit()
    return Imported(**dict(changes), reading=reading)


def take_each(
    db: Store,
    content: bytes,
    name: str,
    choices: Choices,
    grounds: Callable[[str], HerdSetup],
    how: How,
    group: Estate | None = None,
) -> list[Estate]:
    """A new estate for each in the file, all or none. An empty estate can become their `group`."""
    made = []
    readings = reader.read_each(content, name, choices)
    if not readings:
        raise InputError(f"{name}: It does not name any estates", "file")
    settled = {n: reader.settled(reading, f"{name}, {n}", how) for n, reading in readings.items()}
    settings = {n: estates.EstateSettings(name=file_name(n), **dict(grounds(n))) for n in settled}
    with changing(db, group) if group else nullcontext():
        for estate_name, found in settled.items():
            made.append(estate := estates.add(db, settings[estate_name]))
            estate.file_habits = _habits(choices)
            added = records.differences({}, records.keyed(found))
            records.write(db, estate, added, f"Imported {name}")
        if group:
            groups.gather(db, group, made)
    db.commit()
    return made


def _habits(choices: Choices) -> dict[str, object]:
    """Not which row of a year is right, nor what a bare table holds: the next file will differ."""
    answers = {k: v for k, v in choices.answers.items() if not re.match(r"\d|kind|planned", k)}
    kept = choices.model_copy(update={"answers": answers, "kind": None})
    return kept.model_dump(exclude_defaults=True) | kept.model_dump(include={"columns", "words"})
