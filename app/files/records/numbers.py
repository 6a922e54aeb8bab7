"""A cell as a number of animals."""

import re

from app.files.cells.numbers import plain_number
from app.files.cells.vocabulary import CELLS, fold, is_not_known
from app.files.findings import Findings, capital
from simcore.errors import quoted

_MARKED = re.compile(
    r"(?:c\.?|ca\.?|approx\.?|about|~)? ?(\d[\d\s,.'’]*?) ?(?:[*†‡¹²³?]+|\([^\d()]*\)|est\.?)?",
    re.I,
)
_DOTTED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,0+)?")
_WHOLE = re.compile(r"\+?(\d{1,12})(\.0*)?")


def whole_number(text: str, place: str, found: Findings, dots_group: bool) -> int | None:
    """A number of animals, or None if it is not known or is at fault."""
    if is_not_known(text):
        return None
    if fold(text) in CELLS["zero"]:
        return 0
    bare = marked[1] if (marked := _MARKED.fullmatch(text)) else text
    bare = re.sub(r"\s", " ", bare)
    if _DOTTED.fullmatch(bare):
        digits = bare.partition(",")[0].replace(".", "")
        if dots_group and not bare.endswith(".000"):
            found.warn("dots", f"{quoted(text)} was read as {digits}, and others likewise", True)
            return int(digits[:15])
        answer = found.ask(
            "answers.dots",
            f"{capital(place)}: {quoted(text)} is not a whole number. Is it {digits}?",
            {"thousands": "Yes, dots mark thousands", "decimals": "No, they are decimal points"},
        )
        if answer != "decimals":
            return int(digits[:15])
    plain = plain_number(re.sub(r",0{1,2}$", "", bare)) or ""
    if re.fullmatch(r"\d(\.\d{1,16})?[eE]\+?0?\d", plain):
        plain = f"{float(plain):.15g}"
    if whole := _WHOLE.fullmatch(plain):
        if not text[0].isdigit() or not text[-1].isdigit():
            found.warn("marked", f"{capital(place)}: {quoted(text)} was read as {whole[1]}", True)
        return int(whole[1])
    cause = "is not a number"
    if re.fullmatch(r"[-−]\d+(\.\d+)?", plain):
        cause = "cannot be negative"
    elif re.fullmatch(r"\d*\.?\d+", plain):
        cause = "is not a whole number" if "." in plain else "is too large"
    found.fault(f"{capital(place)}: {quoted(text)} {cause}")
    return None
