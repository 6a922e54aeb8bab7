"""A request's address and character set, made safe for any route to read."""

import codecs
import string
from urllib.parse import quote

from python_multipart.multipart import parse_options_header
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Scope

from simcore.base.plain_text import plain_text
from simcore.errors import quoted

# Python decodes these too, but they can spell lone surrogates, or fail in ways of their own.
_NOT_FOR_FORMS = ("utf-7", "unicode-escape", "raw-unicode-escape", "idna", "punycode", "undefined")


def tidy_address(scope: Scope) -> None:
    """The path goes through the rule for text, and any raw bytes in the query are escaped."""
    scope["path"] = plain_text(scope["path"])
    scope["query_string"] = quote(scope["query_string"], string.punctuation).encode()


def check_charset(request: Request) -> None:
    kind, options = parse_options_header(request.headers.get("content-type"))
    if kind.lower() != b"multipart/form-data":
        return
    charset = options.get(b"charset", b"utf-8").decode("latin-1")
    try:
        refused = codecs.lookup(plain_text(charset)).name in _NOT_FOR_FORMS
    except LookupError:  # The form is then read as Latin-1.
        return
    if refused:
        raise HTTPException(422, f"A form cannot be in {quoted(charset)}. Send it in UTF-8")
