"""List the rules that decide which of a file's tables are planned, and apply them in order."""

from xlqueue.messages import as_message
from xlqueue.reading.hints import Hints
from xlqueue.reading.roles.choice import (
    assumed_calls,
    copies,
    named_columns,
    other_numbers,
    time_detail,
    without_calls,
)
from xlqueue.reading.roles.choice.state import TableChoice, TableRule, TableVerdicts
from xlqueue.reading.roles.rules import Decision
from xlqueue.reading.roles.table.candidate import Candidate

#: Each rule sees what those before it have left out. The first question ends the list.
TABLE_RULES: tuple[TableRule, ...] = (
    named_columns.ask_about_missing_column,
    named_columns.leave_out_without_named_calls,
    other_numbers.prefer_shares_in_profile,
    other_numbers.leave_out_shares,
    other_numbers.leave_out_other_measures,
    time_detail.ask_about_refused_table,
    without_calls.ask_if_only_shares,
    without_calls.ask_for_column_of_calls,
    time_detail.leave_out_other_detail,
    time_detail.keep_largest_without_starts,
    copies.leave_out_sheets_of_totals,
    copies.leave_out_by_products,
    copies.leave_out_same_calls_in_another_shape,
    copies.leave_out_summaries_without_days,
    other_numbers.leave_out_factors,
    assumed_calls.weigh_assumed_calls,
    without_calls.leave_out_tables_that_add_nothing,
    assumed_calls.ask_about_unclear_tables,
)


def choose_tables(tables: list[Candidate], hints: Hints, *, has_several_sheets: bool) -> TableChoice:
    """Apply `TABLE_RULES` to a file's tables, and return what is left out, any warnings and any question.

    The first question for the user ends the rules, and a file with no tables gets one at once. With
    `has_several_sheets`, a question about one table names its sheet.
    """
    choice = TableChoice(tables, hints, has_several_sheets)
    if not tables:
        choice.question = as_message(
            "It has no rows of data. Give a row of headers, then a time and calls on each row."
        )
        return choice
    for rule in TABLE_RULES:
        _apply(rule(choice), choice)
        if choice.question:
            break
    return choice


def _apply(verdicts: TableVerdicts, choice: TableChoice) -> None:
    """Record one rule's verdicts in `choice`: tables left out with their reasons, warnings and a question.

    Only the first question is kept, and a verdict that keeps with no warning changes nothing.
    """
    for table, verdict in verdicts.items():
        if verdict.decision is Decision.ASK:
            choice.question = choice.question or as_message(verdict.reason)
        elif verdict.decision is Decision.LEAVE_OUT:
            choice.left_out[table] = verdict.reason
        elif verdict.is_warning:
            choice.warnings.append(verdict.reason)
