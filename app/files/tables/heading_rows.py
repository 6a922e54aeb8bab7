"""Headings that take up several rows, joined into one for each column."""

from collections import Counter

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import ANIMALS, KINDS, SHORT, fold, meaning

_ROWS_SEARCHED = 500


def is_when(heading: str) -> bool:
    said = meaning(heading)
    return said.has("year", "date") and len(said.words) <= 4 and not said.has(*ANIMALS, "age")


def is_tally(heading: str) -> bool:
    said = meaning(heading)
    return (
        said.has(*ANIMALS, *KINDS, "total", "dead")
        and len(said.strange) < 3
        and not is_when(heading)
    )


def _qualifies(heading: str) -> bool:
    """Whether it could stand under a class or a kind of record, as "Target" does under "Stags"."""
    said = meaning(heading)
    return is_tally(heading) or (
        said.has("planned", "intended", "actual", "portion") and not said.rest
    )


def spelt_out(rows: list[Line]) -> list[Line]:
    """With "St, Hd, Cf" and the like written in full."""

    def in_full(cells: list[str]) -> list[str]:
        short = [[w for w in cell.split() if fold(w) in SHORT] for cell in cells]
        classes = {SHORT[fold(words[0])] for words in short if len(words) == 1}
        if not (classes >= {"stags", "hinds"} or classes >= {"bucks", "does"}):
            return cells
        return [
            " ".join(SHORT[fold(w)].capitalize() if w in words else w for w in cell.split())
            for cell, words in zip(cells, short, strict=True)
        ]

    return [
        (number, cells if any(cell[:1].isdigit() for cell in cells[1:]) else in_full(cells))
        for number, cells in rows[:_ROWS_SEARCHED]
    ] + rows[_ROWS_SEARCHED:]


def is_lower_heading(upper: list[str], lower: list[str]) -> bool:
    return any(b and not a for a, b in zip(upper, lower, strict=True)) and (
        sum(map(_qualifies, lower)) > 1
    )


def is_upper_heading(upper: list[str], lower: list[str]) -> bool:
    filled = [at for at, cell in enumerate(upper) if cell]
    repeats = Counter(filter(None, lower))
    tallies = [at for at, cell in enumerate(lower) if _qualifies(cell) or repeats[cell] > 1]
    if not tallies or any(upper[at].endswith(":") or upper[at][0] == "#" for at in filled):
        return False
    if len(filled) == 1:
        repeated = len({lower[at] for at in tallies}) < len(tallies)
        return is_when(upper[filled[0]]) or filled[0] >= tallies[0] + (not repeated)
    stands_alone = any(is_tally(upper[at]) and not lower[at] for at in filled)
    return filled[-1] > tallies[0] or stands_alone or any(map(is_when, upper))


def joined(rows: list[list[str]]) -> list[str]:
    """One heading for each column. An upper one, merged or not, covers those to its right."""
    *uppers, lowest = rows
    for upper in reversed(uppers):
        spread = _centred(upper, lowest) or _spread(upper, lowest)
        lowest = [
            f"{top} {own}".strip() if top != own else own
            for top, own in zip(spread, lowest, strict=True)
        ]
    return lowest


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    spread, carried = [], ""
    for top, own in zip(upper, lower, strict=True):
        if top or not own:
            carried = top if own and not is_when(top) else ""
        spread.append(top or carried)
    return spread


def _centred(upper: list[str], lower: list[str]) -> list[str] | None:
    """Where the lower headings repeat, and each run has one upper heading somewhere over it."""
    runs: list[list[int]] = []
    for at, cell in enumerate(lower):
        if _qualifies(cell):
            if not runs or cell in (lower[other] for other in runs[-1]):
                runs.append([])
            runs[-1].append(at)
    tops = [[upper[at] for at in run if upper[at]] for run in runs]
    if len(runs) < 2 or any(len(top) != 1 for top in tops):
        return None
    over = {at: top[0] for run, top in zip(runs, tops, strict=True) for at in run}
    return [over.get(at, cell) for at, cell in enumerate(upper)]
