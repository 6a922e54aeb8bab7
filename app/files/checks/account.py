"""Accounting for the whole file, and for every answer that was given."""

from app.files.cells.sheets import Sheet
from app.files.columns.roles import TALLIES, Layout
from app.files.findings import ROWS_SHOWN, Findings, capital
from app.files.reading import ShownRow, ShownTable
from app.files.tables.finding import is_figure
from simcore.errors import quoted

_TABLES_SHOWN, _LONGEST_CELL = 12, 40


def report_unused(
    sheets: list[Sheet], used: list[Layout], unused: list[Layout], found: Findings
) -> None:
    if sheets[0].broken_formulas:
        found.warn(
            "broken_formulas",
            "Some formulas show an error or have no result, and were taken as blank",
        )
    with_tables = {id(layout.table.sheet) for layout in used + unused}
    for sheet in (sheet for sheet in sheets if id(sheet) not in with_tables):
        reason = "A hidden sheet" if sheet.hidden else "No table of counts or culls is there"
        of = f' of "{sheet.name}"' if sheet.name else ""
        found.leave_out(reason, (f"row {number}{of}" for number, _ in sheet.rows))
    for layout in used + unused:
        found.leave_out("A title or a note", map(layout.table.row, layout.table.notes))
    if any(layout.is_aside for layout in used):
        options = {"records": "Records of what happened", "plans": "Plans: do not read them"}
        text = "Its title speaks of plans. Are these numbers records or plans?"
        if found.ask("answers.planned", text, options) == "plans":
            found.fault("It holds plans, and no records")
    for layout in unused:
        table, lack = layout.table, _lack(layout)
        found.leave_out(lack, (table.place(number) for number, _ in table.rows))
        message = f"{capital(table.place(table.rows[0][0]))}: {lack}"
        if not used:
            found.fault(message)
        elif layout.having(*TALLIES) and any(map(is_figure, table.rows[0][1])):
            found.warn("table_not_used", f"{message}, so it was not used")
    if not used + unused:
        found.fault(
            "There are no records in it. It needs headings, such as Year, Stags "
            "counted and Stags culled, with rows under them"
        )


def _lack(layout: Layout) -> str:
    if layout.is_records:
        return "This table is titled as a plan"
    if layout.having("year", "date") or layout.year:
        return "No column of this table is headed as deer counted or shot, such as Stags culled"
    return "No column of this table holds years, seasons or dates"


def report_unmatched(layouts: list[Layout], found: Findings) -> None:
    """Only once nothing is open, since an answer may be to a question that is yet to come."""
    matched = found.matched | {f"columns.{f.key}" for layout in layouts for f in layout.fields}
    for group, said in () if found.stuck else found.choices:
        given = (
            {f"{group}.{k}": v for k, v in said.items()}
            if isinstance(said, dict)
            else {group: said}
        )
        for field in (field for field, answer in given.items() if answer and field not in matched):
            found.warn(
                "answer_not_used",
                f"The answer for {quoted(field.removeprefix('answers.'))} matched nothing in this "
                "file, and was not used",
            )


def shown(layouts: list[Layout], found: Findings) -> list[ShownTable]:
    return [
        ShownTable(
            title=" · ".join(filter(None, reversed(layout.table.titles)))[:200],
            turned=bool(layout.table.turned),
            columns=[field.column for field in layout.fields],
            rows=[
                ShownRow(
                    number=number,
                    cells=[cells[field.at][:_LONGEST_CELL] for field in layout.fields],
                    left_out=found.reason_for.get(layout.table.place(number), ""),
                )
                for number, cells in layout.table.rows[:ROWS_SHOWN]
            ],
            more_rows=max(len(layout.table.rows) - ROWS_SHOWN, 0),
        )
        for layout in layouts[:_TABLES_SHOWN]
    ]
