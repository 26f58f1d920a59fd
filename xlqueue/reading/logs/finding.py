"""Which table of a file is its log."""

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, plain_text, quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.given import LogLayout
from xlqueue.reading.logs.recognition import count_columns, is_log
from xlqueue.reading.logs.roles import Roles
from xlqueue.reading.logs.table import find_table, tables_with


def find_log_to_fit(sheets: list[Sheet], layout: LogLayout) -> Calls:
    """The user says that the file is a log, so the likeliest table is taken."""
    sheets = sorted(sheets, key=lambda sheet: sheet.hidden)
    named = [header for header in (layout.wait, layout.outcome, layout.queue) if header]
    tables = (
        tables_with(sheets, named)
        if named
        else [table for each in sheets if (table := find_table(each)) is not None]
    )
    if not tables:
        raise FileError(
            "It has no row of headers. Add one, with a name such as Wait or Outcome for each column."
        )
    found = [(table, Roles(table)) for table in tables]
    if not (layout.wait and layout.outcome):
        logs = [(table, roles) for table, roles in found if not count_columns(roles) or is_log(roles)]
        if not logs and not named:
            raise FileError(
                "Its rows count calls, and a fit needs a row for each call. Export the call records, or work "
                "out a mean patience from this report with CC_PATIENCE."
            )
        found = (
            [each for each in logs if each[1].first("wait", "answered", "dequeued", "hold")] or logs or found
        )
    calls = Calls(*found[0], layout)
    if others := [table.sheet.name for table, _ in found[1:]]:
        calls.findings.warnings.append(
            Message(
                'Only the sheet "{sheet}" was read.',
                "To fit {others}, give {fix}.",
                sheet=calls.table.sheet.name,
                others=quoted_list(others),
                fix=Fix("sheet"),
            )
        )
    return calls


def find_log_to_plan(sheets: list[Sheet], hints: Hints) -> Calls | None:
    """None unless the evidence says that the file is a log, and not a forecast."""
    named_calls = [header for role, header in hints.columns.items() if role.rpartition("!")[2] == "calls"]
    if any(named_calls):
        return None
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    found = [(table, Roles(table)) for sheet in shown if (table := find_table(sheet))]
    logs = [(table, roles) for table, roles in found if is_log(roles)]
    if hints.columns.get("calls") == "":
        logs = logs or found
    others = [sheet for sheet in sheets if all(sheet is not table.sheet for table, _ in logs)]
    if not logs or (not named_calls and any(map(_is_forecast, others))):
        return None
    if len(logs) > 1:
        sizes = ", ".join(f'"{table.sheet.name}" ({counted(len(table), "row")})' for table, _ in logs)
        raise FileError(
            Message(
                "Several sheets have a row for each call: {sizes}.",
                "Put all the calls on one sheet, or choose one, as in {fix}.",
                sizes=sizes,
                fix=Fix("sheet", logs[0][0].sheet.name, is_example=True),
            )
        )
    table, roles = logs[0]
    named = hints.columns_on(table.sheet.name)
    for name in hints.aht_units:
        raise FileError(
            Message(
                "It is a log with a row for each call, whose queues share one unit.",
                'Leave "{name}=" out of {fix}.',
                name=name,
                fix=Fix("aht_unit"),
            )
        )
    layout = LogLayout(
        handle=named.get("aht"),
        queue=named.get("queue"),
        aht_unit=hints.aht_unit,
        decimal=hints.decimal,
        date_order=hints.date_order,
    )
    calls = Calls(table, roles, layout)
    for header in count_columns(roles)[:1]:
        calls.findings.warnings.append(
            Message(
                "Each row was taken as one call.",
                'If "{header}" counts the calls of its row, give {fix}.',
                header=header,
                fix=Fix.column("calls", header),
            )
        )
    if others:
        calls.findings.notes.append(
            f"Other sheets were left out: {quoted_list([sheet.name for sheet in others])}."
        )
    return calls


def _is_forecast(sheet: Sheet) -> bool:
    """Whether a sheet beside a log holds intervals of its own, and is not just a summary of the log."""
    if sheet.hidden or says(sheet.name, words.BY_PRODUCT, words.EVERYTHING):
        return False
    headers = [text_of(cell) for row in range(min(sheet.height, 20)) for cell in sheet.row(row).values()]
    roles = {
        meaning_of(header).role
        for header in headers
        if not plain_text(header).startswith(("count of", "sum of"))
    }
    return "start" in roles and ("calls" in roles or meaning_of(sheet.name).role == "calls")
