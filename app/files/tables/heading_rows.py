"""Headings that take up several rows, joined into one for each column."""

from app.files.cells.vocabulary import ANIMALS, KINDS, meaning


def is_when(heading: str) -> bool:
    said = meaning(heading)
    return said.has("year", "date") and len(said.words) <= 4 and not said.has(*ANIMALS, "age")


def is_tally(heading: str) -> bool:
    said = meaning(heading)
    return said.has(*ANIMALS, *KINDS, "total") and len(said.strange) < 3 and not is_when(heading)


def is_lower_heading(upper: list[str], lower: list[str]) -> bool:
    return any(b and not a for a, b in zip(upper, lower, strict=True)) and (
        sum(map(is_tally, lower)) > 1
    )


def is_upper_heading(upper: list[str], lower: list[str]) -> bool:
    filled = [at for at, cell in enumerate(upper) if cell]
    tallies = [at for at, cell in enumerate(lower) if is_tally(cell)]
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
        if is_tally(cell):
            if not runs or cell in (lower[other] for other in runs[-1]):
                runs.append([])
            runs[-1].append(at)
    tops = [[upper[at] for at in run if upper[at]] for run in runs]
    if len(runs) < 2 or any(len(top) != 1 for top in tops):
        return None
    over = {at: top[0] for run, top in zip(runs, tops, strict=True) for at in run}
    return [over.get(at, cell) for at, cell in enumerate(upper)]
