"""Bringing a file's records into an estate, after showing what that would do."""

import re
from collections.abc import Callable
from contextlib import nullcontext

from pydantic import Field, ValidationError

from app.db.tables import Edit, Estate, Upload
from app.files import reader
from app.files.reading import BookRow, Choices, Question, Reading
from app.services import clock, estates, groups, larder_books, records, uploads
from app.services.changes import changing
from app.services.inputs import model_of, records_of
from app.services.records import Changes, Entry
from app.services.store import Store
from simcore import Cull, InputError, Records
from simcore.base.plain_text import plain_text
from simcore.errors import Notice, faults, notice
from simcore.models.larder import weights_from
from simcore.models.setup import HerdSetup, LarderWeights
from simcore.text.numbers import season

_WHOLE = "whole-season"
How = Callable[[Question], str]


class Preview(Reading):
    entries: list[Entry] = Field(description="What would be added or changed")
    unchanged: int
    carcasses: int = Field(description="How many of a larder book's rows would join the log")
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


def _read(
    db: Store, estate: Estate, content: bytes, name: str, choices: Choices, on_page: bool
) -> tuple[Reading, list[BookRow]]:
    """With the rows that the log lacks. A page's choices may be to questions that have gone."""
    given = (
        Choices()
        if on_page
        else choices.model_copy(
            update={"answers": {k: v for k, v in choices.answers.items() if k != _WHOLE}}
        )
    )
    habits = with_habits(estate, choices)
    if on_page:  # The page shows which it took, beside the others.
        habits = habits.model_copy(update={"species": habits.species or model_of(estate).species})
    reading = reader.read(content, name, given, habits, book=True)
    if not reading.records:
        return reading, []
    found, new, warnings = larder_books.merged(db, estate, reading.records, reading.book)
    warnings = [*_another_species(estate, reading.species), *reading.warnings, *warnings]
    reading = reading.model_copy(update={"records": found, "warnings": warnings})
    return _with_this_season(db, estate, reading, choices.answers.get(_WHOLE), on_page), new


def _another_species(estate: Estate, named: str | None) -> list[Notice]:
    own = model_of(estate).species
    if not (named and own) or named.lower().removesuffix(" deer") == own.removesuffix(" deer"):
        return []
    return [notice("another_species", named=named.lower(), own=own)]


def _with_this_season(
    db: Store, estate: Estate, reading: Reading, answer: str | None, on_page: bool
) -> Reading:
    """A larder book's current season is still going on. Of other files, a page asks."""
    found, year = reading.records, clock.this_season()
    if not (found and (cull := found.cull_in.get(year)) and cull.complete):
        return reading
    stored = records_of(db, estate).cull_in.get(year)
    usual = (
        "whole"
        if (stored and stored.complete) or not (reading.book or on_page)
        else "so-far"
        if reading.book
        else None
    )
    options = {"so-far": "No, it is the tally so far", "whole": "Yes, the season is finished"}
    answer = answer if answer in options else usual
    text = f"Is the cull of {season(year)} the whole season's?"
    asked = [Question(field=f"answers.{_WHOLE}", text=text, options=options, answer=answer)]
    found = _marked(found, whole=answer == "whole")
    return reading.model_copy(
        update={"records": answer and found, "questions": reading.questions + asked}
    )


def _marked(found: Records, whole: bool) -> Records:
    """With any cull of this season as the whole, or as the tally so far."""
    if not (cull := found.cull_in.get(clock.this_season())):
        return found
    own = Cull.model_validate(cull.model_dump(exclude_unset=True) | {"complete": whole})
    return found.model_copy(update={"culls": tuple(own if c is cull else c for c in found.culls)})


def preview_each(content: bytes, name: str, choices: Choices) -> dict[str, Reading]:
    """What `take_each` would make."""
    return reader.read_each(content, name, choices)


def preview(
    db: Store, estate: Estate, content: bytes, name: str, choices: Choices, on_page: bool = False
) -> Preview:
    (reading, new), entries, unchanged = _read(db, estate, content, name, choices, on_page), [], 0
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
    return Preview(
        **dict(reading),
        entries=entries,
        unchanged=unchanged,
        carcasses=len(new),
        offered_larder_kg=offered,
    )


def take(
    db: Store, estate: Estate, content: bytes, name: str, choices: Choices, how: How
) -> Imported:
    """All of the file or nothing. `how` says how an open question could be answered."""
    reading, new = _read(db, estate, content, name, choices, on_page=False)
    found, revision = reader.settled(reading, name, how), estate.revision

    def edit(stored: records.Tallies) -> records.Tallies:
        nonlocal reading, found
        if reading.book and estate.revision != revision:  # A deer was logged meanwhile.
            reading, new[:] = _read(db, estate, content, name, choices, on_page=False)
            found = reader.settled(reading, name, how)
        return records.with_records(stored, found)

    def keep_rows(change: Edit | None) -> None:
        larder_books.keep(db, estate, new, change.id if change else None)

    changes = records.rewrite(db, estate, edit, f"Imported {name}", keep_rows)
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
    so_far: bool = False,
) -> list[Estate]:
    """A new estate for each in the file, all or none. An empty estate can become their `group`.

    This season is left open with `so_far`, and for a larder book.
    """
    made = []
    readings = reader.read_each(content, name, choices)
    if not readings:
        raise InputError(f"{name}: It does not name any estates", "file")
    settled = {n: reader.settled(reading, f"{name}, {n}", how) for n, reading in readings.items()}
    settled |= {n: _marked(settled[n], False) for n in settled if so_far or readings[n].book}
    settings = {n: estates.EstateSettings(name=file_name(n), **dict(grounds(n))) for n in settled}
    with changing(db, group) if group else nullcontext():
        for estate_name, found in settled.items():
            made.append(estate := estates.add(db, settings[estate_name]))
            estate.file_habits = _habits(choices)
            added = records.differences({}, records.keyed(found))
            records.write(db, estate, added, f"Imported {name}")
            larder_books.keep(
                db,
                estate,
                larder_books.merged(db, estate, found, readings[estate_name].book).new,
                None,
            )
        if group:
            groups.gather(db, group, made)
    db.commit()
    return made


def _habits(choices: Choices) -> dict[str, object]:
    """Not which row of a year is right, nor what a bare table holds: the next file will differ."""
    answers = {
        k: v for k, v in choices.answers.items() if not re.match(r"\d|kind|planned|whole", k)
    }
    kept = choices.model_copy(update={"answers": answers, "kind": None})
    return kept.model_dump(exclude_defaults=True) | kept.model_dump(include={"columns", "words"})
