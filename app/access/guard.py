"""What every request must pass before it reaches a route."""

from collections.abc import Awaitable, Callable

from sqlalchemy.exc import OperationalError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.access.callers import identify, is_secure
from app.access.request_text import check_charset, tidy_address
from app.settings import MAX_UPLOAD_BYTES

# Room for the form's own boundaries, so that a file of exactly the limit gets in.
_MAX_BODY_BYTES = MAX_UPLOAD_BYTES + 2**16
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'; object-src 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    # Without this, Back could show an estimate from before the records changed.
    "Cache-Control": "private, no-cache",
}
_OVER_TLS = {"Strict-Transport-Security": "max-age=31536000"}


class Guard:
    def __init__(
        self, app: ASGIApp, refuse: Callable[[Request, Exception], Awaitable[Response]]
    ) -> None:
        self.app, self.refuse = app, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        tidy_address(scope)
        request = Request(scope)
        headers = _HEADERS | (_OVER_TLS if is_secure(request) else {})
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            _check_size(received)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in headers.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        try:
            request.state.caller = await run_in_threadpool(identify, request)
            _check_same_site(request)
            check_charset(request)
            if (length := request.headers.get("content-length", "")).isdecimal():
                _check_size(int(length))
        except (HTTPException, OperationalError) as refusal:
            return await (await self.refuse(request, refusal))(scope, receive, send_with_headers)
        return await self.app(scope, receive_within_limit, send_with_headers)


def _check_same_site(request: Request) -> None:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    settings = request.app.state.settings
    own = [f"{request.scope['scheme']}://{request.headers.get('host')}"]
    own += [settings.origin] if settings.public_url else []
    if site not in (None, "same-origin", "none") or origin not in (None, *own):
        raise HTTPException(403, "This request came from another site, so nothing was changed")


def _check_size(size: int) -> None:
    if size > _MAX_BODY_BYTES:
        raise HTTPException(422, f"That is too large: the limit is {MAX_UPLOAD_BYTES >> 20} MB")
