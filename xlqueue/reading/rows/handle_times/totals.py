"""Recognise handle times that are the totals of their intervals, and find the calls to divide them by."""

import math
from typing import NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import HEADER, Fix, Message, Placeholder
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.rows.handle_times.group import HandleTimeGroup
from xlqueue.reading.rows.handle_times.plausible import PLAUSIBLE, typical_of
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import Records, RoleCells

#: Seconds. The total handle time of an interval is seldom less.
_SMALLEST_TOTAL = 600

#: A column with an unknown header may be the calls handled if it adds up to a share of the calls between
#: these. The share can pass 1 a little, since calls that arrived earlier are handled too.
_LEAST_SHARE_HANDLED = 0.5
_MOST_SHARE_HANDLED = 1.02

#: Totals are taken as multiples of some counts if more than this share of them are...
_SHARE_OF_WHOLE_MULTIPLES = 0.9
#: ...and the counts have this many different values, since round numbers divide by a few by chance.
_FEWEST_DISTINCT_COUNTS = 5

#: Fewer rows than this do not show whether the times grow with the calls.
_FEWEST_ROWS_TO_COMPARE = 4
# A spread is the standard deviation of logarithms, so a spread of 0.2 is a variation of about 20%.
#: Times are proved to be totals if their spread is above this, and dividing by the calls halves it.
_LEAST_SPREAD_FOR_PROOF = 0.2
_SPREAD_LEFT_FOR_PROOF = 0.5
#: They are suspected to be if their spread is above this, and dividing by the calls lessens it a little.
_LEAST_SPREAD_FOR_SUSPICION = 0.1
_SPREAD_LEFT_FOR_SUSPICION = 0.95
#: Averages seldom have a spread above this, or above so many standard errors if that is more.
_MOST_SPREAD_OF_AVERAGES = 0.35
_MOST_STANDARD_ERRORS = 3


class _Divisor(NamedTuple):
    """A column that may hold the calls handled."""

    header: str
    #: An entry for each handle time that would be divided.
    counts: Floats


def names_a_total(header: str) -> bool:
    """Tell whether a header has a word for a total or a sum."""
    return says(header, words.TOTAL, words.SUMMED)


def names_an_average(header: str) -> bool:
    """Tell whether a header has a word for an average, such as "Avg" or "AHT"."""
    return says(header, words.AVERAGE, words.AHT)


def find_divisor(context: ParsingContext, group: HandleTimeGroup) -> Floats | None:
    """Return each row's calls handled if a column of handle times holds totals, or None for averages.

    Finding totals adds a warning, and records the divisor's column as "handled". Raise `FileError` if they
    seem to be totals but dividing is not clearly right. A user who gave the unit has then confirmed that they
    are averages, and gets None and a warning.
    """
    records = context.records
    divisor = _divisor_if_totals(context, group)
    if divisor is None:
        return None
    if _is_safe_to_divide(group, divisor):
        records.learnt.roles[divisor.header] = "handled"
        records.remarks.warn(_was_divided(group.header, divisor.header))
        return divisor.counts
    if not _is_unit_given(context, group):
        raise FileError(_ask_for_calls_handled(group, divisor))
    records.remarks.warn(_was_taken_as_averages(group.header))
    return None


def _is_unit_given(context: ParsingContext, group: HandleTimeGroup) -> bool:
    """Tell whether the user gave a unit for this group, or for all handle times."""
    return bool(group.source.unit or context.hints.aht_unit)


def _divisor_if_totals(context: ParsingContext, group: HandleTimeGroup) -> _Divisor | None:
    """Return the header and counts of the likeliest calls handled, if handle times seem to be totals.

    They seem so if they grow with the calls, are headed as totals, or are whole multiples of those counts and
    too long or given a unit. Return None otherwise, and if they are already divided, surely averages, or in
    rows with no calls.
    """
    rows = group.source.rows
    calls = context.calls[rows]
    is_divided_already = context.records.column("handled").filled[rows].any()
    if is_divided_already or not (calls > 0).any() or _are_surely_averages(context, group):
        return None
    if _behave_as_totals(group, calls, context.queues.index[rows]):
        return _likeliest_divisor(context.records, group, calls)
    if not _may_hide_totals(context, group):
        return None
    divisor = _likeliest_divisor(context.records, group, calls)
    return divisor if _are_whole_multiples(group.bare_numbers, divisor.counts) else None


def _is_short_enough_for_averages(group: HandleTimeGroup) -> bool:
    """Tell whether the median of a column's handle times is at most `PLAUSIBLE.longest` seconds."""
    return typical_of(group.seconds) <= PLAUSIBLE.longest


