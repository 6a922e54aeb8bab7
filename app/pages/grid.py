"""Records, to and from the grid that they are typed in."""

import re
from collections.abc import Mapping

from pydantic import BaseModel

from app.files.formats import tidy
from app.files.formats.fields import choices_of, is_a
from app.pages.forms import Form
from app.services.records import Entry, keyed
from simcore import InputError, Records
from simcore.base.words import Words
from simcore.observations.count import Count
from simcore.text.records import in_words

MAIN_COLUMNS = [
    f"{tally}_{group}"
    for tally in ("count", "cull")
    for group in ("stags", "hinds", "calves", "total")
]
MORE_COLUMNS = [
    c for c in dict.fromkeys(("count_method", *tidy.COLUMNS[1:])) if c not in MAIN_COLUMNS
]
_A_YEAR_OR_NOTHING = re.compile(r"\s*(\d{4})?\s*")


def fill(records: Records) -> Form:
    records = records.model_copy(update={"observations": ()})
    values: dict[str, object] = {"shown": records.model_dump_json(exclude_defaults=True)}
    rows = tidy.rows_of(records)
    for at, row in enumerate(rows):
        values[f"row.{at}.was"] = row["year"]
        values |= {f"row.{at}.{c}": row[c] for c in tidy.COLUMNS if tidy.says_something(c, row[c])}
    form = Form.showing(values)
    add_rows(form, 3 if rows else 8)
    return form


def more_columns(words: Words) -> dict[str, tuple[str, dict[str, str]]]:
    """Each one's heading, and its choices if it has any. A count's come from its definition."""
    found = {column: described(Count, field, words) for column, field in tidy.COUNT_COLUMNS.items()}
    found |= {
        "count_unclassified": ("Unclassified in count", {}),
        "timing": ("Count made in", found["timing"][1]),
        "count_cv": ("Count's own CV", {}),
        "cull_milk_hinds": (f"Milk {words.hinds} shot", {}),
        "cull_yeld_hinds": (f"Yeld {words.hinds} shot", {}),
        "cull_pregnant_hinds": (f"Pregnant {words.hinds} shot", {}),
        "cull_barren_hinds": ("Not pregnant", {}),
        "cull_complete": ("The cull is", {"": "finished", "False": "so far"}),
    }
    return {column: found[column] for column in MORE_COLUMNS}


def described(kind: type[BaseModel], field: str, words: Words) -> tuple[str, dict[str, str]]:
    """A field's heading, and its choices. The blank choice stands for its default."""
    definition = kind.model_fields[field]
    if is_a(bool, kind, field):
        return definition.title or field, {"": "yes", "False": "not yet"}
    options = {each: words.of(each) for each in choices_of(kind, field)}
    blank = {"": options.pop(definition.default, "not known")} if options else {}
    return in_words(definition.title or words.of(field), words), blank | options


def add_rows(form: Form, number: int) -> None:
    first = max(form.rows("row"), default=-1) + 1
    form.typed |= {f"row.{at}.year": "" for at in range(first, first + number)}


def uses_more_columns(form: Form) -> bool:
    return any(
        text and name.rpartition(".")[2] in MORE_COLUMNS for name, text in form.typed.items()
    )


def read(form: Form, stored: Records) -> Records | None:
    """The grid's records, or None with the faults noted in `form`.

    The grid has no cells for ages, so each row keeps those of the year that it was showing.
    """
    ages = {str(row["year"]): _aged(row) for row in tidy.rows_of(stored)}
    counts, culls, years = [], [], set()
    for at in form.rows("row"):
        cells = {column: form[f"row.{at}.{column}"] for column in tidy.COLUMNS}
        only_year = not any(text.strip() for column, text in cells.items() if column != "year")
        if only_year and _A_YEAR_OR_NOTHING.fullmatch(cells["year"]):
            continue
        if any(text.strip() for column, text in cells.items() if column in tidy.CULL_COLUMNS):
            cells |= ages.get(form[f"row.{at}.was"], {})
        with form.checking(f"row.{at}"):
            year, count, cull = tidy.parse_row(cells)
            if year in years:
                raise InputError(f"{year} is here twice", "year")
            years.add(year)
            counts += [count] if count else []
            culls += [cull] if cull else []
    with form.checking():
        return None if form.errors else Records(counts=tuple(counts), culls=tuple(culls))
    return None


def dropped(stored: Records, typed: Records) -> list[str]:
    """What saving would delete."""
    return [
        f"the {year} {noun}"
        for noun, old, new in (
            ("count", stored.count_in, typed.count_in),
            ("cull", stored.cull_in, typed.cull_in),
        )
        for year in old
        if year not in new
    ]


def taken_as_whole(shown: Records, typed: Records, year: int) -> bool:
    """Whether that season's cull is new here, and not marked as a tally so far."""
    return year not in shown.cull_in and year in typed.cull_in and typed.cull_in[year].complete


def so_far(typed: Records, year: int) -> Records:
    culls = (c.model_copy(update={"complete": False}) if c.year == year else c for c in typed.culls)
    return typed.model_copy(update={"culls": tuple(culls)})


def having_seen(shown: Records, clashes: list[Entry]) -> Records:
    """`shown`, with the others' changes that the user has now been told of."""
    tallies = {key: tally.model_dump() for key, tally in keyed(shown).items()}
    tallies |= {(clash.year, clash.what): clash.before or {} for clash in clashes}
    return Records.model_validate(
        {
            f"{noun}s": [tally for (_, what), tally in tallies.items() if tally and what == noun]
            for noun in ("count", "cull")
        }
    )


def _aged(row: Mapping[str, object]) -> dict[str, str]:
    return {column: str(number) for column, number in row.items() if tidy.AGED.fullmatch(column)}
