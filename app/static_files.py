"""Static files, with types that do not depend on the machine that serves them."""

import os
from pathlib import PurePath
from typing import Any

from starlette.responses import Response
from starlette.staticfiles import StaticFiles

# Python would ask the system's registry, which on some Windows machines calls a script plain text.
TYPES = {
    ".css": "text/css; charset=utf-8",
    ".ico": "image/vnd.microsoft.icon",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".license": "text/plain; charset=utf-8",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".woff2": "font/woff2",
}


class TypedFiles(StaticFiles):
    def file_response(
        self, full_path: str | os.PathLike[str], *args: Any, **options: Any
    ) -> Response:
        response = super().file_response(full_path, *args, **options)
        # A 304 has the type too, to correct a browser that has kept a wrong one.
        kind = TYPES.get(PurePath(full_path).suffix.lower(), "application/octet-stream")
        response.headers["Content-Type"] = kind
        if PurePath(full_path).name == "log-worker.js":  # It looks after pages outside /static.
            response.headers["Service-Worker-Allowed"] = "/estates/"
        return response
