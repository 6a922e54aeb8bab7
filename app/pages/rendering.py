"""Templates, and the replies that pages share."""

import calendar
from collections.abc import Sequence
from typing import Any, cast
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from fastapi.templating import Jinja2Templates
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from sqlalchemy.orm import object_session

from app.charts.figure import Figure
from app.db.tables import Estate
from app.files.writing.spreadsheets import csv_text
from app.services import grounds
from app.services.inputs import model_of
from app.services.store import Store
from app.settings import ASSETS
from simcore import InputError
from simcore.base.plain_text import plain_text
from simcore.classes import KINDS
from simcore.engine.schedule import settable
from simcore.observations import OBSERVATIONS
from simcore.text import fit, goals, numbers, season, sums
from simcore.text.records import described, in_words


def _download(figure: Figure) -> str:
    """The numbers travel with the page, so that even an unsaved plan's can be downloaded."""
    return f"data:text/csv;charset=utf-8,{quote(csv_text(figure.headings, figure.rows), ',')}"


def _exact(number: Any) -> Any:
    if isinstance(number, int | float):
        return f"{number:,.10g}"
    return "" if number is None else number


def _shown(value: Any) -> Any:
    """Every value that a template prints passes through here, whenever it was stored."""
    if isinstance(value, Markup):
        return Markup(plain_text(value))
    return plain_text(value) if isinstance(value, str) else value


_environment = Environment(
    loader=FileSystemLoader(ASSETS / "templates"),
    autoescape=True,
    finalize=_shown,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.globals |= {
    "KINDS": KINDS,
    "OBSERVATIONS": OBSERVATIONS,
    "fit_text": fit,
    "season_text": season,
    "goal_text": goals,
    "sums_text": sums,
    "MONTHS": {f"{at:02}": name for at, name in enumerate(calendar.month_name) if at},
    "settable": settable,
    "words_of": lambda estate: model_of(estate).words,
}
_environment.filters |= {
    "about": numbers.about,
    "between": numbers.between,
    "chances": numbers.chances,
    "listed": numbers.listed,
    "season": numbers.season,
    "spring": numbers.spring,
    "described": described,
    "in_words": in_words,
    "download": _download,
    "exact": _exact,
    "species": lambda estate: _species(estate),
    "percent": lambda share: f"{round(100 * share)}%".replace("-", "−"),
}
_templates = Jinja2Templates(env=_environment)


def _species(estate: Estate) -> str:
    return (model_of(estate).species or "").capitalize()


def render(request: Request, template: str, status: int = 200, /, **context: Any) -> Response:
    caller, role = getattr(request.state, "caller", None), getattr(request.state, "role", None)
    context["user"] = caller.user if caller else None
    context["can"] = {"edit": role in ("editor", "owner"), "own": role == "owner"}
    if estate := context.get("estate"):
        model = model_of(estate)
        context |= {"model": model, "words": model.words, "here": f"/estates/{estate.id}"}
        db = cast(Store | None, object_session(estate))
        herds = grounds.herds_on(db, estate) if db else []
        context["species"] = {herd.id: _species(herd) for herd in herds if herds[1:]}
    return _templates.TemplateResponse(request, template, context, status)


def see(address: str) -> Response:
    return RedirectResponse(address, 303)


def error_page(request: Request, status: int, faults: Sequence[InputError]) -> Response:
    response = render(request, "error.html", status, status=status, faults=faults)
    # To htmx, this page would otherwise be a fragment to put where a chart was.
    response.headers.update(
        {"HX-Retarget": "main", "HX-Reselect": "main", "HX-Reswap": "outerHTML"}
    )
    return response


def to_sign_in(request: Request) -> Response:
    """And afterwards back to the page that was asked for."""
    if "hx-request" in request.headers:
        return Response(status_code=204, headers={"HX-Redirect": "/sign-in"})
    asked = quote(request.scope["path"]) + (f"?{request.url.query}" if request.url.query else "")
    returns = request.method == "GET" and asked != "/"
    return see(f"/sign-in?next={quote(asked)}" if returns else "/sign-in")
