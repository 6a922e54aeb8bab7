"""The pages that look across a user's estates, or across the blocks in one file."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Request, Response, UploadFile

from app.access.dependencies import Database, Id
from app.charts import regions as charts
from app.db.tables import Estate, now
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.surveys import fields
from app.services import imports, regions, work
from app.services.errors import Conflict, NotFound
from app.services.store import Store
from simcore.errors import InputError, Notice
from simcore.surveys.blocks import Block
from simcore.surveys.calendar import Calendar, Rules, calendar, usual_person_days
from simcore.surveys.regional import Picture

router = APIRouter(prefix="/regions")

Part = Literal["picture", "calendar"]
# The first budget that is shown counts each block about this often, in years.
_USUAL_INTERVAL = 3


@dataclass
class Selection:
    """The blocks that the address names. `query` names them again, for links and forms."""

    query: list[tuple[str, str | int]]
    file: str | None = None
    estates: list[Estate] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    fault: str | None = None


def _ground(
    db: Database, estate: Annotated[tuple[regions.EstateId, ...], Query()] = (), file: str = ""
) -> Selection:
    ground = Selection([("file", file)] if file else [("estate", at) for at in estate])
    try:
        if file:
            held = imports.held(db, file)
            read = regions.in_file(held.content, held.name)
            ground.file, ground.blocks, ground.warnings = held.name, read.blocks, read.warnings
        else:
            ground.estates = regions.chosen(db, estate)
            ground.blocks = regions.as_blocks(db, ground.estates)
    except InputError as error:
        gone = file and isinstance(error, NotFound)
        ground.fault = "A file is kept for a day. Upload it again" if gone else error.message
    return ground


NamedGround = Annotated[Selection, Depends(_ground)]


@router.post("/files")
def upload(request: Request, file: UploadFile, form: Posted, db: Database) -> Response:
    name, content = imports.file_name(file.filename), file.file.read()
    part: Part = "calendar" if form["part"] == "calendar" else "picture"
    with fields.checking_file(form):
        regions.in_file(content, name)
        key = imports.hold(db, name, content).key
        return see(f"/regions{'/calendar' * (part == 'calendar')}?file={key}")
    return _page(request, db, part, Selection([], fault="That file could not be used"), form)


@router.get("")
def picture(request: Request, ground: NamedGround, db: Database, block: int = 0) -> Response:
    context: dict[str, Any] = {"job": None, "found": None}
    if not ground.fault:
        source = (
            {"blocks": ground.blocks}
            if ground.file
            else {"estates": [e.id for e in ground.estates]}
        )
        try:
            context["job"] = job = regions.ask(
                db, regions.FitOf.model_validate(source), retry=False
            )
        except InputError as error:
            ground.fault = error.message
        else:
            if job.status == "done":
                context["found"] = found = regions.result_of(db, job)
                context |= _shown(found.picture, block) if found.picture else {}
    return _page(request, db, "picture", ground, Form.showing({"block": block}), **context)


@router.get("/progress/regional_fits/{fit_id}")
def progress(request: Request, fit_id: Id, db: Database) -> Response:
    with suppress(NotFound):
        job = regions.find(db, fit_id)
        if job.status in work.UNFINISHED or job.cancelled:
            return render(request, "parts/progress.html", here="/regions", job=job)
    return Response(status_code=204, headers={"HX-Refresh": "true"})


@router.post("/fits/{fit_id}/cancel")
def cancel(fit_id: Id, db: Database) -> Response:
    with suppress(Conflict):
        work.cancel(db, regions.find(db, fit_id))
    return see("/")


@router.get("/calendar")
def counting_calendar(request: Request, ground: NamedGround, db: Database) -> Response:
    days = [
        b.person_days or (usual_person_days(b.area_km2) if b.area_km2 else None)
        for b in ground.blocks
    ]
    usual = {
        "budget": max(1, round(sum(filter(None, days)) / _USUAL_INTERVAL), *filter(None, days)),
        "first_year": now().year + 1,
        "longest_gap": Rules.model_fields["longest_gap"].default,
    }
    shown = {f"days.{at}.person_days": each for at, each in enumerate(days)}
    form, found = Form.showing(usual | shown | dict(request.query_params)), None
    if not ground.fault:
        found = _calendar(form, ground.blocks)
        ground.fault = form.errors.pop("", None)
    chart = found and charts.workload(found)
    return _page(request, db, "calendar", ground, form, found=found, chart=chart)


def _calendar(form: Form, blocks: list[Block]) -> Calendar | None:
    yearly = [block.name for at, block in enumerate(blocks) if form[f"yearly.{at}"]]
    rules, costed = fields.read(form, Rules, every_year=yearly, person_days={}), []
    for at, block in enumerate(blocks):
        given = {name: value for name, value in block if name != "person_days"}
        if each := fields.read(form, Block, prefix=f"days.{at}", **given):
            costed.append(each)
            if not (each.person_days or each.area_km2):
                form.errors[f"days.{at}.person_days"] = "This is needed"
    with form.checking():
        if rules and not form.errors:
            return calendar(costed, rules)
    return None


def _shown(found: Picture, block: int) -> dict[str, Any]:
    return {
        "total": charts.total(found),
        "one_block": charts.block(found.blocks[block % len(found.blocks)]),
        "by_region": charts.region_effects(found) if len(found.regions) > 1 else None,
        "by_year": charts.year_effects(found),
        "names": {at: each.name for at, each in enumerate(found.blocks)},
        "growth": math.expm1(found.growth.p50),
    }


def _page(
    request: Request, db: Store, part: Part, ground: Selection, form: Form, **context: Any
) -> Response:
    context = {"job": None, "found": None, "here": "/regions", "part": part} | context
    context |= {"ground": ground, "form": form, "query": urlencode(ground.query)}
    # A form that has not been sent yet may lack something, but has not been refused.
    status = form.status if form["part"] or "budget" in request.query_params else 200
    return render(request, f"surveys/{part}.html", status, mine=regions.candidates(db), **context)
