"""Reading records from the spreadsheets that people keep.

The stages are `sheets` (bytes to cells), `tables` and `turning` (cells to tables), `headings` (what
each column is), `choosing` (whose rows), `tallies` and `larder` (rows to figures) and `ledger`
(figures to records). Each reports to `findings`.
"""

from collections.abc import Callable

from app.files.cells.sheets import sheets_in
from app.files.columns.headings import check_unplaced, layout_of
from app.files.columns.roles import ROLES, TALLIES, Layout, tidy_name
from app.files.findings import Findings, capital
from app.files.formats import json_records
from app.files.reading import Choices, Column, Question, Reading
from app.files.records.assemble import Ledger
from app.files.records.estates import Estates
from app.files.records.larder import Larder
from app.files.records.species import one_species
from app.files.records.tallies import Tallies
from app.files.tables.finding import is_figure, tables_on
from app.files.tables.transpose import upright
from app.settings import MAX_UPLOAD_BYTES
from simcore import InputError, Records
from simcore.errors import InputErrors

__all__ = ["ROLES", "read", "read_each", "read_records", "settled"]

_NO_CHOICES = Choices()
_OPTIONS_NAMED = 16
_MOST_ESTATES = 500


def read(content: bytes, name: str, choices: Choices = _NO_CHOICES) -> Reading:
    """What a file holds. It is refused only if there is nothing in it to show."""
    return _File(content, name, choices).read(choices)


def read_each(content: bytes, name: str, choices: Choices = _NO_CHOICES) -> dict[str, Reading]:
    """A reading for each estate that the file names."""
    file = _File(content, name, choices)
    if len(file.estates.names) > _MOST_ESTATES:
        raise InputError(f"{name}: This has too many estates: the limit is {_MOST_ESTATES}", "file")
    return {
        estate: file.read(choices.model_copy(update={"estate": estate}))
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
    options = list(question.options)
    more = len(options) - _OPTIONS_NAMED
    return ", ".join(options[:_OPTIONS_NAMED]) + (f" and {more:,} more" if more > 0 else "")


class _File:
    """A file as far as it can be read before an estate is chosen."""

    def __init__(self, content: bytes, name: str, choices: Choices) -> None:
        try:
            self.own = json_records.as_json(content) if len(content) <= MAX_UPLOAD_BYTES else None
            self.sheets = [] if self.own else sheets_in(content)
            self.own = self.own or json_records.as_tidy(self.sheets)
        except InputError as error:
            raise InputError(f"{name}: {error.message}", "file") from None
        if len(self.sheets) == 1:
            self.sheets[0].hidden = False
        self.layouts = [
            layout_of(turned, choices.columns)
            for sheet in self.sheets
            if not (sheet.hidden or self.own)
            for table in tables_on(sheet)
            if (turned := upright(table)).rows
        ]
        usable = [layout for layout in self.layouts if layout.is_records]
        self.estates = Estates([layout for layout in usable if not layout.is_aside] or usable)
        used = set(map(id, self.estates.layouts))
        self.unused = [layout for layout in self.layouts if id(layout) not in used]

    def read(self, choices: Choices) -> Reading:
        if self.own:
            return self.own
        found = Findings(choices)
        ledger, larder = Ledger(found), Larder(found)
        self._report_unused(found)
        parts = self.estates.rows(found)
        parts = parts and one_species(parts, found)
        asked = 0
        for layout, rows in parts or ():
            if not rows:
                continue
            check_unplaced(layout, found)
            if layout.is_larder:
                larder.read(layout, rows)
                continue
            tallies = Tallies(
                layout, found, ledger, f"answers.kind-{asked + 1}" if asked else "kind"
            )
            tallies.read(rows)
            asked += tallies.asked_kind
        larder.enter(ledger)
        records = ledger.records()
        reading = found.reading()
        reading.records = records
        reading.larder_kg = larder.mean_kg()
        shown = self.estates.layouts + self.unused
        columns: dict[str, Column] = {}
        for field in (field for layout in shown for field in layout.fields):
            columns.setdefault(field.key, field.column)
        reading.columns = list(columns.values())
        reading.tidy = not larder.books and all(
            tidy_name(field.heading)
            for layout in self.estates.layouts
            for field in layout.having(*TALLIES, "aged", "number")
        )
        return reading

    def _report_unused(self, found: Findings) -> None:
        if self.sheets[0].broken_formulas:
            found.warn(
                "broken_formulas",
                "Some formulas show an error or have no result, and were taken as blank",
            )
        used = {id(layout.table.sheet) for layout in self.layouts}
        for sheet in (sheet for sheet in self.sheets if id(sheet) not in used):
            reason = "A hidden sheet" if sheet.hidden else "No table of counts or culls is there"
            of = f' of "{sheet.name}"' if sheet.name else ""
            found.leave_out(reason, (f"row {number}{of}" for number, _ in sheet.rows))
        for layout in self.layouts:
            found.leave_out("A title or a note", map(layout.table.row, layout.table.notes))
        if any(layout.is_aside for layout in self.estates.layouts):
            found.warn("aside", "Its title speaks of plans or of other deaths. Are these records?")
        for layout in self.unused:
            table, lack = layout.table, _lack(layout)
            found.leave_out(lack, (table.place(number) for number, _ in table.rows))
            message = f"{capital(table.place(table.rows[0][0]))}: {lack}"
            if not self.estates.layouts:
                found.fault(message)
            elif layout.having(*TALLIES) and any(map(is_figure, table.rows[0][1])):
                found.warn("table_not_used", f"{message}, so it was not used")
        if not self.layouts:
            found.fault(
                "There are no records in it. It needs headings, such as Year, Stags "
                "counted and Stags culled, with rows under them"
            )


def _lack(layout: Layout) -> str:
    if layout.is_records:
        return "This table is titled as a plan, or as deaths other than the cull"
    if layout.having("year", "date") or layout.year:
        return "No column of this table is headed as deer counted or shot, such as Stags culled"
    return "No column of this table holds years, seasons or dates"
