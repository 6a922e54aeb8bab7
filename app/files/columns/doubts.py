"""Columns that could mean more than one thing. Each is settled, left out aloud, or asked about."""

from collections import defaultdict
from statistics import median

from app.files.cells.sheets import Line
from app.files.cells.vocabulary import ANIMALS, CELLS, KINDS, Meaning, fold
from app.files.checks.totals import adds_up
from app.files.columns.reconcile import is_serial
from app.files.columns.roles import CLASSES, FIGURES, ROLES, TALLIES, Field, Layout, tidy_name
from app.files.findings import Findings
from app.files.tables.finding import is_figure
from simcore.errors import quoted
from simcore.text.numbers import listed

_USUAL_ROLES = [role for role in TALLIES if role.startswith(("count", "cull")) or role in CLASSES]
# No stalker shoots this many of one class, and nothing else, on most outings.
_MOST_IN_A_DAY = 12


def settle(layout: Layout, rows: list[Line], found: Findings) -> None:
    _weights_under_classes(layout, rows, found)
    if layout.is_larder:
        _quantities(layout, rows, found)
    else:
        _ages_alone(layout, found)
        settled = _rivals(layout, rows, found)
        _strange_words(layout, settled, found)
        _unplaced(layout, rows, found)


def subclass_of(said: Meaning, name: str) -> str:
    """The words that make it only a part of its class, if any do."""
    if name == "hinds" and said.has("milk") != said.has("yeld"):
        return "milk" if said.has("milk") else "yeld"
    sexed = name == "calves" and said.has("stags", "hinds", "male", "female")
    aged = any(word.isdecimal() and len(word) < 3 for word in said.rest)
    cause = name == "total" and said.has("dead") and not said.has("total")
    partial = sexed or aged or cause or said.has("grown", "yearling", "portion")
    return " ".join(said.words) if partial else ""


def _ages_alone(layout: Layout, found: Findings) -> None:
    """Beside the classes, "Young" is the calves that they lack. "Adults" is not the total."""
    for field in layout.having(*TALLIES):
        said = field.said
        if field.name != "total" or field.chosen or said.has("total") or not said.has("grown"):
            continue
        beside = {each.name for each in layout.having(*TALLIES) if each.record == field.record}
        if (
            {"stags", "hinds"} <= beside
            and "calves" not in beside
            and CELLS["young"] & {*said.words}
        ):
            field.role = field.role.replace("total", "calves")
        elif beside - {"total"}:
            field.role = ""


def _rivals(layout: Layout, rows: list[Line], found: Findings) -> list[Field]:
    """Where columns give the same thing, one answer serves each class that is headed alike."""
    alike, settled = defaultdict(list), []
    for field in layout.having(*TALLIES, "number"):
        said = field.said
        if not (field.chosen and said.strange):
            apart = said.method, said.timing, said.has("ending"), subclass_of(said, field.name)
            alike[field.record or layout.kind, field.name, apart].append(field)
    picked: dict[tuple[str, ...], int | None] = {}
    for (record, name, _), fields in alike.items():
        if len(fields) < 2:
            continue
        key, pattern = f"answers.{record or 'cull'}_{name}", tuple(map(_strange, fields))
        if pattern not in picked or found.given(key) or not any(pattern):
            picked[pattern] = _which(key, fields, layout, rows, found)
        for at, field in enumerate(fields):
            settled.append(field)
            if picked[pattern] is None:
                field.doubtful = True
                field.portion = field.key
            elif picked[pattern] == len(fields):
                field.portion = field.key
            elif at != picked[pattern]:
                field.leave_out(f"{quoted(fields[picked[pattern] or 0].heading)} was used instead")
    return settled


def _which(
    key: str, fields: list[Field], layout: Layout, rows: list[Line], found: Findings
) -> int | None:
    """The place of the one to use, or one past the last to add them all."""
    options = {field.key: quoted(field.heading) for field in fields} | {"add": "Add them together"}
    text = f"{listed(quoted(f.heading) for f in fields)} give the same thing. Which should be used?"
    exact = [field for field in fields if not field.said.strange]
    answer: str | None
    if any(pattern := [_strange(field) for field in fields]) and adds_up(layout, rows):
        said = f"{listed(map(quoted, filter(None, pattern)))} was added in, as the totals have it"
        answer = found.assume(key, text, options, "add", said)
    elif len(exact) == 1:
        others = listed(quoted(field.heading) for field in fields if field.said.strange)
        said = f"{quoted(exact[0].heading)} was used. {others} was not used, nor any like it"
        answer = found.assume(key, text, options, exact[0].key, said)
    else:
        answer = found.ask(key, text, options, together=["add"])
    return list(options).index(answer) if answer else None


def _strange(field: Field) -> str:
    return " ".join(field.said.strange)


