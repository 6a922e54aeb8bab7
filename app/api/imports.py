from typing import Annotated

from fastapi import APIRouter, Depends, Form, UploadFile

from app.access.dependencies import Database, EditableEstate, VisibleEstate, Writable
from app.api.estates import SavedEstate
from app.files.reader import options_of
from app.files.reading import Choices, Question
from app.services import imports
from simcore.models.setup import HerdSetup

router = APIRouter(tags=["Imports"])


def _choices(
    estate: Annotated[str | None, Form(description="Which, if the file holds several")] = None,
    species: Annotated[str | None, Form(description="Likewise")] = None,
    kind: Annotated[str | None, Form(description="counts or culls, if it does not say")] = None,
    choices: Annotated[
        str, Form(description='JSON that answers any other question: {"columns": {KEY: ROLE}}')
    ] = "{}",
) -> Choices:
    given = {"estate": estate, "species": species, "kind": kind}
    named = {field: answer for field, answer in given.items() if answer}
    return Choices.model_validate_json(choices).model_copy(update=named)


Chosen = Annotated[Choices, Depends(_choices)]


def _how(question: Question) -> str:
    group, _, key = question.field.partition(".")
    options = options_of(question)
    if not key:
        return f'Send the field "{group}", as one of: {options}'
    return f'Send the field "choices" as {{"{group}": {{"{key}": ANSWER}}}}, with one of: {options}'


@router.post("/estates/{estate_id}/import-previews")
def preview_an_import(
    estate: VisibleEstate, file: UploadFile, choices: Chosen, db: Database
) -> imports.Preview:
    """How the file reads, what it leaves open, and what importing it would change."""
    return imports.preview(db, estate, file.file.read(), imports.file_name(file.filename), choices)


@router.post("/estates/{estate_id}/imports")
def import_records(
    estate: EditableEstate, file: UploadFile, choices: Chosen, db: Database
) -> imports.Imported:
    """All of the file or nothing. What it leaves blank is kept. `id` undoes it, in the history."""
    return imports.take(
        db, estate, file.file.read(), imports.file_name(file.filename), choices, _how
    )


@router.post("/imports", status_code=201)
def import_each_estate(
    file: UploadFile,
    choices: Chosen,
    db: Writable,
    preset: Annotated[str | None, Form(description="The general model's species")] = None,
) -> list[SavedEstate]:
    """Make a new estate of each one in the file. They have no area yet, so are general."""
    name = imports.file_name(file.filename)
    ground = HerdSetup(model="general", preset=preset)
    made = imports.take_each(db, file.file.read(), name, choices, lambda _: ground, _how)
    return [SavedEstate.of(estate) for estate in made]
