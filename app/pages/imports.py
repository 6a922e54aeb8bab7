"""Importing a file: upload or paste, look at how it was read, then save."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, require
from app.db.tables import Estate, Upload
from app.files.columns.roles import RECORDS, ROLES, split_role
from app.files.reading import Choices, Question
from app.pages import estate_form, grid
from app.pages.forms import Form, Posted
from app.pages.records import grid_page
from app.pages.rendering import render, see
from app.services import clock, groups, imports
from app.services.inputs import model_of, records_of, setup_of
from app.services.store import Store
from simcore import Setup
from simcore.base.words import Words
from simcore.classes import KINDS
from simcore.models import HERDS, herd_of
from simcore.models.setup import HerdSetup

router = APIRouter(prefix="/estates/{estate_id}/imports")
# Of a file's estates, when it is to make one of each.
_MOST_SHOWN = 30


@router.post("")
def upload(request: Request, estate: EditableEstate, file: UploadFile, db: Database) -> Response:
    name = imports.file_name(file.filename)
    return _hold(request, db, estate, name, file.file.read(), "file", {})


@router.post("/pasted")
def paste(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    return _hold(request, db, estate, "Pasted cells", form["pasted"].encode(), "pasted", form.typed)


@router.get("/{key}")
def show(request: Request, estate: EditableEstate, key: str, db: Database) -> Response:
    habits = imports.habits_of(estate).columns
    form = Form({f"columns.{column}": role for column, role in habits.items()})
    return _preview(request, db, estate, imports.held(db, key, estate), form)


@router.post("/{key}")
def submit(
    request: Request, estate: EditableEstate, key: str, form: Posted, db: Database
) -> Response:
    held, choices = imports.held(db, key, estate), _choices(form)
    with form.checking():
        if form["action"] == "each":
            if group := estate if form["as_group"] else None:
                require(request, "owner")
            grounds = _grounds(form)
            if not form.errors:
                so_far = bool(form["so_far"])
                imports.take_each(
                    db, held.content, held.name, choices, grounds, _how, group, so_far
                )
                imports.release(db, held)
                return see(f"/estates/{estate.id}" if group else "/")
        if form["action"] == "import":
            preview = imports.preview(db, estate, held.content, held.name, choices, on_page=True)
            if form["seen"] == _digest(preview):
                done = imports.take(db, estate, held.content, held.name, choices, _how)
                imports.release(db, held)
                weights = estate_form.weight_fields(preview.offered_larder_kg)
                query = urlencode({"imported": done.id, **weights}) if done.id else "saved"
                return see(f"/estates/{estate.id}/records?{query}")
            form.errors[""] = "The preview has changed since you saw it. Look it over once more"
    return _preview(request, db, estate, held, form)


def _hold(
    request: Request,
    db: Store,
    estate: Estate,
    name: str,
    content: bytes,
    field: str,
    typed: dict[str, str],
) -> Response:
    attempt = Form()
    with attempt.checking():
        held = imports.hold(db, name, content, estate)
        return see(f"/estates/{estate.id}/imports/{held.key}")
    form = grid.fill(records_of(db, estate))
    form.typed |= typed
    form.errors[field] = ". ".join(attempt.errors.values())
    return grid_page(request, db, estate, form)


def _preview(request: Request, db: Store, estate: Estate, held: Upload, form: Form) -> Response:
    preview = imports.preview(db, estate, held.content, held.name, _choices(form), on_page=True)
    form.typed |= {question.field: question.answer or "" for question in preview.questions}
    asked = next((each for each in preview.questions if each.field == "estate"), None)
    few = asked and len(asked.options) - len(asked.together) <= _MOST_SHOWN
    each = imports.preview_each(held.content, held.name, _choices(form)) if few else {}
    if "herd" not in form.typed:
        areas = {f"each.{at}.area_km2": own.area_km2 for at, own in enumerate(each.values())}
        usual = {"herd": herd_of(setup_of(estate)), "as_group": "on", "so_far": "on"}
        form.typed |= Form.showing(usual | areas).typed
    context = {
        "each": each,
        "this_season": clock.this_season(),
        "held": held,
        "form": form,
        "preview": preview,
        "seen": _digest(preview),
    }
    context |= {"could_gather": groups.could_gather(db, estate), **estate_form.CHOICES}
    context["seasons_shot"] = {
        y for own in each.values() if own.records for y in own.records.cull_in
    }
    roles = {role: _in_words(label, model_of(estate).words) for role, label in ROLES.items()}
    context["role_groups"] = _grouped(roles)
    return render(request, "import.html", form.status, estate=estate, roles=roles, **context)


def _grouped(roles: dict[str, str]) -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for role, label in roles.items():
        record = split_role(role)[0]
        groups[RECORDS[record].capitalize() if record else "Other"][role] = label
    return groups


def _in_words(label: str, words: Words) -> str:
    for kind in KINDS:
        own = words.of(kind)
        label = label.replace(kind, own).replace(kind.capitalize(), own.capitalize())
    return label


def _grounds(form: Form) -> Callable[[str], HerdSetup]:
    """Each new estate's deer and area. With no area, hill deer are modelled in outline."""
    herd = HERDS.get(form["herd"], Setup(model="general")).model_dump(include={"model", "preset"})
    areas = {}
    for at in form.rows("each"):
        with form.checking(f"each.{at}"):
            given = HerdSetup.model_validate({"area_km2": form.number(f"each.{at}.area_km2")})
            areas[form[f"each.{at}.name"]] = given.area_km2
    if not (areas and all(areas.values())):
        herd["model"] = "general"
    return lambda name: HerdSetup(**herd, area_km2=areas.get(name))


def _choices(form: Form) -> Choices:
    """A blank role or meaning is kept, since it cancels a remembered one."""

    def under(prefix: str) -> dict[str, str]:
        names = (name for name in form.typed if name.startswith(prefix))
        return {name.removeprefix(prefix): form[name] for name in names}

    return Choices(
        estate=form["estate"] or None,
        species=form["species"] or None,
        kind=form["kind"] or None,
        columns=under("columns."),
        words=under("words."),
        answers={key: answer for key, answer in under("answers.").items() if answer},
    )


def _digest(preview: imports.Preview) -> str:
    """Stands for what the user was shown, so that nothing else is saved in its name."""
    return hashlib.sha256(
        preview.model_dump_json(include={"entries", "carcasses"}).encode()
    ).hexdigest()


def _how(question: Question) -> str:
    return "Pick that estate below to answer it"
