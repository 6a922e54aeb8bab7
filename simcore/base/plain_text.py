"""The one rule for text that comes from outside, and for text that is drawn or written out."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

REPLACEMENT = "\N{REPLACEMENT CHARACTER}"

_CONTROLS = r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f"
_SURROGATES = r"\ud800-\udfff"
_NONCHARACTERS = r"\ufdd0-\ufdef\ufffe\uffff"
_LATER_NONCHARACTERS = "".join(rf"\U{plane:04x}fffe\U{plane:04x}ffff" for plane in range(1, 17))
_UNFIT = _CONTROLS + _SURROGATES + _NONCHARACTERS
# A class is quick only while it has few ranges beyond U+FFFF, so those are narrowed down after.
_NOT_TEXT = re.compile(rf"[{_UNFIT}\U0001fffe-\U0010ffff](?<=[{_UNFIT}{_LATER_NONCHARACTERS}])")


def plain_text(text: str) -> str:
    """The text with U+FFFD in place of each character that cannot safely be stored or drawn.

    Those are the controls other than tab, line feed and carriage return, the surrogates, and
    Unicode's noncharacters. Postgres refuses NUL, UTF-8 has no surrogates, and XML, of which charts
    and workbooks are made, forbids U+FFFE, U+FFFF and most controls. The length does not change.
    """
    return _NOT_TEXT.sub(REPLACEMENT, text)


class Spellings:
    """`plain_text` for names that must stay apart. One that would match an earlier is numbered."""

    def __init__(self) -> None:
        self._spelt: dict[str, str] = {}
        self._taken: set[str] = set()
        self._namesakes: Counter[str] = Counter()

    def __call__(self, text: str) -> str:
        if REPLACEMENT not in (plain := plain_text(text)):
            return plain
        if text not in self._spelt:
            spelling = plain
            while spelling in self._taken:
                self._namesakes[plain] += 1
                spelling = f"{plain} ({self._namesakes[plain] + 1})"
            self._taken.add(spelling)
            self._spelt[text] = spelling
        return self._spelt[text]


def plain_json(value: Any, spell: Callable[[str], str] = plain_text) -> Any:
    """A copy of a JSON document, with `spell` applied to each of its strings and keys."""
    if isinstance(value, str):
        return spell(value)
    if isinstance(value, dict):
        return {plain_json(key, spell): plain_json(each, spell) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(each, spell) for each in value]
    return value
