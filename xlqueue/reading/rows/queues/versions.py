"""Refuse sheets or labels that give the same calls over again, and so must not be planned as queues."""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Fix, Message, join_messages
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.layout.versions import versions_among
from xlqueue.reading.rows.row_queues import RowQueues


def check_sheets_are_not_versions(sheets: Column, dates: Floats, calls: Floats) -> None:
    """Raise `FileError` if two sheets are named like versions of one, as "Forecast" and "Actual" are.

    They pass if both have dates, and none in common. The arguments have each row's sheet, its date in days or
    NaN, and its calls, which the error quotes.
    """
    names = [text_of(name) for name in sheets.values]
    for pair in versions_among(names[1:]):
        is_on_first, is_on_second = (sheets.codes == names.index(name) for name in pair)
        if not _have_different_dates(dates, is_on_first, is_on_second):
            totals = (np.nansum(calls[is_on_first]), np.nansum(calls[is_on_second]))
            raise FileError(_ask_which_sheet(pair, totals))


def _have_different_dates(dates: Floats, is_on_first: Bools, is_on_second: Bools) -> bool:
    """Tell whether two sets of rows both have dates, and have none in common."""
    has_date = ~np.isnan(dates)
    first_dates = dates[is_on_first & has_date]
    second_dates = dates[is_on_second & has_date]
    if not len(first_dates) or not len(second_dates):
        return False
    return not len(np.intersect1d(first_dates, second_dates))


def _ask_which_sheet(sheet_names: tuple[str, str], total_calls: tuple[float, float]) -> Message:
    """Ask which of two versions of a sheet to plan, quoting the calls of each."""
    choices = [
        Message("{fix} ({total:,.0f} calls)", fix=Fix("sheet", name), total=total)
        for name, total in zip(sheet_names, total_calls, strict=True)
    ]
    return Message(
        "The sheets {names} seem to be two versions of the same calls.",
        "Say which to plan, {choices}, or hide the other. If both are queues, give each its queue's name.",
        names=quoted_list(list(sheet_names)),
        choices=join_messages(choices, " or "),
    )


def check_queues_are_not_versions(queues: RowQueues, calls: Floats) -> None:
    """Raise `FileError` for queues named like "Forecast" and "Actual", or "Answered" and "Abandoned".

    Such labels tell rows with the same start apart, but they are kinds of count and not queues.
    """
    roles = {meaning_of(_last_label_in(name)).role for name in queues.names}
    if "answered" in roles and "abandoned" in roles:
        raise FileError(
            "Its calls are split into answered and abandoned, though both need the same agents. "
            "Add them up, so that each interval has one row."
        )
    for pair in versions_among(list(queues.names)):
        if any(says(name, words.MAYBE_CALLS) for name in pair):
            raise FileError(_ask_which_queue(pair, queues, calls))


def _last_label_in(queue_name: str) -> str:
    """Return what follows the last "(" of a name such as "Sales (Answered)", or else the whole name."""
    return queue_name.rpartition("(")[2]


def _ask_which_queue(pair: tuple[str, str], queues: RowQueues, calls: Floats) -> Message:
    """Ask the user to keep just one of two queues that are versions of one, quoting the calls of each."""
    total_calls = dict(zip(queues.names, sum_by(queues.index, np.nan_to_num(calls)), strict=True))
    return Message(
        "{both} seem to be two versions of the same calls.",
        "Name the cells of one with {fix}, or delete the rows of the other.",
        both=" and ".join(f'"{name}" ({total_calls[name]:,.0f} calls)' for name in pair),
        fix=Fix("range"),
    )
