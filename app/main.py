"""The application factory."""

import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.orm.exc import ObjectDeletedError, StaleDataError
from starlette.exceptions import HTTPException
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from app import api, outages, pages
from app.access.dependencies import Database
from app.access.guard import Guard
from app.access.turns import Turns
from app.api.problems import problem
from app.charts import drawing, herd
from app.db import space
from app.db.engine import engine_for, migrate
from app.db.faults import NO_ROOM, cause_of
from app.jobs import Queue
from app.logs import RequestLog, request_id
from app.pages.rendering import error_page, to_sign_in
from app.services.errors import STATUSES, NoRoom
from app.services.store import store_opener
from app.settings import ASSETS, Settings
from app.static_files import TypedFiles
from simcore import InputError, caithness
from simcore.errors import fault, faults

# What the database says when another request has just added, changed or deleted the same row.
_RACES = (IntegrityError, ObjectDeletedError, StaleDataError)
_SECONDS_BEFORE_WARMING = 1

log = logging.getLogger(__name__)


def create_app(settings: Settings | None = None, queue: Queue | None = None) -> FastAPI:
    """An application on an up-to-date database. Its queue runs for as long as it is served."""
    settings, queue = settings or Settings(), queue or Queue()
    engine = engine_for(settings)
    migrate(engine)
    open_store = store_opener(engine, queue.enqueue, settings.lost_after)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        await run_in_threadpool(queue.start, settings, open_store)
        yield
        await run_in_threadpool(queue.stop)
        engine.dispose()

    app = FastAPI(
        title="Hindsight",
        summary="How many deer there are, and how many to shoot",
        version="1",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.settings, app.state.open_store = settings, open_store
    app.include_router(api.router)
    app.include_router(pages.router)
    app.get("/healthz", tags=["Health"])(health)
    app.head("/healthz", include_in_schema=False)(health)
    app.mount("/static", TypedFiles(directory=ASSETS / "static"))
    app.add_middleware(Turns)
    app.add_middleware(Guard, refuse=refuse)
    if settings.proxies:
        app.add_middleware(ProxyHeadersMiddleware, trusted_hosts=settings.proxies)
    app.add_middleware(outages.Receipts)
    app.add_middleware(RequestLog)
    refusals = (InputError, ValidationError, RequestValidationError, HTTPException)
    for kind in (*refusals, *_RACES, OperationalError, Exception):
        app.add_exception_handler(kind, refuse)
    return app


def warm_up() -> None:
    """Compile the kernels and start the chart engine while the first page is being read."""

    def work() -> None:
        projection, model = caithness.rehearse()
        drawing.svg(herd.pyramid("", projection.years[0].ages, model).spec)

    # It waits, since it would take the interpreter from a server that is still starting.
    (timer := threading.Timer(_SECONDS_BEFORE_WARMING, work)).daemon = True
    timer.start()


def health(db: Database) -> dict[str, str]:
    db.execute(select(1))
    if not space.has_room(db.get_bind().engine):
        raise NoRoom(f"{NO_ROOM}, or nearly so")
    return {"status": "ok"}


async def refuse(request: Request, error: Exception) -> Response:
    """Any error, as a problem document for programs and as a page for people."""
    headers = None
    match error:
        case HTTPException():
            status, found, headers = error.status_code, [InputError(error.detail)], error.headers
        case RequestValidationError():
            status = 422
            found = [fault({**each, "loc": each["loc"][1:]}, error.body) for each in error.errors()]
        case InputError() | ValidationError():
            status = next((n for kind, n in STATUSES.items() if isinstance(error, kind)), 422)
            found = faults(error)
        case _ if isinstance(error, OperationalError) or cause_of(error):
            log.warning("The database is unavailable: %s", getattr(error, "orig", error))
            status, headers = 503, {"Retry-After": "5"}
            found = [InputError(outages.explain(error, request.method))]
        case _ if isinstance(error, _RACES):
            log.warning("A change lost a race: %s", type(getattr(error, "orig", error)).__name__)
            status, found = 409, [InputError("Someone else changed this just now. Try again")]
        case _:
            # This reply is sent from outside every middleware, so it must name itself.
            status, headers = 500, {"X-Request-ID": request_id.get()}
            fault_at = f"Hindsight met a fault. Its log has the details, under {request_id.get()}"
            found = [InputError(fault_at)]
    if request.scope["path"].startswith("/api/"):
        return problem(status, found, headers)
    if status == 401:
        return to_sign_in(request)
    page = error_page(request, status, found)
    page.headers.update(headers or {})
    return page
