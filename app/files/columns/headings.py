"""Giving each column its role, from its heading, its values and the columns beside it."""

from collections import Counter
from itertools import pairwise

from app.files.cells.vocabulary import ANIMALS, KINDS, Meaning, fold, is_not_known, meaning
from app.files.cells.years import when
from app.files.columns.roles import ROLES, TALLIES, Field, Layout, tidy_name
from app.files.findings import Findings
from app.files.formats import tidy
from app.files.tables.finding import Table, is_figure, letters
from simcore.errors import quoted

_SAMPLE = 300
_BY_TAG = ("fate", "tag", "species", "estate", "sex", "status", "class", "part", "month")


def layout_of(table: Table, chosen: dict[str, str]) -> Layout:
    kind = next(filter(None, (meaning(title).kind for title in table.titles)), None)
    step = max(1, len(table.rows) // _SAMPLE)
    sample = [cells for _, cells in table.rows[::step] if sum(map(bool, cells)) > 1]
    seen: Counter[str] = Counter()
    fields = []
    for at, heading in enumerate(table.headings):
        values = [cells[at] for cells in sample if cells[at] and not is_not_known(cells[at])]
        if not heading and not any(cells[at] for _, cells in table.rows):
            continue
        key = fold(heading)[:80] or f"column {letters(at).lower()}"
        key = f"{kind} table {key}" if kind else key
        seen[key] += 1
        key = (key if seen[key] == 1 else f"{key} {seen[key]}").replace(" ", "_")
        field = Field(at, key, heading, "", values)
        field.chosen = chosen.get(key) in ROLES
        field.role = chosen[key] if field.chosen else _by_heading(field) or _by_values(field)
        fields.append(field)
    layout = Layout(table, fields)
    _reconcile(layout)
    return layout


def _by_heading(field: Field) -> str:
    said = field.said
    if name := tidy_name(field.heading):
        return "aged" if tidy.AGED.fullmatch(name) else name
    wordy = bool(field.values) and not any(any(map(str.isdigit, v)) for v in field.values)
    if said.has("fate"):
        return "fate"
    if said.has("other", "dead", "average") or (
        said.has("age") and said.animals and not said.rest and not wordy
    ):
        return "ignore"
    if said.has("weight"):
        return "ignore" if said.has(*ANIMALS, "total") else "weight"
    if (
        said.has("milk", "yeld")
        and (wordy or set(field.values) == {"0", "1"})
        and not said.has("hinds")
    ):
        return "status"
    if wordy and (said.animals == "mixed" or said.tags >= KINDS):
        return "class"
    if said.animals and not said.has("date") and not (wordy and said.has("sex", "age")):
        return _tally_role(said)
    if said.has("age") and not said.has("sex"):
        return "age_months" if said.has("months") else "age"
    if said.has("date"):
        return "date"
    if said.has("year") and not (said.has("total") or wordy):
        return "year"
    for tag in _BY_TAG:
        if said.has(tag) and not (tag in ("part", "class") and field.is_numeric and said.kind):
            if tag in ("class", "status") and not _mostly(
                field, *ANIMALS, *KINDS, "total", "grown"
            ):
                return "class" if tag == "class" and said.tags == {"class"} and wordy else ""
            if tag in ("class", "status"):
                return "status" if _mostly(field, "milk", "yeld") else "class"
            return "class" if tag == "sex" else tag
    if said.has("place") and not said.kind:
        return "place"
    if wordy or said.strange:
        return ""
    if said.has(*KINDS, "total") or (said.species and not said.has("number")):
        return _tally_role(said)
    return "number" if said.has("number") else ""


def _tally_role(said: Meaning) -> str:
    name = said.animals or "total"
    if name == "mixed":
        return ""
    if said.kind == "cull" and name == "hinds" and said.has("milk") != said.has("yeld"):
        return "cull_milk_hinds" if said.has("milk") else "cull_yeld_hinds"
    return f"{said.kind}_{name}" if said.kind else name


def _mostly(field: Field, *tags: str) -> bool:
    known = sum(meaning(v).has(*tags) and len(meaning(v).strange) < 2 for v in field.values)
    return known * 2 > len(field.values)


def _by_values(field: Field) -> str:
    if _mostly(field, *ANIMALS, *KINDS):
        return "class"
    if sum(bool(meaning(v).species) and not meaning(v).rest for v in field.values) * 2 > len(
        field.values
    ):
        return "species"
    return ""


def _reconcile(layout: Layout) -> None:
    """Settles the roles that depend on what else is in the table."""
    free = [field for field in layout.fields if not field.chosen]
    if not layout.having("year", "date"):
        for field in free:
            dated = [w for w in map(when, field.values) if w and 1900 <= w.year <= 2100]
            corner = field is layout.fields[0] and not field.said.animals and not layout.year
            if (corner or field.role in ("", "month")) and len(dated) * 2 > len(field.values):
                field.role = "date" if all(each.month for each in dated) else "year"
                break
    labelled = bool(layout.having("class"))
    for field in free:
        if (
            labelled
            and field.role in TALLIES
            and field.values
            and not any(is_figure(value) or meaning(value).animals for value in field.values)
        ):
            field.role = "ignore"  # Such as "Calf?", answered yes or no.
    by_class = any(field.said.animals or field.chosen for field in layout.having(*TALLIES, "aged"))
    for field in free:
        if (
            field.role in ("number", "cull_total")
            and not by_class
            and _labels_carcasses(field, layout)
        ):
            field.role = "tag"
        elif field.role == "number" and by_class:
            field.role = "ignore" if _is_serial(field) else "total"
        elif field.role == "total" and not by_class and labelled:
            field.role = "ignore" if layout.having("number") else "number"
    if not layout.is_larder and not layout.having(*TALLIES, "aged", "number"):
        numeric = [field for field in free if not field.role and field.is_numeric]
        if len(numeric) == 1 and layout.kind:
            numeric[0].role = "number"
    unused = ["part", "timing"] if layout.is_larder else ["tag", "fate", "status"]
    for field in layout.having("place"):
        measured = field.is_numeric and (
            len(set(field.values)) == 1 or field.said.words == ("area",)
        )
        field.role = (
            "ignore"
            if layout.is_larder or measured or layout.having("estate", "part")
            else "estate"
        )
    if not layout.is_larder and not layout.having("estate", "part"):
        for field in [f for f in free if not f.role and _tells_rows_apart(f, layout)][:1]:
            field.role = "estate"
    for field in layout.having(*unused):
        if not field.chosen and not (field.role == "fate" and not by_class):
            field.role = "ignore"
    for role in ("year", "date", "estate", "species", "weight"):
        rivals = sorted(
            layout.having(role),
            key=lambda f: (
                not f.chosen,
                not f.said.kind,
                len(f.said.rest),
                -len(set(f.values)) * (role == "estate"),
            ),
        )
        for field in rivals[1:]:
            field.role = "ignore"


def _labels_carcasses(field: Field, layout: Layout) -> bool:
    """Whether a column such as "No." numbers the carcasses, and does not say how many."""
    numbers = [int(value) for value in field.values if value.isdecimal() and len(value) < 10]
    if not layout.having("class", "age", "weight") or numbers.count(1) * 2 > len(numbers):
        return False
    if layout.having("weight") and not layout.having("year"):
        return True
    steps = [after - before for before, after in pairwise(numbers)]
    counting_up = len(steps) > 1 and steps.count(1) > 0.8 * len(steps)
    serial = counting_up or (len(numbers) > 20 and _is_serial(field))
    return serial and bool(layout.having("date", "weight") or len(numbers) > 20)


def _tells_rows_apart(field: Field, layout: Layout) -> bool:
    """Whether years repeat, and do so only under different names in this column."""
    keys = [each.at for each in layout.having("year", "date", "month", "class", "age", "species")]
    rows = [cells for _, cells in layout.table.rows[:5000] if cells[field.at]]
    without = {tuple(cells[at] for at in keys) for cells in rows}
    within = {tuple(cells[at] for at in (*keys, field.at)) for cells in rows}
    repeats = len(set(field.values)) < len(field.values) or not layout.having("year", "date")
    return repeats and not field.is_numeric and len(without) < len(within) == len(rows)


def _is_serial(field: Field) -> bool:
    """Numbers that label the rows, and count nothing."""
    values = field.values
    if not all(value.isdecimal() and len(value) < 10 for value in values):
        return len(set(values)) == len(values) and not field.is_numeric
    numbers = list(map(int, values))
    return len(numbers) > 1 and numbers == sorted(set(numbers))


def check_unplaced(layout: Layout, found: Findings) -> None:
    """Asks about numbers that may be a missing class, and says which others were passed over."""
    if layout.is_larder:
        return
    roles = {field.role.removeprefix("count_").removeprefix("cull_") for field in layout.fields}
    complete = {"stags", "hinds", "calves"} <= roles
    for field in layout.fields:
        said = field.said
        if not field.heading and not field.role and not _is_serial(field):
            for number, cells in layout.table.rows:
                if is_figure(cells[field.at]):
                    place = layout.table.place(number).capitalize()
                    found.fault(f"{place} has a value with no heading above it")
        elif field.is_numeric and field.heading and (field.chosen or not field.role):
            name = quoted(field.heading)
            doubtful = said.has(*KINDS, *ANIMALS) or not (complete or roles & {"total", "number"})
            if doubtful and not _by_heading(field):
                options = ROLES if field.chosen else {r: ROLES[r] for r in (*TALLIES, "ignore")}
                found.ask(f"columns.{field.key}", f"What is in the column {name}?", options)
            elif not field.chosen:
                found.warn("column_not_used", f"The column {name} was not used")
        elif field.role in TALLIES and said.strange and not field.chosen:
            found.warn(
                "heading_in_part",
                f"{quoted(field.heading)} was taken as {ROLES[field.role].lower().split(',')[0]}",
            )
