"""Handle times that are the totals of their intervals, and the calls handled by which to divide them."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import HEADER, Fix, Message, Placeholder
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.rows.records import Records, RoleCells

#: Seconds. A typical handle time outside this range is refused until its unit is given.
PLAUSIBLE = (20.0, 3600.0)
#: The same, where the file itself names the unit.
PLAUSIBLE_IF_NAMED = (10.0, 7200.0)
#: Seconds. Totals of an interval are seldom less.
_SMALLEST_TOTAL = 600


@dataclass(frozen=True)
class HandleTimeGroup:
    """The handle times under one header that are in one unit."""

    source: RoleCells
    parsed: Parsed
    #: Given, or named by the header.
    unit: str | None
    #: The numbers as they are written, after any division; NaN for a cell such as 5:00.
    bare: Floats

    def divided(self, counts: Floats) -> Self:
        counts = np.where(counts > 0, counts, math.nan)
        parsed = replace(self.parsed, values=self.parsed.values / counts)
        return replace(self, parsed=parsed, bare=self.bare / counts)


def typical_of(seconds: Floats) -> float:
    positive = seconds[seconds > 0]
    return float(np.median(positive)) if len(positive) else math.nan


def divisor_of(
    records: Records, times: HandleTimeGroup, calls: Floats, queue: Ints, is_unit_given: bool
) -> Floats | None:
    """The calls handled, if these are totals and a header says which those are. Asks where none does."""
    source, seconds, bare = times.source, times.parsed.values, times.bare
    header, typical = source.header, typical_of(seconds)
    is_average, is_plausible = says(header, words.AVERAGE, words.AHT), typical <= PLAUSIBLE[1]
    is_divided = records.column("handled").filled[source.rows].any()
    if (is_average and (is_plausible or is_unit_given)) or is_divided or not (calls > 0).any():
        return None
    per_call = typical_of(seconds[calls > 0] / calls[calls > 0])
    is_total = _grows_with(seconds, calls, queue, needs_proof=is_plausible or is_average)
    is_total |= says_total(header) and not is_average and per_call >= PLAUSIBLE[0]
    if not is_total and (is_average or (is_plausible and not is_unit_given)):
        return None
    name, counts = _likeliest_divisor(records, source.rows, calls, bare)
    if not (is_total or _divides(counts, bare)):
        return None
    if meaning_of(name).role == "answered" and not is_average and typical >= _SMALLEST_TOTAL:
        records.learnt.roles[name] = "handled"
        records.remarks.warn(
            Message(
                '"{header}" seems to be a total, so it was divided by "{name}".',
                "To divide it by another column, give {fix}.",
                about=[header, name],
                header=header,
                name=name,
                fix=Fix.column("handled", HEADER),
            )
        )
        return counts
    if not is_unit_given:
        mean = np.nansum(seconds) / np.nansum(counts)
        raise FileError(
            Message(
                '"{header}" seems to be the total handle time of each interval\'s calls.',
                "Say which column has the calls handled, to divide it by: most likely {handled}, which "
                "gives {mean:,.0f} a call. If they are averages, confirm their unit with {unit}.",
                header=header,
                handled=Fix.column("handled", name),
                mean=mean,
                unit=Fix("aht_unit", Placeholder("UNIT")),
            )
        )
    records.remarks.warn(
        Message(
            '"{header}" was taken as averages, though it looks like a total handle time.',
            "If it is, name the calls that it is the total of with {fix}.",
            about=[header],
            header=header,
            fix=Fix.column("handled", HEADER),
        )
    )
    return None


def _likeliest_divisor(records: Records, rows: Ints, calls: Floats, totals: Floats) -> tuple[str, Floats]:
    """The column that is most like the calls handled, or else the calls themselves."""
    own = [each for role in ("calls", "answered") for each in records.gather(role)]
    # Queues side by side are each divided by their own.
    offered = ",".join(
        each.header for each in own if meaning_of(each.header).role != "answered" and not each.part
    )
    ranked = [((False, False, False, 0.0), offered, calls)]
    columns = {name: cells.take(rows) for name, cells in records.others.items()}
    # Calls may be answered plus abandoned, and each of several queues may have its own calls answered.
    for each in own:
        if meaning_of(each.header).role == "answered" and np.array_equal(each.rows, rows):
            columns[each.header] = each.cells
    for name, cells in columns.items():
        role, counts = meaning_of(name).role, numbers_in(cells)
        share = np.nansum(counts) / np.nansum(calls)
        if share > 0 and (role == "answered" or (not role and 0.5 < share <= 1.02 and np.nanstd(counts))):
            ranked.append(
                ((_divides(counts, totals), bool(role), "handle" in name.lower(), share), name, counts)
            )
    return max(ranked, key=lambda each: each[0])[1:]


def says_total(header: str) -> bool:
    return says(header, words.TOTAL, words.SUMMED)


def _divides(counts: Floats, totals: Floats) -> bool:
    """Whether the totals are whole multiples of the counts, too often for chance or for round numbers."""
    rows = (counts > 1) & (totals > 0)
    ratios = totals[rows] / counts[rows]
    return len(np.unique(counts[rows])) >= 5 and bool(
        np.mean((ratios % 1 == 0) & (ratios >= PLAUSIBLE[0])) > 0.9
    )


def _grows_with(seconds: Floats, calls: Floats, queue: Ints, needs_proof: bool) -> bool:
    """Whether, within each queue, times behave as totals of its calls do."""
    rows = (seconds > 0) & (calls > 0)
    if rows.sum() < 4:
        return False
    queue = np.unique(queue[rows], return_inverse=True)[1]
    logs = np.log(seconds[rows]), np.log(calls[rows])
    time, count = (each - (np.bincount(queue, each) / np.bincount(queue))[queue] for each in logs)
    if needs_proof:
        return bool(time.std() > 0.2 and (time - count).std() < time.std() / 2)
    # The mean of n calls varies by about 1 / √n of itself.
    is_too_varied = time.std() > max(0.35, 3 / math.sqrt(np.median(calls[rows])))
    return bool(is_too_varied or (time.std() > 0.1 and (time - count).std() < 0.95 * time.std()))
