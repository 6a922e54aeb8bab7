"""Running the application."""

from typing import Annotated

from typer import Option, echo

from app.cli.database import Data, opened, settings_with

_SECONDS_FOR_LAST_REQUESTS = 20


def serve(
    host: Annotated[str | None, Option(help="The address to listen on. (127.0.0.1)")] = None,
    port: Annotated[int | None, Option(help="The port to listen on. (8000)")] = None,
    data: Data = None,
    jobs: Annotated[
        bool | None, Option("--jobs/--no-jobs", help="Run queued jobs, or leave them to workers.")
    ] = None,
) -> None:
    """Serve the pages and the API."""
    import gc
    import socket

    # What is made at the start lasts for good, so looking through it for garbage is wasted time.
    gc.disable()
    import uvicorn

    from app import logs
    from app.main import create_app, warm_up
    from app.services import accounts, links
    from simcore import InputError

    settings = settings_with(host=host, port=port, data=data, jobs=jobs)
    logs.configure(settings.log_level)
    six = ":" in settings.host
    try:
        listener = socket.create_server(
            (settings.host, settings.port), family=socket.AF_INET6 if six else socket.AF_INET
        )
    except OSError as error:
        raise InputError(f"Cannot listen on {settings.port}: {error.strerror}", "port") from None
    # Accepted connections inherit this. Without it, each reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with opened(settings):
        app = create_app(settings)

    gc.freeze()
    gc.enable()
    warm_up()
    echo(f"Hindsight is at {settings.origin} (data in {settings.place})", err=True)
    with app.state.open_store() as db:
        if settings.exposed and not accounts.any_exist(db):
            link = links.address(settings.origin, links.issue(db, "first"))
            echo(f"Make the first account at this link, which works once: {link}", err=True)
    config = uvicorn.Config(
        app,
        proxy_headers=False,
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=_SECONDS_FOR_LAST_REQUESTS,
    )
    uvicorn.Server(config).run(sockets=[listener])


def worker(data: Data = None) -> None:
    """Run queued calibrations and studies, until told to stop."""
    import os
    import signal
    import threading

    import app.main  # noqa: F401 - every kind of study is known once the doors are imported
    from app import logs
    from app.jobs import Queue
    from app.services.store import store_opener

    settings, queue, told = settings_with(data=data, jobs=True), Queue(), threading.Event()
    logs.configure(settings.log_level)
    if hasattr(os, "nice"):  # On a machine that it shares with the pages, they come first.
        os.nice(10)
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: told.set())
    with opened(settings) as engine:
        queue.start(settings, store_opener(engine, queue.enqueue, settings.lost_after))
        echo(f"Hindsight is waiting for jobs (data in {settings.place})", err=True)
        # In short waits, since a signal that another thread receives would not end a long one.
        while not told.wait(0.2):
            pass
        queue.stop()
