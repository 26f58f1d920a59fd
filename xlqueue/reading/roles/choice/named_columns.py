"""Hold the rules for tables that lack a column which the user has named."""

from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.reading.roles.choice.state import TableChoice, TableVerdicts, likeliest_table
from xlqueue.reading.roles.rules import leave_out
from xlqueue.reading.roles.table.candidate import Candidate

#: A message lists no more of a table's headers than this.
_MOST_HEADERS_LISTED = 40


def list_headers(table: Candidate) -> str:
    """Return a table's headers as one phrase, such as '"Time" and "Calls"'.

    Those after the first `_MOST_HEADERS_LISTED` are only counted.
    """
    return quoted_list([column.name for column in table.columns], _MOST_HEADERS_LISTED)


def ask_about_missing_column(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that ask about the first column which the user named and no table has, or else {}.

    If it was named for a sheet with no table, every table gets a question that says so. Otherwise the
    likeliest table gets one that lists its headers.
    """
    for sheet_and_role, header in choice.hints.columns.items():
        sheet, _, role = sheet_and_role.rpartition("!")
        meant = [
            table for table in choice.tables if choice.hints.columns_on(table.sheet_name).get(role) == header
        ]
        if sheet and not meant:
            question = Message(
                'It has no table on a sheet "{sheet}", which {fix} names.',
                sheet=sheet,
                fix=Fix.column(sheet_and_role),
            )
            return choice.ask_about_file(question)
        if meant and all(role in table.missing_headers for table in meant):
            likeliest = likeliest_table(meant)
            question = Message(
                'It has no column "{header}" for {fix}. Its columns are {names}.',
                header=header,
                fix=Fix.column(role),
                names=list_headers(likeliest),
            )
            return choice.ask_about(likeliest, question)
    return {}


def leave_out_without_named_calls(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out each remaining table that lacks the user's named column of calls.

    Only a table that has other calls, or that could not be read without a question, gets one.
    """
    verdicts = {}
    for table in choice.remaining:
        if "calls" in table.missing_headers and (table.has("calls") or table.refusal):
            reason = Message('It has no column "{header}".', header=table.missing_headers["calls"])
            verdicts[table] = leave_out(reason)
    return verdicts
