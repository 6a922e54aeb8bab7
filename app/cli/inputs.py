"""From paths and flags to the engine's inputs, with refusals that name the file."""

import json
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app.cli import output
from app.files import reader
from app.files.reading import Choices, Question, Reading
from app.files.records.kinds import KIND_ANSWERS
from app.settings import MAX_UPLOAD_BYTES
from simcore import Fit, InputError, Options, Plan, Records, Setup, build, calibrate
from simcore.base.plain_text import plain_text
from simcore.decisions.goals import GOAL, Goal
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import check_plan
from simcore.errors import InputErrors, Notice, faults, quoted
from simcore.habitat.inputs import Habitat
from simcore.models import Model, check_grazes, check_learns
from simcore.models.setup import Tables
from simcore.plans import FromScenario
from simcore.projection import DEFAULT_SIMULATIONS
from simcore.records import Ages


@dataclass(frozen=True)
class Fitter:
    """The options that several commands share."""

    model: Model
    options: Options
    choices: Choices
    habitat: Habitat | None

    @classmethod
    def from_options(cls, given: Mapping[str, Any]) -> "Fitter":
        ground = habitat(given["habitat"]) if given.get("habitat") else None
        given = {**given, "area_km2": given["area"]}
        if ground and given["area"] is None:
            given["area_km2"] = ground.vegetation_ha.total / 100
        setup, options = (
            {name: given[name] for name in kind.model_fields if given.get(name) is not None}
            for kind in (Setup, Options)
        )
        model = build(Setup(**setup))
        if file := given.get("tables"):
            document = json_in(file)
            with naming(file):
                model = build(Setup(**setup, **dict(Tables.model_validate(document))))
        if ground and ground.is_open:
            check_grazes(model)
        return cls(model, Options(**options), choices(given), ground)

    def records(self, file: Path) -> tuple[Records, list[Notice]]:
        check_learns(self.model)
        found, reading = records(file, self.choices)
        with naming(file):
            found.springs  # noqa: B018 - refuses records that cannot give an estimate
        return found, reading.warnings

    def fit(self, file: Path, records: Records) -> Fit:
        with naming(file), output.progress_bar(f"Fitting {file.name}") as progress:
            return calibrate(self.model, records, self.options, progress)

    def start(self, file: Path | None) -> tuple[Ensemble, list[Notice]]:
        if file is None:
            size = self.options.simulations or DEFAULT_SIMULATIONS
            return Ensemble.unobserved(self.model, size, self.options.seed).on(self.habitat), []
        found, warnings = self.records(file)
        fit = self.fit(file, found)
        return fit.ensemble.on(self.habitat), warnings + fit.calibration.warnings


@contextmanager
def naming(file: Path, document: Any = None) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError) as error:
        raise InputErrors(
            [
                InputError(": ".join(filter(None, [str(file), fault.field, fault.message])))
                for fault in faults(error, document)
            ]
        ) from None


def content(file: Path) -> bytes:
    """One byte more than the limit at most, which is enough for the reader to refuse."""
    try:
        with file.open("rb") as stream:
            return stream.read(MAX_UPLOAD_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None


def choices(given: Mapping[str, Any]) -> Choices:
    if given["kind"] not in (None, *KIND_ANSWERS):
        others = ", ".join(KIND_ANSWERS[2:])
        raise InputError(f"{quoted(given['kind'])} is not counts or culls, nor {others}", "kind")
    groups: dict[str, Any] = {"columns": {}, "words": {}, "answers": {}}
    for text in given["answer"] or ():
        question, _, answer = text.partition("=")
        group, dot, key = question.partition(".")
        if not (dot and group in groups):
            group, key = "answers", question
        if not key or not answer:
            raise InputError(f"{quoted(text)} is not like dates=day-first", "answer")
        if group == "columns" and answer not in reader.ROLES:
            raise InputError(f"{quoted(answer)} is not one of {', '.join(reader.ROLES)}", "answer")
        groups[group][key] = answer
    return Choices(estate=given["estate"], species=given["species"], kind=given["kind"], **groups)


def records(file: Path, chosen: Choices) -> tuple[Records, Reading]:
    """Also says which rows were left out."""
    reading = reader.read(content(file), plain_text(str(file)), chosen)
    found = reader.settled(reading, str(file), _flag_for)
    for each in reading.left_out:
        rows = f"{each.rows:,} row{'s' * (each.rows != 1)}"
        output.remark(f"Left out: {file}: {each.reason}: {rows} ({each.where})")
    for column in (each for each in reading.columns if each.reason):
        output.remark(f"Left out: {file}: The column {quoted(column.heading)}: {column.reason}")
    return found, reading


def _flag_for(question: Question) -> str:
    flag = f"--{question.field}"
    if "." in question.field:
        flag = f"--answer {shlex.quote(question.field.removeprefix('answers.'))}=…"
    return f"Give {flag} with one of: {reader.options_of(question)}"


def in_brief(found: Records) -> Records:
    """Without ages, or milk and yeld."""
    brief = {"ages": Ages(), "milk_hinds": None, "yeld_hinds": None}
    culls = tuple(cull.model_copy(update=brief) for cull in found.culls)
    return found.model_copy(update={"culls": culls})


def json_in(file: Path) -> Any:
    text = content(file)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: This is not JSON: {error}") from None


def plan(file: Path, model: Model) -> Plan:
    document = json_in(file)
    with naming(file, document):
        found = Plan.model_validate(document)
        if isinstance(found.start, FromScenario):
            raise InputError("Saved plans are in the application, and not on hand here", "start")
        check_plan(model, found)
    return found


def goal(file: Path) -> Goal:
    document = json_in(file)
    with naming(file, document):
        return GOAL.validate_python(document)


def habitat(file: Path) -> Habitat:
    document = json_in(file)
    with naming(file, document):
        return Habitat.model_validate(document)
