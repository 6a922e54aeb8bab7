"""Bringing a file's records into an estate, after showing what that would do."""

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


def with_habits(estate: Estate, choices: Choices) -> Choices:
    """What was said of this estate's headings and words last time, unless it is said anew."""
    habits = Choices.model_validate(estate.file_habits or {})
    columns = {key: role for key, role in (habits.columns | choices.columns).items() if role}
    words = {word: meaning for word, meaning in (habits.words | choices.words).items() if meaning}
    return choices.model_copy(update={"columns": columns, "words": words})


def preview(db: Store, estate: Estate, content: bytes, name: str, choices: Choices) -> Preview:
    reading, entries, unchanged = reader.read(content, name, with_habits(estate, choices)), [], 0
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
    choices = with_habits(estate, choices)
    reading = reader.read(content, name, choices)
    changes = records.merge(db, estate, reader.settled(reading, name, how), f"Imported {name}")
    estate.file_habits = _habits(choices)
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
    return choices.model_dump(include={"columns", "words"})
