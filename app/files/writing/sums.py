"""A projection's sums as a workbook, in which all but the rates and the cull are formulas."""

from app.files.writing.results import About
from app.files.writing.spreadsheets import Cell, Formula, Table
from simcore import Projection
from simcore.base.words import Words
from simcore.text.numbers import season

_COLUMNS = {
    "Season": "",
    "Class": "",
    "Spring": "Last season's next spring.",
    "Joining": "For each sex, its share of last year's young. For the young, births a female.",
    "Summer": "After calving, when last year's young have grown up.",
    "Shot": "Change this to try another cull.",
    "Death rate": "Of those that are not shot. It includes road deaths and unrecorded kill.",
    "Died": "",
    "Moved": "Those that come, less those that go.",
    "Next spring": "Summer − shot − died + moved.",
}
_HOW = (
    "How to use it",
    "Grey cells are formulas. Change any white one, and the later years follow. The rates are "
    "averages under this plan: they do not answer to a larger or smaller herd, as real ones do.",
)


def sums(projection: Projection, words: Words, about: About) -> Table:
    rows: list[list[Cell]] = []
    for year in projection.years:
        if not (balance := year.balance):
            continue
        first = len(rows) + 2  # The sheet's row for this year's stags.
        for at, (kind, each) in enumerate(balance.items(), first):
            if kind == "calves":
                rate, summer = each.summer / (balance["hinds"].spring or 1), f"=D{at}*C{first + 1}"
            else:
                rate = (each.summer - each.spring) / (balance["calves"].spring or 1)
                summer = f"=C{at}+D{at}*C{first + 2}"
            rows.append(
                [
                    season(year.year),
                    words.of(kind).capitalize(),
                    Formula(f"=J{at - 3}", each.spring) if first > 2 else each.spring,
                    round(rate, 6),
                    Formula(summer, each.summer),
                    each.shot,
                    round(each.died / ((each.summer - each.shot) or 1), 6),
                    Formula(f"=G{at}*(E{at}-F{at})", each.died),
                    each.moved,
                    Formula(f"=E{at}-F{at}-H{at}+I{at}", each.next_spring),
                ]
            )
    hints = {heading: hint for heading, hint in _COLUMNS.items() if hint}
    warnings = [("Warning", each.message) for each in projection.warnings]
    return Table("Sums", list(_COLUMNS), rows, hints, [*about, _HOW, *warnings])
