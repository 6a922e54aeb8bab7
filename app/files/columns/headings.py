"""A column's role, from its own heading and values."""

from collections import Counter

from app.files.cells.numbers import hours_in
from app.files.cells.vocabulary import (
    ANIMALS,
    KINDS,
    MONTHS,
    TIMINGS,
    Meaning,
    fold,
    is_not_known,
    meaning,
)
from app.files.cells.years import when
from app.files.columns.reconcile import reconcile
from app.files.columns.roles import ROLES, Field, Layout, tidy_name
from app.files.formats import tidy
from app.files.tables.finding import Table, is_figure, letters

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
        field.role = chosen[key] if field.chosen else _role_of(field)
        fields.append(field)
    layout = Layout(table, fields)
    reconcile(layout)
    return layout


def _role_of(field: Field) -> str:
    if name := tidy_name(field.heading):
        return "aged" if tidy.AGED.fullmatch(name) else name if name in tidy.COLUMNS else "tidy"
    if field.said.has("remark"):
        return "remark"
    if "weighed" in field.said.words and not field.is_numeric:
        return "weighed"
    role = _by_vocabulary(field) or _by_heading(field) or _by_values(field)
    if role == "month" and sum(bool(when(value)) for value in field.values) * 2 > len(field.values):
        return "date"
    if role == "ignore" and field.said.is_planned and field.is_numeric:
        field.reason = "It is a plan, and not a record"
    return role


def _by_vocabulary(field: Field) -> str:
    """Some columns are known by their words, whatever they are headed."""
    said = [meaning(value) for value in field.values]
    bare = [each for each in said if not (each.rest or each.animals or each.has("cull"))]

    def most(*tags: str) -> bool:
        return sum(each.has(*tags) for each in bare) * 2 > len(said)

    methods, headed = sum(bool(each.method) for each in bare), "method" in field.said.words
    if (methods * 2 > len(said) or (methods and headed)) and not field.said.has("cull"):
        return "count_method"
    if most(*TIMINGS) and not most("count"):
        return "timing"
    if sum(fold(value) in MONTHS for value in field.values) * 2 > len(said):
        return "month"
    if most("portion") and not field.said.has("estate"):
        return "part"
    planned = any(e.has("actual", "planned", "intended", "unfinished") for e in said if not e.rest)
    return "class" if planned and not field.is_numeric else ""


def _by_heading(field: Field) -> str:
    said = field.said
    wordy = bool(field.values) and not any(any(map(str.isdigit, v)) for v in field.values)
    if said.has("fate") or (wordy and said.has("dead") and not said.animals):
        return "fate"
    if wordy and {"pregnant", "foetus", "fetus"} & set(said.words):
        return "pregnant"
    if ratio := _ratio(field):
        return ratio
    if said.has("effort") and not said.has("count", "per", *ANIMALS):
        times = sum(is_figure(v) or hours_in(v) is not None for v in field.values)
        return "effort" if 2 * times > len(field.values) else "ignore"
    if (
        said.has("other", "average")
        or (said.has("effort") and not said.has("index"))
        or (said.has("age") and said.animals and not said.rest and not wordy)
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
    if said.record or said.has(*KINDS, "total") or (said.species and not said.has("number")):
        return _tally_role(said)
    return "number" if said.has("number", "portion", "actual") else ""


def _ratio(field: Field) -> str:
    """Calves or stags to hinds, named in that order."""
    said = field.said
    classes = [name for word in said.words if (name := meaning(word).animals)]
    fractions = all("." in value or "," in value for value in field.values)
    divided = (
        said.has("per")
        or "100" in said.words
        or ":" in field.heading
        or ("/" in field.heading and fractions)
    )
    if divided and classes in (["calves", "hinds"], ["stags", "hinds"]):
        unfit = said.has("cull", "planned", "intended", "dead") or said.strange
        return "ignore" if unfit else f"{classes[0]}_per_100_hinds"
    return ""


def _tally_role(said: Meaning) -> str:
    name = "antlerless" if said.is_hinds_and_calves else said.animals or "total"
    if name == "mixed" or (said.has("dead") and said.has("with") and said.has("cull")):
        return ""
    if said.record == "cull" and name == "hinds" and said.has("milk") != said.has("yeld"):
        return "cull_milk_hinds" if said.has("milk") else "cull_yeld_hinds"
    return f"{said.record}_{name}" if said.record else name


def _mostly(field: Field, *tags: str) -> bool:
    known = sum(meaning(v).has(*tags) and len(meaning(v).strange) < 2 for v in field.values)
    return known * 2 > len(field.values)


def _by_values(field: Field) -> str:
    some = any(meaning(value).has(*KINDS) for value in field.values)
    if _mostly(field, *ANIMALS, *KINDS, *(("dead", "other", *TIMINGS) if some else ())):
        return "class"
    species = sum(bool(meaning(v).species) and not meaning(v).rest for v in field.values)
    return "species" if species * 2 > len(field.values) else ""
