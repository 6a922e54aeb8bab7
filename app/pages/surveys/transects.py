"""Line transects: upload the sightings, look at the estimate, and save it as a count."""

from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, NamedSurvey, VisibleEstate
from app.charts import surveys as charts
from app.db.tables import Estate, TransectSurvey, now
from app.files.formats.transects.asking import Unsettled
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.pages.surveys import fields
from app.services import imports, transects, uploads, versions
from app.services.inputs import model_of, records_of
from app.services.store import Store
from app.services.transects import SurveySettings
from simcore import InputError
from simcore.surveys.density import Estimate
from simcore.surveys.sightings import Analysis
from simcore.text import transects as words

router = APIRouter(prefix="/estates/{estate_id}/surveys")

_TICKS = ("one_sided", "size_bias")


@router.get("")
def show_all(request: Request, estate: VisibleEstate, db: Database) -> Response:
    return _list(request, db, estate, Form.showing({"year": now().year}))


@router.post("/transects")
def upload(
    request: Request,
    estate: EditableEstate,
    form: Posted,
    db: Database,
    file: UploadFile | None = None,
) -> Response:
    """A file that raises questions is held, and comes back here by its key with the answers."""
    held = uploads.held(db, form["held"], estate) if form["held"] else None
    with fields.checking_file(form):
        if held:
            name, content = held.name, held.content
        elif file:
            name, content = imports.file_name(file.filename), file.file.read()
        else:
            raise InputError("Choose a file")
        try:
            row = transects.add(db, estate, content, name, _given(form))
        except Unsettled as unsettled:
            form.typed["held"] = (held or uploads.keep(db, name, content, estate)).key
            form.typed["file_name"] = name
            asked = {"form": form, "questions": unsettled.questions}
            return render(request, "surveys/questions.html", 200, estate=estate, **asked)
        if held:
            uploads.release(db, held)
        return see(f"/estates/{estate.id}/surveys/transects/{row.id}")
    return _list(request, db, estate, form)


@router.get("/transects/{survey_id}")
def show(request: Request, estate: VisibleEstate, survey: NamedSurvey, db: Database) -> Response:
    return _page(request, db, estate, survey, Form())


@router.post("/transects/{survey_id}")
def analyse_again(
    request: Request, estate: EditableEstate, survey: NamedSurvey, form: Posted, db: Database
) -> Response:
    with form.checking():
        analysis = Analysis.model_validate(_analysis(form))
        settings = SurveySettings(name=form["name"], analysis=analysis, **_when(form))
        transects.change(db, estate, survey, settings)
        return see(f"/estates/{estate.id}/surveys/transects/{survey.id}")
    return _page(request, db, estate, survey, form)


@router.post("/transects/{survey_id}/count")
def save_as_count(
    request: Request, estate: EditableEstate, survey: NamedSurvey, form: Posted, db: Database
) -> Response:
    attempt = Form()
    with attempt.checking():
        if form["action"] == "beside":
            transects.save_beside(db, estate, survey)
        else:
            transects.save_as_count(db, estate, survey, form["version"] or None)
        return see(f"/estates/{estate.id}/surveys/transects/{survey.id}")
    return _page(
        request, db, estate, survey, Form(errors={"": next(iter(attempt.errors.values()))})
    )


@router.post("/transects/{survey_id}/delete")
def delete(estate: EditableEstate, survey: NamedSurvey, db: Database) -> Response:
    transects.remove(db, survey)
    return see(f"/estates/{estate.id}/surveys")


def _given(form: Form) -> dict[str, Any]:
    answers = [
        f"{at}={text}" for at, text in form.typed.items() if text and at.startswith("answers.")
    ]
    given = _analysis(form) | _when(form) | {"species": form["species"], "answer": answers}
    # The year that the form began with gives way to that of a survey chosen from the file.
    return given | {"year": None} if form["year"] == str(now().year) else given


def _analysis(form: Form) -> dict[str, Any]:
    chosen = {name: form[name] for name in ("key", "distance_unit", "area_unit") if form[name]}
    return chosen | {"truncate": form.number("truncate")} | {t: bool(form[t]) for t in _TICKS}


def _when(form: Form) -> dict[str, Any]:
    return {"year": form["year"], "timing": form["timing"] or "spring"}


def _list(request: Request, db: Store, estate: Estate, form: Form) -> Response:
    rows = transects.listed(db, estate)[0]
    return render(request, "surveys/list.html", form.status, estate=estate, form=form, surveys=rows)


def _page(request: Request, db: Store, estate: Estate, row: TransectSurvey, form: Form) -> Response:
    settings = SurveySettings.model_validate(row, from_attributes=True)
    analysis, found, names = (
        settings.analysis,
        transects.estimate(estate, row),
        model_of(estate).words,
    )
    if not form.typed:
        ticked = {tick: "on" for tick in _TICKS if getattr(analysis, tick)}
        form.typed = Form.showing(fields.shown(settings) | fields.shown(analysis) | ticked).typed
    stored, attempt, count = records_of(db, estate), Form(), None
    counted = stored.count_in.get(row.year)
    with attempt.checking():
        count = transects.as_count(row, found)
    return render(
        request,
        "surveys/transects.html",
        form.status,
        estate=estate,
        form=form,
        survey=settings,
        address=f"/estates/{estate.id}/surveys/transects/{row.id}",
        found=found,
        answer=words.answer(found, names),
        table=words.table(found, names),
        method=words.method(found, analysis),
        goodness=words.goodness_of_fit(found),
        subset=row.survey.get("subset"),
        curves=[[words.curve_name(c), f"{c.aic:.2f}", f"{c.p:.1%}"] for c in found.curves],
        chart=charts.detection(found, analysis.distance_unit),
        count=count,
        no_count=next(iter(attempt.errors.values()), None),
        counted=counted,
        saved=count
        and count.model_dump() in [c.model_dump(exclude={"kind"}) for c in stored.every_count],
        version=versions.of(counted),
        as_pilot=_as_pilot(found, analysis),
    )


def _as_pilot(found: Estimate, analysis: Analysis) -> str:
    """The query that costs a survey like this one."""
    figures = {
        "area_km2": found.area_km2,
        "deer_per_km2": found.density,
        "pilot.groups": found.n,
        "pilot.cv": min(100 * found.cv, 100),
        "pilot.effective_width_m": found.effective_width_m,
        "pilot.group_size": found.group_size,
        "one_sided": analysis.one_sided,
    }
    return urlencode({name: f"{float(f'{n:.4g}'):.12g}" for name, n in figures.items() if n})