def _are_surely_averages(context: ParsingContext, group: HandleTimeGroup) -> bool:
    """Tell whether a header of handle times says average, and either their size or the user bears that out.

    Their median must be at most `PLAUSIBLE.longest` seconds, unless the user gave their unit.
    """
    if not names_an_average(group.header):
        return False
    return _is_unit_given(context, group) or _is_short_enough_for_averages(group)


def _may_hide_totals(context: ParsingContext, group: HandleTimeGroup) -> bool:
    """Tell whether handle times could be totals though they do not visibly grow with the calls.

    They could if the header does not say average, and either their median is over `PLAUSIBLE.longest` seconds
    or the user gave their unit.
    """
    if names_an_average(group.header):
        return False
    return _is_unit_given(context, group) or not _is_short_enough_for_averages(group)


def _behave_as_totals(group: HandleTimeGroup, calls: Floats, queue_index: Ints) -> bool:
    """Tell whether handle times grow with the calls within each queue, as totals of their intervals would.

    It is also True under a header that says total and not average, if they come to at least
    `PLAUSIBLE.shortest` seconds a call. `calls` and `queue_index` have an entry for each handle time.
    """
    is_headed_average = names_an_average(group.header)
    needs_proof = is_headed_average or _is_short_enough_for_averages(group)
    if _grow_with_calls(group.seconds, calls, queue_index, needs_proof=needs_proof):
        return True
    if is_headed_average or not names_a_total(group.header):
        return False
    has_calls = calls > 0
    seconds_a_call = typical_of(group.seconds[has_calls] / calls[has_calls])
    return seconds_a_call >= PLAUSIBLE.shortest


def _grow_with_calls(seconds: Floats, calls: Floats, queue_index: Ints, *, needs_proof: bool) -> bool:
    """Tell whether, within each queue, times vary as totals of its calls would and averages would not.

    The logarithms of totals vary less once they are divided by the calls, and those of averages more. With
    `needs_proof` the fall must be large. Without it a small fall will do, and so will more variation than
    averages have. It is False with fewer than `_FEWEST_ROWS_TO_COMPARE` rows that have both.
    """
    is_compared = (seconds > 0) & (calls > 0)
    if is_compared.sum() < _FEWEST_ROWS_TO_COMPARE:
        return False
    _, queue = np.unique(queue_index[is_compared], return_inverse=True)
    log_times = _less_mean_of_queue(np.log(seconds[is_compared]), queue)
    log_calls = _less_mean_of_queue(np.log(calls[is_compared]), queue)
    spread = float(log_times.std())
    spread_if_divided = float((log_times - log_calls).std())
    if needs_proof:
        return spread > _LEAST_SPREAD_FOR_PROOF and spread_if_divided < _SPREAD_LEFT_FOR_PROOF * spread
    # The mean of n calls has a standard error of about 1 / √n of itself.
    spread_by_chance = _MOST_STANDARD_ERRORS / math.sqrt(np.median(calls[is_compared]))
    if spread > max(_MOST_SPREAD_OF_AVERAGES, spread_by_chance):
        return True
    return spread > _LEAST_SPREAD_FOR_SUSPICION and spread_if_divided < _SPREAD_LEFT_FOR_SUSPICION * spread


def _less_mean_of_queue(values: Floats, queue: Ints) -> Floats:
    """Subtract from each value the mean of its queue. The queues are numbered from 0, with no gaps."""
    means = sum_by(queue, values) / sum_by(queue)
    return values - means[queue]


def _are_whole_multiples(totals: Floats, counts: Floats) -> bool:
    """Tell whether nearly every total is its count times a whole number of at least `PLAUSIBLE.shortest`.

    Nearly every means over the share `_SHARE_OF_WHOLE_MULTIPLES` of the rows with a total and a count above
    1. It is False unless those have `_FEWEST_DISTINCT_COUNTS` different counts.
    """
    is_compared = (counts > 1) & (totals > 0)
    if len(np.unique(counts[is_compared])) < _FEWEST_DISTINCT_COUNTS:
        return False
    averages = totals[is_compared] / counts[is_compared]
    is_whole_handle_time = (averages % 1 == 0) & (averages >= PLAUSIBLE.shortest)
    return bool(is_whole_handle_time.mean() > _SHARE_OF_WHOLE_MULTIPLES)


