"""Hold the rules for tables whose numbers were taken as calls, but are shares, factors or another measure."""

import numpy as np

from xlqueue.messages import Message
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.interpretation import Block
from xlqueue.reading.roles.choice.state import (
    MOST_COMPARED,
    TableChoice,
    TableVerdicts,
    unless_range_is_given,
)
from xlqueue.reading.roles.evidence import FEWEST, whole_of_shares
from xlqueue.reading.roles.rules import keep_with_warning, leave_out
from xlqueue.reading.roles.table.candidate import Candidate

SHARES_CODE = "shares of calls"
ARE_SHARES = Message(
    "Its numbers add up to 100%, so they are shares of the calls, and not calls.", code=SHARES_CODE
)

_PERCENT = 100
#: Percent signs are looked for in this many blocks, which make a week, and in this many cells of each.
_BLOCKS_TRIED = 7
_CELLS_TRIED = 9
#: Whole numbers may be percentages only in a table with at least this many days or queues side by side.
_FEWEST_BLOCKS_OF_PERCENTAGES = 3
#: A large prime, by which the codes of several labels are combined in one number.
_HASH_MULTIPLIER = 1_000_003
#: Factors average 1 within this. A queue with about one call an interval does not come so close.
_FACTORS_TOLERANCE = 0.005


def prefer_shares_in_profile(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out the tables of calls, if another has shares that add up to 1 or 100.

    Return {} if none has, or if the job wants true counts and not a profile, which is only a pattern of
    calls.
    """
    if not choice.hints.wanted.calls_are_relative:
        return {}
    not_shares = [table for table in choice.with_calls if not _whole_of_table(table)]
    return choice.leave_out_unless_all(not_shares, "Another table has the shares of a profile.")


def leave_out_shares(choice: TableChoice) -> TableVerdicts:
    """Return a verdict on each table whose calls seem to be shares of 1 or 100, mostly to leave it out.

    It is kept with a warning if the user named its range or column of calls. So it is if it is labelled as
    calls, adds up to 100, and no table has true calls. Return {} if the job wants only a pattern of calls.
    """
    if choice.hints.wanted.calls_are_relative:
        return {}
    wholes = {table: _whole_of_table(table) for table in choice.with_calls}
    another_has_calls = not all(wholes.values())
    verdicts = {}
    for table, whole in wholes.items():
        if not whole:
            continue
        is_named = choice.hints.range or "calls" in choice.hints.columns_on(table.sheet_name)
        # A day may have 100 calls by chance, so a header that says calls is believed if nothing else serves.
        are_surely_shares = whole == 1 or table.is_assumed or another_has_calls
        if are_surely_shares and not is_named:
            verdicts[table] = leave_out(ARE_SHARES)
        else:
            verdicts[table] = keep_with_warning(
                Message(
                    "The calls at {cells} add up to {whole}.",
                    "Check that they are not shares.",
                    cells=table.region.range,
                    whole=whole,
                )
            )
    return verdicts


def _whole_of_table(table: Candidate) -> int:
    """Return 1 or 100 if a table's calls seem to be shares that add up to that, and otherwise 0.

    Cells mostly written like "5%" give 1. Otherwise the numbers must all be under 100, and add up so on most
    days or overall. Whole numbers count only if nothing labels them as calls, and several days or queues
    stand side by side.
    """
    blocks = [block for block in table.blocks if "calls" in block.fields]
    if _has_percent_signs(blocks):
        return 1
    has_fractions = np.count_nonzero(table.calls % 1) > FEWEST / 2
    # Whole numbers add up to 100 by design only if they do so day after day, with nothing to call them calls.
    may_be_percentages = table.is_assumed and len(blocks) >= _FEWEST_BLOCKS_OF_PERCENTAGES
    if table.calls.max() >= _PERCENT or not (has_fractions or may_be_percentages):
        return 0
    return whole_of_shares(table.calls, _day_of_each_row(blocks))


def _has_percent_signs(blocks: list[Block]) -> bool:
    """Tell whether more than half of a sample of the blocks' cells of calls end in a percent sign."""
    cells = []
    for block in blocks[:_BLOCKS_TRIED]:
        cells += block.fields["calls"][0].cells.sample(_CELLS_TRIED)
    percentages = [cell for cell in cells if text_of(cell).endswith("%")]
    return len(percentages) > len(cells) / 2


def _day_of_each_row(blocks: list[Block]) -> Ints:
    """Return a group number, from 0, for each row of the blocks, taken end to end.

    Rows share a number if they have the same block, day and queue.
    """
    keys_by_block = []
    for block_number, block in enumerate(blocks):
        roles = [role for role in ("date", "weekday", "queue") if role in block.fields]
        labels = [block.fields[role][0].cells for role in roles]
        for start in block.fields.get("start", []):
            days, _ = split_moments(start.cells)
            labels.append(days)
        keys = np.full(len(block.rows), block_number)
        for label in labels:
            keys = keys * _HASH_MULTIPLIER + label.codes
        keys_by_block.append(keys)
    _, day_of_row = np.unique(np.concatenate(keys_by_block), return_inverse=True)
    return day_of_row


@unless_range_is_given
def leave_out_other_measures(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out each table whose supposed calls are another measure, such as agents.

    Nothing labels such a table as calls, it has at least `FEWEST` numbers, and their total is that of a
    column such as "Agents" over the other tables. Return {} if the job wants only a pattern of calls, or the
    file has more than `MOST_COMPARED` tables.
    """
    if choice.hints.wanted.calls_are_relative or not 1 < len(choice.tables) <= MOST_COMPARED:
        return {}
    verdicts = {}
    for table in choice.with_calls:
        if not table.is_assumed or len(table.calls) < FEWEST:
            continue
        others = [other for other in choice.tables if other is not table]
        header = _measure_with_total(table.calls.sum(), others)
        if header is not None:
            reason = Message('It has the numbers of "{header}", which are not calls.', header=header)
            verdicts[table] = leave_out(reason)
    return verdicts


def _measure_with_total(total: float, tables: list[Candidate]) -> str | None:
    """Return the first header whose numbers, summed over all the tables, come to `total`, or else None.

    Only headers of a known meaning other than calls, start or date count, and none with a day or a sum of 0.
    """
    total_by_header: dict[str, float] = {}
    for table in tables:
        for column in table.columns:
            if column.role not in (None, "calls", "start", "date") and not column.day:
                so_far = total_by_header.get(column.name, 0)
                total_by_header[column.name] = so_far + np.nansum(column.numbers)
    for header, total_of_header in total_by_header.items():
        if total_of_header and np.isclose(total_of_header, total):
            return header
    return None


@unless_range_is_given
def leave_out_factors(choice: TableChoice) -> TableVerdicts:
    """Return verdicts that leave out each table whose calls are mostly not whole numbers, and average 1.

    Return {} if no table of calls would remain.
    """
    factors = [table for table in choice.with_calls if _averages_one(table)]
    return choice.leave_out_unless_all(factors, "Its numbers average 1, so they are factors, and not calls.")


def _averages_one(table: Candidate) -> bool:
    """Tell whether a table's calls look like factors: those above 0 average 1, within `_FACTORS_TOLERANCE`.

    More than half of the calls, and more than `FEWEST`, must also not be whole numbers.
    """
    calls = table.calls
    are_fractions = np.count_nonzero(calls % 1) > max(FEWEST, len(calls) / 2)
    return bool(are_fractions and abs(calls[calls > 0].mean() - 1) < _FACTORS_TOLERANCE)
