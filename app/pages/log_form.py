"""A carcass or an outing, to and from a form."""

from typing import Any

from app.pages.forms import Form
from app.services import versions
from simcore.records.log import Carcass, LogEntry, Outing

KINDS: dict[str, type[LogEntry]] = {"carcasses": Carcass, "outings": Outing}
_TEXT = ("date", "place", "who", "tag")
_TRUTH = {"yes": True, "no": False}


def fill(entry: LogEntry) -> Form:
    answers = {name: "yes" if value else "no" for name, value in entry if isinstance(value, bool)}
    return Form.showing(dict(entry) | answers | {"version": versions.of(entry)})


def read(form: Form, kind: type[LogEntry], prefix: str = "", **more: Any) -> LogEntry:
    """A field with the `prefix`, which is a species', comes before one without."""
    given: dict[str, Any] = {}
    for field in kind.model_fields:
        name = prefix + field if prefix + field in form.typed else field
        if value := form[name].strip() if field in _TEXT else form.number(name):
            given[field] = _TRUTH.get(value, value) if field in ("milk", "pregnant") else value
    return kind.model_validate(given | more)
