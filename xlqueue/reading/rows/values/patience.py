"""Read each row's patience, which a cell gives as a mean or as the text of a distribution."""

import math

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import XlqueueError
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.inputs.numbers import number_in
from xlqueue.messages import AnyMessage
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.durations import read_typed_durations
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.cells.numbers import is_nothing
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import RoleCells


def read_patience(context: ParsingContext, role: str) -> NDArray[np.object_]:
    """Return each row's distribution of patience, or None where its cell is blank or bad.

    A cell is a mean patience, or the text of a distribution. A bad one gives its row a problem, unless that
    has no calls.
    """
    records = context.records
    distributions = np.full(records.size, None, dtype=object)
    for source in records.cells_by_header(role):
        durations = read_typed_durations(source.cells, source.header, None, context.decimals)
        records.remarks.warn(*durations.assumed)
        distributions[source.rows], reasons = _parse_distributions(source, durations)
        parsed = Parsed(source.cells, durations.values, reasons)
        records.refuse_unparsed(parsed, role, source.rows, only_where=context.may_have_calls[source.rows])
    return distributions


def _parse_distributions(
    source: RoleCells, durations: Parsed
) -> tuple[NDArray[np.object_], dict[int, AnyMessage]]:
    """Return each cell's distribution or None, and why each bad cell is bad, by its code in the column.

    `durations` has the same cells read as seconds. A cell that could be read so is a mean patience.
    """
    cells = source.cells
    seconds_by_code = np.zeros(len(cells.values))
    seconds_by_code[cells.codes] = durations.values
    distribution_by_code = np.full(len(cells.values), None, dtype=object)
    reasons: dict[int, AnyMessage] = {}
    for code, cell in enumerate(cells.values):
        is_unclear_number = code in durations.reasons and number_in(cell) is not None
        if is_unclear_number:
            reasons[code] = durations.reasons[code]
        elif not is_nothing(cell):
            seconds = float(seconds_by_code[code])
            try:
                distribution_by_code[code] = parse_patience(cell if math.isnan(seconds) else seconds)
            except XlqueueError as error:
                reasons[code] = _why_unreadable(source.header, cell, error)
    return distribution_by_code[cells.codes], reasons


def _why_unreadable(header: str, cell: Cell, error: XlqueueError) -> AnyMessage:
    """Say why a cell is no patience: that it is an error such as #N/A, or else what the parser said."""
    if kind_of(cell) == Kind.ERROR:
        return unreadable(header, cell, "a patience").message
    return error.message
