"""Copy values to the planned rows from tables that have no calls, such as a grid of handle times."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.inputs.words import plain_text
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.layout.meanings import queue_words_of
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.row_queues import RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.reading.rows.values.roles import ROLE_PARSERS
from xlqueue.units import MINUTES_A_DAY


def fill_from_other_tables(
    records: Records, starts: Starts, queues: RowQueues, values_by_role: Mapping[str, NDArray[Any]]
) -> None:
    """Fill NaNs in `values_by_role`, in place, from tables with no calls, such as a grid of handle times.

    A row that is to be planned takes the value of the row there with its queue and start. If it has calls, it
    takes on that row's problem too. Only roles that hold numbers are filled.
    """
    if records.is_planned.all():
        return
    tables = _OtherTables(records, starts, queues, values_by_role["calls"])
    for role, values in values_by_role.items():
        if values.dtype != object:
            tables.fill(values, can_be_shared=ROLE_PARSERS[role].can_be_shared)


class _OtherTables:
    """The rows that only supply values, matched with the planned rows by the subjects of their queues.

    A queue's subject is its name without any words for a measure, so "Sales AHT" supplies "Sales calls".
    """

    def __init__(self, records: Records, starts: Starts, queues: RowQueues, calls: Floats) -> None:
        """Sort each queue's rows into those to be planned, and those of tables that only supply values.

        The queues will be matched by their names without words for a measure, so "Sales AHT" supplies "Sales
        calls".
        """
        self._records = records
        self._starts = starts
        self._calls = calls
        self._has_problem: Bools = records.has_problem
        self._subjects = [plain_text(queue_words_of(name)) for name in queues.names]
        self._planned_rows = queues.split(records.is_planned)
        self._supplying_rows = queues.split(~records.is_planned)
        self._plans_one_queue = sum(len(rows) > 0 for rows in self._planned_rows) == 1

    def fill(self, values: Floats, *, can_be_shared: bool) -> None:
        """Fill the NaNs in one role's `values`, in place, from tables with no calls, by queue and start.

        A queue with no such table of its own uses any, if it is the only queue to plan. Otherwise it uses
        those that name no queue, if `can_be_shared`. A row with calls takes on its source's problem too.
        """
        suppliers = self._suppliers_by_subject(values)
        fallback = self._fallback_suppliers(suppliers, can_be_shared=can_be_shared)
        for subject, rows in zip(self._subjects, self._planned_rows, strict=True):
            for supplying_rows in suppliers.get(subject, fallback):
                lacking_rows = rows[np.isnan(values[rows])]
                self._copy(values, lacking_rows, supplying_rows)

    def _suppliers_by_subject(self, values: Floats) -> dict[str, list[Ints]]:
        """Return the rows of tables with no calls that can supply `values`, by the queue that they are for.

        A key is a queue's name without words for a measure, such as "sales" for "Sales AHT". It has an array
        for each such queue with any value, of the rows that have a value or a problem.
        """
        suppliers: dict[str, list[Ints]] = {}
        for subject, rows in zip(self._subjects, self._supplying_rows, strict=True):
            has_value = ~np.isnan(values[rows])
            if has_value.any():
                suppliers.setdefault(subject, []).append(rows[has_value | self._has_problem[rows]])
        return suppliers

    def _fallback_suppliers(self, suppliers: dict[str, list[Ints]], *, can_be_shared: bool) -> list[Ints]:
        """List the arrays of rows from which to fill a queue that has no entry of its own in `suppliers`.

        If only one queue is planned, that is all of them. Otherwise it is those under "", which name no
        queue, if `can_be_shared`, and none if not.
        """
        if self._plans_one_queue:
            return list(chain.from_iterable(suppliers.values()))
        return suppliers.get("", []) if can_be_shared else []

    def _copy(self, values: Floats, lacking_rows: Ints, supplying_rows: Ints) -> None:
        """Set `values` in place, in each of `lacking_rows`, from the first supplying row with the same start.

        A row with no match is left alone. One that has calls and no problem takes on any problem of its
        source.
        """
        targets, sources = _match_starts(self._starts, lacking_rows, supplying_rows)
        values[targets] = values[sources]
        inherits_problem = self._has_problem[sources] & (self._calls[targets] > 0)
        problems = self._records.problems
        pairs = zip(targets[inherits_problem].tolist(), sources[inherits_problem].tolist(), strict=True)
        for target, source in pairs:
            problems.setdefault(target, problems[source])


def _match_starts(starts: Starts, lacking_rows: Ints, supplying_rows: Ints) -> tuple[Ints, Ints]:
    """Return the lacking rows whose start a supplying row has too, and the first such row for each."""
    key = _key_to_match_by(starts, lacking_rows, supplying_rows)
    in_order = supplying_rows[np.argsort(key[supplying_rows], kind="stable")]
    positions = np.searchsorted(key[in_order], key[lacking_rows])
    candidates = in_order[np.minimum(positions, len(in_order) - 1)]
    is_match = key[candidates] == key[lacking_rows]
    return lacking_rows[is_match], candidates[is_match]


def _key_to_match_by(starts: Starts, lacking_rows: Ints, supplying_rows: Ints) -> Floats:
    """Return every row's start as minutes, by which to match the lacking rows to the supplying rows.

    They count from 1970 if both sets have dates, from Monday if the supplying rows have weekdays, and
    otherwise from midnight. A row that lacks a needed part gives NaN.
    """
    if _has_any(starts.date[supplying_rows]) and _has_any(starts.date[lacking_rows]):
        return starts.date * MINUTES_A_DAY + starts.time
    if _has_any(starts.weekday[supplying_rows]):
        return starts.weekday * MINUTES_A_DAY + starts.time
    return starts.time


def _has_any(values: Floats) -> bool:
    """Tell whether any value is known, and so not NaN."""
    return not np.isnan(values).all()