def _likeliest_divisor(records: Records, group: HandleTimeGroup, calls: Floats) -> _Divisor:
    """Return the header and the counts of the column that is most like the calls handled in a group's rows.

    It is one of calls answered, or an unused one whose sum is near that of `calls`. With no such column,
    return `calls` themselves, under the headers of the calls offered joined by commas.
    """
    call_columns = [*records.cells_by_header("calls"), *records.cells_by_header("answered")]
    candidates = []
    for header, cells in _columns_beside(records, group.source.rows, call_columns).items():
        candidate = _Divisor(header, numbers_in(cells))
        if _may_be_calls_handled(candidate, calls):
            candidates.append(candidate)
    if candidates:
        return max(candidates, key=lambda candidate: _likeness_to_calls_handled(candidate, group, calls))
    # Every header is named, so that queues side by side are each divided by their own calls.
    offered_headers = [
        source.header
        for source in call_columns
        if not _names_calls_answered(source.header) and not source.is_added_part
    ]
    return _Divisor(",".join(offered_headers), calls)


def _columns_beside(records: Records, rows: Ints, call_columns: list[RoleCells]) -> dict[str, Column]:
    """Return, by header, the cells in `rows` of each column that might hold the calls handled.

    Those are the columns with no role, and any of `call_columns` that is headed as calls answered and covers
    exactly these rows.
    """
    columns = {header: cells.take(rows) for header, cells in records.unused_columns.items()}
    # Calls may be answered plus abandoned, and each of several queues may have its own calls answered.
    for source in call_columns:
        if _names_calls_answered(source.header) and np.array_equal(source.rows, rows):
            columns[source.header] = source.cells
    return columns


def _names_calls_answered(header: str) -> bool:
    """Tell whether a header means the calls that were answered or handled."""
    return meaning_of(header).role == "answered"


def _share_of_calls(candidate: _Divisor, calls: Floats) -> float:
    """Return the sum of a column as a fraction of the sum of the calls."""
    return float(np.nansum(candidate.counts) / np.nansum(calls))


def _may_be_calls_handled(candidate: _Divisor, calls: Floats) -> bool:
    """Tell whether a column could be the calls handled, by which to divide total handle times.

    One headed as calls answered needs only a sum above 0. One with an unknown header must vary, and add up to
    between `_LEAST_SHARE_HANDLED` and `_MOST_SHARE_HANDLED` of `calls`. Any other header rules it out.
    """
    share = _share_of_calls(candidate, calls)
    if _names_calls_answered(candidate.header):
        return share > 0
    if meaning_of(candidate.header).role:
        return False
    return _LEAST_SHARE_HANDLED < share <= _MOST_SHARE_HANDLED and bool(np.nanstd(candidate.counts) != 0)


def _likeness_to_calls_handled(
    candidate: _Divisor, group: HandleTimeGroup, calls: Floats
) -> tuple[bool, bool, bool, float]:
    """Return a sort key that is greatest for the column that is likeliest to be the calls handled.

    Its parts are whether the handle times are whole multiples of it, whether it is headed as calls answered,
    whether its header has "handle", and its sum as a share of the calls.
    """
    return (
        _are_whole_multiples(group.bare_numbers, candidate.counts),
        _names_calls_answered(candidate.header),
        "handle" in candidate.header.lower(),
        _share_of_calls(candidate, calls),
    )


def _is_safe_to_divide(group: HandleTimeGroup, divisor: _Divisor) -> bool:
    """Tell whether total handle times may be divided by a column without asking the user.

    That column must be headed as calls answered, the times must not be headed as averages, and their median
    must be at least `_SMALLEST_TOTAL` seconds.
    """
    headers_agree = _names_calls_answered(divisor.header) and not names_an_average(group.header)
    return headers_agree and typical_of(group.seconds) >= _SMALLEST_TOTAL


def _was_divided(header: str, divisor_header: str) -> Message:
    """Say that a column was taken as totals, and by which column it was divided."""
    return Message(
        '"{header}" seems to be a total, so it was divided by "{name}".',
        "To divide it by another column, give {fix}.",
        about=[header, divisor_header],
        header=header,
        name=divisor_header,
        fix=Fix.column("handled", HEADER),
    )


def _ask_for_calls_handled(group: HandleTimeGroup, divisor: _Divisor) -> Message:
    """Ask which column divides a column of totals, and suggest `divisor` with the mean that it gives."""
    return Message(
        '"{header}" seems to be the total handle time of each interval\'s calls.',
        "Say which column has the calls handled, to divide it by: most likely {handled}, which "
        "gives {mean:,.0f} a call. If they are averages, confirm their unit with {unit}.",
        header=group.header,
        handled=Fix.column("handled", divisor.header),
        mean=np.nansum(group.seconds) / np.nansum(divisor.counts),
        unit=Fix("aht_unit", Placeholder("UNIT")),
    )


def _was_taken_as_averages(header: str) -> Message:
    """Say that a column that looks like totals was left undivided."""
    return Message(
        '"{header}" was taken as averages, though it looks like a total handle time.',
        "If it is, name the calls that it is the total of with {fix}.",
        about=[header],
        header=header,
        fix=Fix.column("handled", HEADER),
    )
