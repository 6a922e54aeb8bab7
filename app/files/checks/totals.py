"""A table's own arithmetic: the columns that are worked out from others, and its rows of totals."""

from collections.abc import Callable, Sequence

from app.files.cells.numbers import plain_number
from app.files.cells.sheets import Line
from app.files.cells.vocabulary import meaning
from app.files.columns.roles import RATIOS, TALLIES, Field, Layout
from app.files.findings import Findings, capital
from simcore.errors import quoted

_SAMPLE, _MOST = 500, 0.7


def value_of(text: str) -> float | None:
    """Roughly, and without complaint. A ratio such as 35:100 is divided out."""
    top, colon, bottom = (plain_number(part) or "" for part in text.rstrip("%").partition(":"))
    try:
        number = float(top) / (float(bottom) if colon else 1)
    except (ValueError, ZeroDivisionError):
        return None
    return number if 0 <= number < 1e12 else None


def per_100(field: Field) -> float:
    """What a column of ratios must be multiplied by: 0.35 to a hind is 35 to 100."""
    if any(":" in value for value in field.values):
        return 100
    as_headed = "100" in field.said.words or "percent" in field.said.words
    fractions = all((value_of(value) or 0) < 5 and "%" not in value for value in field.values)
    return (
        100
        if fractions and (not as_headed or all((value_of(v) or 0) < 1 for v in field.values))
        else 1
    )


def _mostly(
    rows: list[Line],
    field: Field,
    others: Sequence[Field],
    agree: Callable[[float, list[float]], bool],
) -> bool:
    verdicts = [
        agree(own, [value_of(cells[other.at]) or 0 for other in others])
        for _, cells in rows[:_SAMPLE]
        if (own := value_of(cells[field.at]))
    ]
    return sum(verdicts) > _MOST * len(verdicts)


def _is_sum(rows: list[Line], total: Field, parts: Sequence[Field]) -> bool:
    return _mostly(rows, total, parts, lambda own, others: own == sum(others))


def _totals(layout: Layout) -> list[Field]:
    return [
        f
        for f in layout.having(*TALLIES)
        if f.name == "total" and (f.said.has("total") or f.record == "cull")
    ]


def _classes_for(layout: Layout, total: Field) -> list[Field]:
    return [
        field
        for field in layout.having(*TALLIES)
        if field.name != "total"
        and field.record in (None, total.record or layout.kind or "cull")
        and not field.said.has("total", "among")
    ]


def adds_up(layout: Layout, rows: list[Line], *more: Field) -> bool:
    """Whether some total is the sum of all its classes' columns, and needs `more` to be so."""
    return any(
        _is_sum(rows, total, [*classes, *more]) and not (more and _is_sum(rows, total, classes))
        for total in _totals(layout)
        if (classes := _classes_for(layout, total))
    )


def _drop(field: Field, reason: str, found: Findings) -> None:
    field.leave_out(reason)
    found.warn("column_not_used", f"The column {quoted(field.heading)} was not used. {reason}")


def leave_out_derived(layout: Layout, rows: list[Line], found: Findings) -> None:
    """Fractions, and ratios of the numbers beside them."""
    tallies = layout.having(*TALLIES)
    for field in [*layout.having("", "ignore"), *tallies]:
        numbers = [n for n in map(value_of, field.values) if n is not None]
        fractions = sum(n % 1 > 0 and round(n * 100, 6) % 1 == 0 for n in numbers) * 2 > len(
            numbers
        )
        odd = field.said.animals if field.role == "ignore" else field.said.strange
        if fractions and odd and not field.chosen and not layout.is_larder:
            _drop(field, "It holds fractions, so it was worked out", found)
    for ratio in (field for field in layout.having(*RATIOS) if not field.chosen):
        scale, name = per_100(ratio), ratio.role.partition("_")[0]

        def divides(own: float, pair: list[float], scale: float = scale) -> bool:
            slack = 6 if scale > 1 and round(own, 1) == own else 1
            return abs(scale * own - 100 * pair[0] / (pair[1] or 1)) <= slack

        pairs = [(a, b) for a in tallies if a.name == name for b in tallies if b.name == "hinds"]
        if any(
            _mostly(rows, ratio, pair, divides)
            for pair in pairs
            if pair[0].record == pair[1].record
        ):
            _drop(ratio, "It is worked out from the numbers beside it", found)


def leave_out_mixed_totals(layout: Layout, rows: list[Line], found: Findings) -> None:
    tallies = layout.having(*TALLIES)
    for total in (field for field in _totals(layout) if not field.chosen):
        dead = [f for f in layout.fields if f.said.has("dead") and f is not total and f.is_numeric]
        shot = [
            f for f in tallies if f.record in (None, "cull") and f is not total and f not in dead
        ]
        shot = [f for f in shot if f.name != "total"] or shot
        ways = [dead, [f for f in dead if not f.said.has("total")], *([field] for field in dead)]
        mixed = any(way and _is_sum(rows, total, [*shot, *way]) for way in ways)
        if shot and mixed and not _is_sum(rows, total, shot):
            _drop(total, "It adds other deaths to the cull", found)


def check_row_of_totals(
    layout: Layout, line: Line, sums: dict[int, float], found: Findings
) -> None:
    """`sums` are what has been read from each column."""
    number, cells = line
    if not any(meaning(cell).has("total") for cell in cells):
        return
    for field in layout.fields:
        given = value_of(cells[field.at])
        if given is not None and field.at in sums and abs(given - sums[field.at]) > 1:
            found.warn(
                "total_differs",
                f"{capital(layout.table.cell(number, field.at))}: The total is {given:,.0f}, but "
                f"the rows above it come to {sums[field.at]:,.0f}. The rows were used",
            )
