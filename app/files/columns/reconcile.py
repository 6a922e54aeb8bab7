"""The roles that depend on what else is in the table."""

from itertools import pairwise

from app.files.cells.vocabulary import CELLS, fold, meaning
from app.files.cells.years import when
from app.files.columns.roles import FIGURES, TALLIES, Field, Layout
from app.files.tables.finding import is_figure

_SAMPLE = 300
_YES_OR_NO = CELLS["yes"] | CELLS["no"] | CELLS["tick"] | {""}


def reconcile(layout: Layout) -> None:
    free = [field for field in layout.fields if not field.chosen]
    _find_years(layout, free)
    _find_ticks(layout, free)
    _find_sightings(layout, free)
    by_class = any(field.said.animals or field.chosen for field in layout.having(*TALLIES, "aged"))
    _settle_numbers(layout, free, by_class)
    _find_estates(layout, free)
    unused = (
        ["timing", "effort", "count_method"]
        if layout.is_larder
        else ["tag", "fate", "status", "pregnant", "weighed"]
    )
    for field in layout.having(*unused):
        if not field.chosen and not (field.role == "fate" and not field.is_numeric):
            field.role = "ignore"
    for role in ("year", "date", "estate", "species", "weight", "effort"):
        rivals = sorted(
            layout.having(role),
            key=lambda f: (
                not f.chosen,
                not f.said.kind,
                f.said.has("index"),  # Hours measure an effort better than outings do.
                len(f.said.rest),
                -len(set(f.values)) * (role == "estate"),
            ),
        )
        for field in rivals[1:]:
            field.role = "ignore"


def _find_years(layout: Layout, free: list[Field]) -> None:
    for field in () if layout.having("year", "date") else free:
        dated = [w for w in map(when, field.values) if w and 1900 <= w.year <= 2100]
        corner = field is layout.fields[0] and not field.said.animals and not layout.year
        if (corner or field.role in ("", "month")) and len(dated) * 2 > len(field.values):
            field.role = "date" if all(each.month for each in dated) else "year"
            return


def is_tick(text: str) -> bool:
    return fold(text) in CELLS["tick"] or text in ("✓", "✔", "√", "*", "•", "/", "☑")


def _find_ticks(layout: Layout, free: list[Field]) -> None:
    """Columns such as "Stag" and "Calf?", that are ticked, or answered yes or no."""
    rows = [
        cells for _, cells in layout.table.rows[:_SAMPLE] if not meaning(max(cells)).has("total")
    ]
    classes = [field for field in free if field.role in TALLIES and field.said.animals]
    ticked = [
        f for f in classes if all(is_tick(c[f.at]) or fold(c[f.at]) in _YES_OR_NO for c in rows)
    ]
    marks = {cells[field.at] for cells in rows for field in ticked if is_tick(cells[field.at])}
    if layout.having("class"):
        for field in (f for f in free if not f.role and f.said.tags == {"grown"} and f.values):
            field.role = "is_calf" if {fold(v) for v in field.values} <= _YES_OR_NO else ""
        for field in classes:
            numbers = any(is_figure(v) or meaning(v).animals for v in field.values)
            if field in ticked and field.name == "calves" and len(classes) == 1 and marks:
                field.role = "is_calf"
            elif not numbers and (field.values or layout.having("date", "weight", "tag")):
                field.role = "ignore"
    elif len(ticked) > 1 and ticked == classes and marks:
        one_each = all(sum(is_tick(cells[f.at]) for f in ticked) < 2 for cells in rows)
        described = layout.having("weight", "tag", "age")
        if layout.having("date", "weight", "tag") and (marks != {"1"} or (one_each and described)):
            for field in ticked:
                field.role = "tick"


def _find_sightings(layout: Layout, free: list[Field]) -> None:
    """Deer that were "seen" for an effort are sightings, unless the table is titled as a count."""
    titled_a_count = any(t.has("count") and not t.has("sighted") for t in layout.titles)
    if layout.having("effort") and not titled_a_count:
        for field in free:
            if field.record == "count" and field.said.has("sighted") and not field.said.method:
                field.role = f"index_{field.name}"


def _settle_numbers(layout: Layout, free: list[Field], by_class: bool) -> None:
    """A column such as "No." or "Total" may hold tags, quantities or sums."""
    for field in free:
        if (
            field.role in ("number", "cull_total")
            and not by_class
            and _labels_carcasses(field, layout)
        ):
            field.role = "tag"
        elif field.role == "number" and by_class:
            field.role = "ignore" if is_serial(field) or field.said.has("portion") else "total"
        elif field.role == "total" and not by_class and layout.having("class"):
            field.role = "ignore" if layout.having("number") else "number"
    if not layout.is_larder and not layout.having(*FIGURES):
        numeric = [field for field in free if not field.role and field.is_numeric]
        if len(numeric) == 1 and layout.kind:
            numeric[0].role = "number"


def _find_estates(layout: Layout, free: list[Field]) -> None:
    for field in layout.having("place"):
        measured = field.is_numeric and (
            len(set(field.values)) == 1 or field.said.words == ("area",)
        )
        unused = layout.is_larder or measured or layout.having("estate", "part")
        field.role = "ignore" if unused else "estate"
    if not layout.is_larder and not layout.having("estate", "part"):
        for field in [f for f in free if not f.role and _tells_rows_apart(f, layout)][:1]:
            field.role = "estate"


def _labels_carcasses(field: Field, layout: Layout) -> bool:
    """Whether a column such as "No." numbers the carcasses, and does not say how many."""
    numbers = [int(value) for value in field.values if value.isdecimal() and len(value) < 10]
    if not layout.having("class", "age", "weight") or numbers.count(1) * 2 > len(numbers):
        return False
    if layout.having("weight") and not layout.having("year"):
        return True
    steps = [after - before for before, after in pairwise(numbers)]
    counting_up = len(steps) > 1 and steps.count(1) > 0.8 * len(steps)
    serial = counting_up or (len(numbers) > 20 and is_serial(field))
    return serial and bool(layout.having("date", "weight") or len(numbers) > 20)


def _tells_rows_apart(field: Field, layout: Layout) -> bool:
    """Whether years repeat, and do so only under different names in this column."""
    keys = [
        each.at
        for each in layout.having(
            "year", "date", "month", "class", "age", "species", "timing", "count_method"
        )
    ]
    rows = [cells for _, cells in layout.table.rows[:5000] if cells[field.at]]
    without = {tuple(cells[at] for at in keys) for cells in rows}
    within = {tuple(cells[at] for at in (*keys, field.at)) for cells in rows}
    repeats = len(set(field.values)) < len(field.values) or not layout.having("year", "date")
    return repeats and not field.is_numeric and len(without) < len(within) == len(rows)


def is_serial(field: Field) -> bool:
    """Numbers that label the rows, and count nothing."""
    values = field.values
    if not all(value.isdecimal() and len(value) < 10 for value in values):
        return len(set(values)) == len(values) and not field.is_numeric
    numbers = list(map(int, values))
    return len(numbers) > 1 and numbers == sorted(set(numbers))
