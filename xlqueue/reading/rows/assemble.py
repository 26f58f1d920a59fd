"""From a reading to its intervals: parse the cells, then fill in what they leave out."""

from dataclasses import dataclass

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.formats.limits import MAX_ROWS, check_limit
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation, Remarks, in_brief
from xlqueue.reading.intervals import Intervals, are_real
from xlqueue.reading.rows.gaps import complete_handle_times, fill_from_other_tables
from xlqueue.reading.rows.lengths import read_lengths
from xlqueue.reading.rows.numbers import Numbers
from xlqueue.reading.rows.periods import read_periods
from xlqueue.reading.rows.queues import read_queues
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts, read_starts
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles

#: Sentences that only inform may come this many times over, as for each of a few sheets.
_MOST_ALIKE = 3


@dataclass(frozen=True)
class RowsRead:
    """The result of reading an interpretation's rows, whether or not they gave intervals."""

    #: The intervals, or the error that stopped the reading.
    outcome: Intervals | FileError
    #: After an error, this holds what had been learnt until then.
    learnt: UnitsAndRoles

    def intervals_or_raise(self) -> Intervals:
        """Return the intervals, or raise the `FileError` that stopped the reading."""
        if isinstance(self.outcome, FileError):
            raise self.outcome
        return self.outcome


def intervals_of(reading: Interpretation, hints: Hints) -> Intervals:
    """Parse and check the cells that an interpretation points to, and return them as intervals.

    Raise `FileError` if no row can be planned, or if the user must first settle a question.
    """
    return read_rows(reading, hints).intervals_or_raise()


def read_rows(reading: Interpretation, hints: Hints) -> RowsRead:
    """Read an interpretation's rows as intervals, and report the units and roles that their cells showed.

    A `FileError` is returned and not raised, so that `xlqueue read` can show how far the reading got.
    The interpretation is left unchanged.
    """
    learnt = UnitsAndRoles()
    try:
        return RowsRead(_assemble(reading, hints, learnt), learnt)
    except FileError as error:
        return RowsRead(error, learnt)


def _assemble(reading: Interpretation, hints: Hints, learnt: UnitsAndRoles) -> Intervals:
    if reading.question:
        raise FileError(reading.question)
    remarks = Remarks(understood=list(reading.remarks.understood), warnings=list(reading.remarks.warnings))
    records = Records(reading.blocks, remarks, learnt)
    check_limit(records.planned, MAX_ROWS, "intervals")
    starts, are_ends = read_starts(records, hints.date_order)
    numbers = Numbers(records, hints)
    records.check_any_sound()
    queues, is_total = read_queues(records, starts, numbers.calls, hints)
    values = numbers.goals_and_lengths()
    # The length comes first, so that a file of whole days is not asked for its handle time in vain.
    if hints.wanted.rows_are_periods:
        starts, minutes = read_periods(records, starts, hints.date_order)
    else:
        minutes = read_lengths(records, starts, queues, values["minutes"], hints)
    values |= {"aht": numbers.handle_times(queues), "minutes": minutes}
    patience = numbers.patience()
    fill_from_other_tables(records, starts, queues, values)
    values["aht"] = complete_handle_times(records, values["aht"], values["calls"], queues, hints)
    records.check_any_sound()
    if are_ends and not hints.wanted.rows_are_periods:
        starts = Starts.of(starts.date, starts.weekday, starts.time - minutes, minutes)
        records.remarks.say("The file gives each interval's end, from which its start was worked out.")
    kept = records.is_planned & ~is_total
    rows: Ints | slice = np.flatnonzero(kept) if is_total.any() else slice(records.planned)
    in_use, place = np.bincount(queues.index[rows]) > 0, np.cumsum(kept) - 1
    dates = starts.date[rows].astype("timedelta64[D]") + np.datetime64(0, "D")
    if (are_real(dates) == np.isnat(dates)).any():
        records.remarks.say("The days are only numbered. Where weeks matter, day 1 counts as a Monday.")
    return Intervals(
        queues=tuple(queues.names[at] for at in np.flatnonzero(in_use)),
        queue_index=(np.cumsum(in_use) - 1)[queues.index[rows]],
        date=dates,
        weekday=np.nan_to_num(starts.weekday[rows], nan=-1).astype(np.int8),
        time=np.nan_to_num(starts.time[rows] * 60, nan=-1).astype(np.int32),
        columns={name: column[rows] for name, column in (values | {"patience": patience}).items()},
        blank=numbers.blank[rows],
        notes=records.notes[rows],
        problems={int(place[row]): records.problems[row] for row in sorted(records.problems) if kept[row]},
        others={header: cells.take(rows) for header, cells in records.others.items()},
        understood=in_brief(records.remarks.understood, _MOST_ALIKE),
        warnings=in_brief(records.remarks.warnings),
    )
