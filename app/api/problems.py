"""Errors as RFC 9457 problem documents."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi.responses import Response
from pydantic import BaseModel

from simcore import InputError

MEDIA_TYPE = "application/problem+json"


class Fault(BaseModel):
    field: str
    message: str


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault]


RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "model": Problem,
        "description": "Sent as application/problem+json. 403: from another site. "
        "404: not found. 409: a conflict. 422: bad input",
    }
}


def problem(status: int, faults: list[InputError], headers: Mapping[str, str] | None) -> Response:
    errors = [Fault(field=fault.field, message=fault.message) for fault in faults]
    body = Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        detail="; ".join(f"{e.field}: {e.message}" if e.field else e.message for e in errors),
        errors=errors,
    )
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)
