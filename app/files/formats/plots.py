"""Impact plots from a spreadsheet with a row for each plot."""

import re
from collections import Counter, defaultdict
from typing import get_args

from pydantic import BaseModel

from app.files.cells.grid import Line
from app.files.cells.numbers import plain_number
from app.files.cells.sheets import sheets_in
from simcore import InputError
from simcore.errors import quoted
from simcore.habitat.inputs import Habitat, Plots, Surveyed
from simcore.text.numbers import some_of

# In the order in which they claim a heading.
_COLUMNS = {
    "trampled": r"trampl|hoof|prints",
    "browsing": r"brows|impact|grazing|^class$|^score$",
    "year": r"\byear\b|\bdate\b",
    "kind": r"habitat|\bkind\b|vegetation|^type$",
}
_KINDS = {
    "wet_heath": r"wet.?heath|^wh$",
    "dry_heath": r"dry.?heath|^dh$",
    "blanket_bog": r"bog|^bb$",
    "woodland": r"wood|forest",
    "heath": r"heath|^dsh$",
}
_CLASSES = {
    "low": r"l|low|light|none|no impact",
    "medium": r"m|med|medium|mod|moderate",
    "high": r"h|high|heavy|very high",
}
_YES, _NO = r"y|yes|true|present|1|x", r"n|no|false|absent|none|0"


class PlotsRead(BaseModel):
    plots: list[Plots]
    notes: list[str]


def read_plots(content: bytes, habitat: Habitat) -> PlotsRead:
    """Any cell that cannot be understood refuses the whole file, and is named."""
    tallies: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    notes = []
    for sheet in sheets_in(content):
        heads = ((at, _columns(cells)) for at, (_, cells) in enumerate(sheet.rows[:20]))
        at, columns = next(
            (each for each in heads if {"year", "browsing"} <= each[1].keys()), (0, {})
        )
        if not columns:
            notes.append(f"The sheet {quoted(sheet.name)} has no plots, and was left out.")
            continue
        if unused := [
            c for n, c in enumerate(sheet.rows[at][1]) if c and n not in columns.values()
        ]:
            notes.append(f"These columns were not used: {some_of([*map(quoted, unused)])}.")
        if blank := _tally(sheet.rows[at + 1 :], columns, habitat, tallies):
            notes.append(f"These rows have no browsing score, and were left out: {some_of(blank)}.")
    if not tallies:
        raise InputError(
            "No plots were found. Give a row for each, under Year, Habitat and Browsing",
            "file",
        )
    rows = (
        {"year": year, "kind": kind, **tally} for (year, kind), tally in sorted(tallies.items())
    )
    return PlotsRead(plots=[*map(Plots.model_validate, rows)], notes=notes)


def _columns(headings: list[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for at, heading in enumerate(headings):
        if role := next(
            (r for r, words in _COLUMNS.items() if re.search(words, heading, re.I)), None
        ):
            found.setdefault(role, at)
    return found


def _tally(
    lines: list[Line],
    columns: dict[str, int],
    habitat: Habitat,
    tallies: dict[tuple[int, str], Counter[str]],
) -> list[str]:
    """Gives the numbers of the rows that were not scored."""
    rows = [(n, {role: cells[at].lower() for role, at in columns.items()}) for n, cells in lines]
    figures = [_figure(row["browsing"]) for _, row in rows]
    numbers = {figure for figure in figures if figure is not None}
    if numbers and max(numbers) > 1 and numbers <= {0, 1, 2, 3, 4, 5}:
        raise InputError(
            "Browsing is scored in numbers. Write low, medium or high, or a percentage", "file"
        )
    whole, blank = 100 if max(numbers, default=0) > 1 else 1, []
    for (line, row), figure in zip(rows, figures, strict=True):
        if not row["browsing"]:
            blank.append(str(line))
            continue
        try:
            tally = tallies[_year(row["year"]), _kind(row.get("kind", ""), habitat)]
            tally[_class(row["browsing"], None if figure is None else figure / whole, habitat)] += 1
            if "trampled" in row:
                tally["trampled"] += _is_trampled(row["trampled"])
        except InputError as error:
            raise InputError(f"Row {line}: {error.message}", "file") from None
    return blank


def _figure(text: str) -> float | None:
    try:
        return float(plain_number(text.removesuffix("%")) or "")
    except ValueError:
        return None


def _year(text: str) -> int:
    if not (found := re.search(r"\b(19|20)\d\d\b", text)):
        raise InputError(f"{quoted(text)} has no year in it")
    return int(found[0])


def _kind(text: str, habitat: Habitat) -> str:
    """A blank, or plain "heath", will do where the ground leaves no doubt."""
    named = next((kind for kind, words in _KINDS.items() if re.search(words, text)), None)
    if named in get_args(Surveyed):
        return str(named)
    could_be = [
        k for k in get_args(Surveyed) if getattr(habitat.vegetation_ha, k) and (named or "") in k
    ]
    if len(could_be) != 1 or (text and not named):
        raise InputError(
            f"Say whether {quoted(text)} is dry heath, wet heath, blanket bog or woodland"
        )
    return str(could_be[0])


def _class(text: str, share: float | None, habitat: Habitat) -> str:
    if share is not None and 0 <= share <= 1:
        rules = habitat.conventions
        return (
            "low" if share < rules.medium_from else "high" if share > rules.high_over else "medium"
        )
    for name, words in _CLASSES.items():
        if re.fullmatch(words, text):
            return name
    raise InputError(f"{quoted(text)} is not low, medium, high or a percentage")


def _is_trampled(text: str) -> bool:
    if text and not re.fullmatch(f"{_YES}|{_NO}", text):
        raise InputError(f"For trampling, {quoted(text)} is not yes or no")
    return bool(re.fullmatch(_YES, text))
