"""Sentences by name: the fixed ones of `sentences.toml`, and functions for those that branch."""

import tomllib
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from string import Formatter
from typing import Any, TypeVar

from simcore.errors import SENTENCES
from simcore.text import numbers

F = TypeVar("F", bound=Callable[..., str])


class _Filler(Formatter):
    """A format may also be any function of `numbers`, as in "{hinds:about}"."""

    def format_field(self, value: Any, spec: str) -> str:
        return str(vars(numbers)[spec](value)) if spec in vars(numbers) else format(value, spec)


def sentence(write: F) -> F:
    SENTENCES[write.__name__] = write
    return write


def _fill(template: str, /, **facts: Any) -> str:
    text = _Filler().format(template, **facts)
    return text[0].upper() + text[1:] if template.startswith("{words.") else text


def _load(table: dict[str, Any], prefix: str = "") -> None:
    for name, entry in table.items():
        if isinstance(entry, dict):
            _load(entry, f"{prefix}{name}.")
        else:
            SENTENCES[prefix + name] = partial(_fill, " ".join(entry.split()))


_load(tomllib.loads(files(__package__).joinpath("sentences.toml").read_text("utf-8")))
