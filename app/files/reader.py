"""Reading records from the spreadsheets that people keep.

The stages are `cells`, `tables`, `columns`, `records` and `checks`. Each reports what it asks,
refuses, leaves out and warns of to `findings`.
"""

from collections.abc import Callable

from app.files.cells.sheets import sheets_in
from app.files.cells.vocabulary import meaning
from app.files.checks import account
from app.files.checks.sense import check_sense
from app.files.checks.totals import leave_out_derived, leave_out_mixed_totals
from app.files.columns import doubts
from app.files.columns.headings import layout_of
from app.files.columns.roles import FIGURES, ROLES, tidy_name
from app.files.findings import Findings
from app.files.formats.json_records import as_json
from app.files.reading import Choices, Column, Question, Reading
from app.files.records.assemble import assemble
from app.files.records.estates import Estates
from app.files.records.larder import Larder
from app.files.records.ledger import Ledger
from app.files.records.species import one_species
from app.files.records.tallies import Tallies
from app.files.tables.finding import tables_on
from app.files.tables.transpose import upright
from app.files.tables.year_blocks import with_years_apart
from app.settings import MAX_UPLOAD_BYTES
from simcore import InputError, Records
from simcore.errors import InputErrors

__all__ = ["ROLES", "read", "read_each", "read_records", "settled"]

_NO_CHOICES = Choices()
_OPTIONS_NAMED = 16
_MOST_ESTATES = 500


def read(
    content: bytes,
    name: str,
    choices: Choices = _NO_CHOICES,
    habits: Choices = _NO_CHOICES,
    *,
    book: bool = False,
) -> Reading:
    """What a file holds. It is refused only if there is nothing in it to show.

    `habits` are choices that apply where they fit, and draw no warning where they do not. With
    `book`, a larder book's rows are kept.
    """
    return _File(content, name, habits.columns | choices.columns).read(choices, habits, book)


def read_each(content: bytes, name: str, choices: Choices = _NO_CHOICES) -> dict[str, Reading]:
    """A reading for each estate that the file names."""
    file = _File(content, name, choices.columns)
    if len(file.estates.names) > _MOST_ESTATES:
        raise InputError(f"{name}: This has too many estates: the limit is {_MOST_ESTATES}", "file")
    return {
        estate: file.read(Choices(estate=estate, species=choices.species), habits=choices)
        for estate in file.estates.names.values()
    }


def settled(reading: Reading, name: str, how: Callable[[Question], str]) -> Records:
    """The records, or a refusal. `how` gives a sentence on how to answer a question."""
    if reading.records is not None:
        return reading.records
    unanswered = (question for question in reading.questions if question.answer is None)
    messages = [*reading.faults, *(f"{q.text} {how(q)}".strip() for q in unanswered)]
    raise InputErrors([InputError(f"{name}: {message}", "file") for message in messages])


def read_records(content: bytes, name: str) -> Records:
    """The records in a file that can be read only one way."""
    return settled(read(content, name), name, lambda question: "")


def options_of(question: Question) -> str:
    """The answers that a question takes, or the first of many."""
    options = [each for each in question.options if each not in question.together]
    more = len(options) - _OPTIONS_NAMED
    named = ", ".join(options[:_OPTIONS_NAMED]) + (f" and {more:,} more" if more > 0 else "")
    together = (
        f", {o} ({question.options[o].lower()})" for o in question.together if o in question.options
    )
    return named + "".join(together)


class _File:
    """A file as far as it can be read before an estate is chosen."""

    def __init__(self, content: bytes, name: str, roles: dict[str, str]) -> None:
        try:
            self.json = as_json(content) if len(content) <= MAX_UPLOAD_BYTES else None
            self.sheets = [] if self.json else sheets_in(content)
        except InputError as error:
            raise InputError(f"{name}: {error.message}", "file") from None
        if len(self.sheets) == 1:
            self.sheets[0].hidden = False
        layouts = [
            layout_of(turned, roles)
            for sheet in self.sheets
            if not sheet.hidden
            for table in tables_on(sheet)
            if (turned := with_years_apart(upright(table))).rows
        ]
        usable = [layout for layout in layouts if layout.is_records]
        usable = usable or [layout for layout in layouts if layout.could_be_records]
        self.estates = Estates([layout for layout in usable if not layout.is_aside] or usable)
        used = set(map(id, self.estates.layouts))
        self.unused = [layout for layout in layouts if id(layout) not in used]

    def read(self, choices: Choices, habits: Choices, book: bool = True) -> Reading:
        if self.json:
            return self.json
        found = Findings(choices, habits)
        ledger, larder = Ledger(found), Larder(found, book)
        account.report_unused(self.sheets, self.estates.layouts, self.unused, found)
        parts = self.estates.rows(found)
        parts = [part for part in (parts and one_species(parts, found)) or () if part[1]]
        questions: dict[int, str] = {}
        for layout, rows in parts:
            leave_out_derived(layout, rows, found)
            doubts.settle(layout, rows, found)
            leave_out_mixed_totals(layout, rows, found)
            if layout.is_larder:
                larder.read(layout, rows)
                continue
            question = f"answers.kind-{len(questions) + 1}" if questions else "kind"
            tallies = Tallies(layout, found, ledger, questions.get(id(layout.table), question))
            tallies.read(rows)
            if tallies.kinds.asked:
                questions.setdefault(id(layout.table), question)
        larder.enter(ledger)
        if records := assemble(ledger, self._says_unclassified_are_antlerless()):
            check_sense(records, found)

        settled = {id(layout.table): layout for layout, _ in parts}
        layouts = [settled.get(id(each.table), each) for each in self.estates.layouts] + self.unused
        account.report_unmatched(layouts, found)
        columns: dict[str, Column] = {}
        for field in (field for layout in layouts for field in layout.fields):
            columns.setdefault(field.key, field.column)
        figures = (field for layout in self.estates.layouts for field in layout.having(*FIGURES))
        return (
            found.reading()
            .model_copy(
                update={
                    "records": records,
                    "area_km2": self.estates.areas_km2.get(choices.estate or ""),
                    "larder_kg": larder.mean_kg(),
                    "columns": list(columns.values()),
                    "tables": account.shown(layouts, found),
                    "tidy": not larder.books and all(tidy_name(field.heading) for field in figures),
                }
            )
            .with_book(larder.rows)
        )

    def _says_unclassified_are_antlerless(self) -> bool:
        """In a title, or in a note under a table."""
        ends = (line for sheet in self.sheets for line in (*sheet.rows[:10], *sheet.rows[-10:]))
        notes = (meaning(max(cells)) for _, cells in ends if sum(map(bool, cells)) == 1)
        return any(
            n.has("unclassified") and n.tags >= {"hinds", "calves"} and not n.has("stags")
            for n in notes
        )
