"""Numbers as people type them."""

import re

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,' \u00a0\u202f\u2019])\d{3}(\1\d{3})*(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,(\d{1,2}|\d{4,})|[-+]?0,\d+")
_HOURS = re.compile(
    r"(\d{1,4}(?:[.,]\d\d?)?) ?(?:h|hrs?|hours?|:)(?: ?([0-5]\d)(?: ?m| ?mins?|:00)?)?", re.I
)
_NOT_KNOWN = {"", "-", "–", "—", "?", "na", "n/a", "nan", "null"}


def plain_number(text: str) -> str | None:
    """`text` without thousands separators or a decimal comma, or None if it means "not known".

    Whatever is not a number comes back as it is, for validation to refuse in its own words.
    """
    text = text.strip()
    if text.lower() in _NOT_KNOWN:
        return None
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "")
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def hours_in(text: str) -> float | None:
    """Of such as 2h30, 2:30 or 2.5 hours."""
    time = _HOURS.fullmatch(text)
    return round(float(time[1].replace(",", ".")) + int(time[2] or 0) / 60, 2) if time else None
