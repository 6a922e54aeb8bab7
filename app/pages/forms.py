"""What was typed into a form, and what was wrong with it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import BaseModel, ValidationError

from app.files.cells.numbers import plain_number
from app.services import versions
from app.settings import MAX_UPLOAD_BYTES
from simcore import InputError
from simcore.errors import faults, quoted

# The grid of 200 years has about 3,000 fields, and the largest plan about 10,000.
_MOST_FIELDS = 15_000


@dataclass
class Form:
    """Text stays exactly as typed, so that a refused form can be shown again."""

    typed: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def showing(cls, values: Mapping[str, Any]) -> "Form":
        return cls({name: text_of(value) for name, value in values.items()})

    def __getitem__(self, name: str) -> str:
        return self.typed.get(name, "")

    def number(self, name: str) -> str | None:
        return plain_number(self[name])

    def share(self, name: str, most: int = 100) -> float:
        """A percentage from 0 to `most`, as a share."""
        text = plain_number(self[name].strip().removesuffix("%"))
        try:
            percent = float(text or "")
        except ValueError:
            problem = f"{quoted(text)} is not a number" if text else "This is needed"
            raise InputError(problem, name) from None
        if not 0 <= percent <= most:
            raise InputError(f"{quoted(text)} is not between 0 and {most}%", name)
        return round(percent / 100, 12)

    def numbers(self, name: str) -> list[str | None]:
        """A list, with spaces or semicolons between, or commas that cannot be thousands."""
        text = self[name].strip()
        parts = re.split(r"\s*;\s*|,?\s+" if re.search(r"[;\s]", text) else ",", text)
        return [plain_number(part.removesuffix(",")) for part in parts if part]

    def rows(self, prefix: str) -> list[int]:
        """The numbers n for which there are fields named `prefix.n.something`."""
        parts = (name.split(".") for name in self.typed if name.startswith(f"{prefix}."))
        return sorted({int(part[1]) for part in parts if part[1].isdecimal() and len(part[1]) < 10})

    def error(self, name: str) -> str:
        """The first complaint about a field or about anything inside it."""
        inside = (text for at, text in self.errors.items() if f"{at}.".startswith(f"{name}."))
        return next(inside, "")

    @contextmanager
    def checking(self, prefix: str = "", renamed: Mapping[str, str] = {}) -> Iterator[None]:
        """Note a refusal beside its field, and carry on after the block.

        `renamed` gives the form's name for a field, where validation knows it by another.
        """
        try:
            yield
        except (InputError, ValidationError) as error:
            for fault in faults(error):
                name = renamed.get(fault.field, fault.field).removeprefix(f"{prefix}.")
                self.errors.setdefault(".".join(filter(None, [prefix, name])), fault.message)

    @contextmanager
    def unless_changed(self, stored: BaseModel | None) -> Iterator[str | None]:
        """Gives the version that the form was showing. After a conflict, saving again overrides."""
        try:
            yield self["version"] or None
        except versions.Outdated as conflict:
            self.typed["version"] = versions.of(stored)
            raise InputError(
                f"{conflict.message}. Open this page in a new tab to see their change, "
                "or save again to replace it with yours"
            ) from None

    @property
    def status(self) -> int:
        return 422 if self.errors else 200


def text_of(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(text_of, value))
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def percent_of(share: float | None) -> float | None:
    return None if share is None else share * 100


async def _posted(request: Request) -> Form:
    fields = await request.form(max_fields=_MOST_FIELDS, max_part_size=MAX_UPLOAD_BYTES)
    return Form({name: value for name, value in fields.items() if isinstance(value, str)})


Posted = Annotated[Form, Depends(_posted)]