def _strange_words(layout: Layout, settled: list[Field], found: Findings) -> None:
    """ "Hinds (aspiration)" is not "Hinds". One answer settles every column with those words."""
    groups = defaultdict(list)
    for field in layout.having(*TALLIES, "number"):
        own_name = _strange(field) == fold(found.choices.estate or "")
        known = field.chosen or field in settled or own_name or tidy_name(field.heading)
        if field.said.strange and not known:
            groups[_strange(field)].append(field)
    for words, fields in groups.items():
        options = {"record": "Records, as the rest of the heading says"}
        if not all(field.record for field in fields):
            options |= {"count": "Deer that were counted", "cull": "Deer that were shot"}
        options["ignore"] = "Something else: leave it out"
        text = f"What is under {listed(quoted(field.heading) for field in fields[:4])}?"
        answer: str | None
        if all(field.record in ("deaths", "losses") for field in fields):
            said = f"The column {quoted(fields[0].heading)} was not used"
            answer = found.assume(f"words.{words}", text, options, "ignore", said)
        else:
            answer = found.ask(f"words.{words}", text, options)
        for field in fields:
            field.doubtful = answer is None
            if answer in (None, "ignore"):
                field.leave_out(f"It is marked {quoted(words)}" if answer else "")
            elif answer != "record":
                field.role = f"{answer}_{field.name.replace('number', 'total')}"


def _unplaced(layout: Layout, rows: list[Line], found: Findings) -> None:
    """Asks about numbers that may be a missing class, and says which others were passed over."""
    names = {field.name for field in layout.fields}
    complete = {"stags", "hinds", "calves"} <= names or {"stags", "antlerless"} <= names
    for field in layout.fields:
        if not field.heading and not field.role and not is_serial(field):
            for number, cells in layout.table.rows:
                if is_figure(cells[field.at]):
                    place = layout.table.place(number).capitalize()
                    found.fault(f"{place} has a value with no heading above it")
        elif field.is_numeric and field.heading and not field.role:
            name = quoted(field.heading)
            a_class = field.said.has(*KINDS, *ANIMALS, "grown") or adds_up(layout, rows, field)
            if a_class or not (complete or names & {"total", "number"}):
                options = {role: ROLES[role] for role in (*_USUAL_ROLES, "ignore")}
                found.ask(f"columns.{field.key}", f"What is in the column {name}?", options)
                field.doubtful = True
            else:
                found.warn("column_not_used", f"The column {name} was not used")
        elif field.chosen and field.is_numeric and field.said.strange:
            found.ask(
                f"columns.{field.key}", f"What is in the column {quoted(field.heading)}?", ROLES
            )


def _quantities(layout: Layout, rows: list[Line], found: Findings) -> None:
    """A summary has a row for each class and season. Its numbers must not be passed over."""
    if layout.having("number", "tag"):
        return
    keys = [field.at for field in layout.having("year", "date", "class", "age", "part", "status")]
    distinct = len({tuple(cells[at] for at in keys) for _, cells in rows}) == len(rows)
    summary = distinct and not layout.having("date")
    plurals = any(v.lower().endswith("s") for f in layout.having("class") for v in f.values)
    candidates = layout.having("", "ignore") if summary else layout.having("")
    if summary and plurals and not any(field.is_numeric for field in candidates):
        candidates = layout.having("weight")
    for field in (each for each in candidates if each.is_numeric and not each.chosen):
        whole = [int(v) for v in field.values if v.isdecimal() and len(v) < 10]
        if len(whole) * 2 < len(field.values) or (is_serial(field) and whole[0] < 2):
            continue
        bags = len(whole) > 2 and median(whole) < 3 and min(whole) > 0 and max(whole) > 1
        if summary or (not layout.having("weight", "age") and (bags or not is_serial(field))):
            options = {"number": "How many deer", "ignore": "Something else: each row is one deer"}
            found.ask(
                f"columns.{field.key}", f"What is in the column {quoted(field.heading)}?", options
            )
            field.doubtful = True
            return


def _weights_under_classes(layout: Layout, rows: list[Line], found: Findings) -> None:
    """Some larder books put each carcass's weight in its class's column."""
    classes = [
        field for field in layout.having(*TALLIES) if field.said.animals and not field.chosen
    ]
    if (
        len(classes) < 2
        or not layout.having("date")
        or layout.having("weight")
        or layout.kind == "count"
    ):
        return
    filled = [[cells[f.at] for f in classes if cells[f.at]] for _, cells in rows[:300]]
    whole = [
        int(c[0].partition(".")[0])
        for c in filled
        if c and c[0].partition(".")[0].isdecimal() and len(c[0]) < 9
    ]
    if len(whole) < 3 or sum(len(c) > 1 for c in filled) > 1 or median(whole) <= _MOST_IN_A_DAY:
        return
    if any(field.record not in (None, "cull") for field in classes):
        return
    options = {"numbers": "Numbers of deer", "weights": "Weights: each row is one deer"}
    text = f"What is under {listed(quoted(field.heading) for field in classes[:3])}?"
    if found.ask("answers.figures", text, options) != "numbers":
        for field in layout.having(*FIGURES):
            field.role = "tick" if field in classes else "ignore"
