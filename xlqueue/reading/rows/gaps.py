"""What a row lacks: values from another table, and a handle time where it has none or a wild one."""

from itertools import chain

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, plain_text, quoted_list
from xlqueue.messages import HEADER, AnyMessage, Fix, Message, Placeholder, join_messages
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.hints import GIVEN_AHT_NOT_USED, Hints
from xlqueue.reading.layout.meanings import subject_of
from xlqueue.reading.rows.handle_times import likely_unit
from xlqueue.reading.rows.records import Records, RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.reading.rows.total_times import PLAUSIBLE_IF_NAMED, typical_of
from xlqueue.units import MINUTES_A_DAY

#: A handle time is questioned where it is this many times its queue's, or that fraction of it.
_OUTLYING = 8.0


def fill_from_other_tables(
    records: Records, starts: Starts, queues: RowQueues, by_role: dict[str, Floats]
) -> None:
    if records.is_planned.all():
        return
    is_broken = records.has_problem
    planned, sources = queues.groups(records.is_planned), queues.groups(~records.is_planned)
    subjects = [plain_text(subject_of(name)) for name in queues.names]
    has_one_queue = sum(len(rows) > 0 for rows in planned) == 1
    for role, values in by_role.items():
        offers: dict[str, list[Ints]] = {}
        for subject, rows in zip(subjects, sources, strict=True):
            if not np.isnan(values[rows]).all():
                offers.setdefault(subject, []).append(rows[~np.isnan(values[rows]) | is_broken[rows]])
        # A table that names no queue serves them all, but a roster cannot be shared.
        general = (
            list(chain(*offers.values())) if has_one_queue else offers.get("", []) * (role != "scheduled")
        )
        for subject, rows in zip(subjects, planned, strict=True):
            for offered in offers.get(subject, general):
                takers, givers = _match(starts, rows[np.isnan(values[rows])], offered)
                values[takers] = values[givers]
                spoilt = is_broken[givers] & (by_role["calls"][takers] > 0)
                for taker, giver in zip(takers[spoilt].tolist(), givers[spoilt].tolist(), strict=True):
                    records.problems.setdefault(taker, records.problems[giver])


def _match(starts: Starts, wanting: Ints, offered: Ints) -> tuple[Ints, Ints]:
    """By date and time, or else by weekday and time, or else by time alone."""
    if not np.isnan(starts.date[offered]).all() and not np.isnan(starts.date[wanting]).all():
        key = starts.date * MINUTES_A_DAY + starts.time
    elif not np.isnan(starts.weekday[offered]).all():
        key = starts.weekday * MINUTES_A_DAY + starts.time
    else:
        key = starts.time
    offered = offered[np.argsort(key[offered], kind="stable")]
    nearest = offered[np.minimum(np.searchsorted(key[offered], key[wanting]), len(offered) - 1)]
    found = key[nearest] == key[wanting]
    return wanting[found], nearest[found]


def complete_handle_times(
    records: Records, aht: Floats, calls: Floats, queues: RowQueues, hints: Hints
) -> Floats:
    """A missing one takes the one given, or else its queue's mean, weighted by calls."""
    given = queues.by_name(hints.queue_aht, hints.aht)
    doubtful = _question(records, aht, records.is_sound & (calls > 0), queues, given, hints)
    busy = records.is_sound & (calls > 0)
    aht = _with_given(records, aht, given, busy)
    lacking = busy & np.isnan(aht)
    if not lacking.any():
        return aht
    if np.isnan(aht[records.is_planned]).all():
        if not hints.wanted.needs_aht:
            return aht
        raise FileError(_why_lacking(records))
    for rows in queues.groups(busy):
        missing, known = rows[lacking[rows]], rows[~lacking[rows] & ~doubtful[rows]]
        if len(missing) and len(known):
            aht[missing] = mean = np.average(aht[known], weights=calls[known])
            records.note(missing, f"No handle time: the queue's weighted mean, {mean:,.0f} s, was used.")
    if hints.wanted.needs_aht:
        reason = Message("No row of this queue has a handle time.", "Add one, or give {fix}.", fix=Fix("aht"))
        records.refuse_all(busy & np.isnan(aht), "aht", reason)
    if filled := int((lacking & ~np.isnan(aht)).sum()):
        records.remarks.warn(
            f"The queue's weighted mean stands in for a missing handle time in {counted(filled, 'row')}."
        )
    return aht


def _with_given(records: Records, aht: Floats, given: Floats, busy: Bools) -> Floats:
    rows = busy & np.isnan(aht) & ~np.isnan(given)
    if np.isnan(aht).all():
        return given
    records.note(rows, "No handle time: the one given was used.")
    if not rows.any() and not np.isnan(given).all():
        records.remarks.warn(GIVEN_AHT_NOT_USED)
    return np.where(rows, given, aht)


def _why_lacking(records: Records) -> Message:
    """Say why no row has a handle time, and how to give one."""
    if records.has("aht"):
        return Message(
            '"{header}" has no handle times for these intervals.',
            "Fill it in, or give {fix}.",
            header=records.header("aht"),
            fix=Fix("aht"),
        )
    cure = Message(
        "Give it in seconds, as in {aht}, or name its column with {column}.",
        aht=Fix("aht", 300, is_example=True),
        column=Fix.column("aht", HEADER),
    )
    cures: list[AnyMessage] = [cure]
    if len(records.blocks) > 1 and records.has("queue"):
        several = Fix.column("aht", Placeholder("ONE,OTHER"))
        cures.append(Message("For a column for each queue, give {fix}.", fix=several))
    if records.others:
        cures.append(f"A+B adds two columns. Those not used are {quoted_list(list(records.others), 20)}.")
    return Message(
        "No column was recognised as the average handle time.", "{cures}", cures=join_messages(cures)
    )


def _question(
    records: Records, aht: Floats, busy: Bools, queues: RowQueues, given: Floats, hints: Hints
) -> Bools:
    """Refuse those that no call could have. Note the other outliers, and give their rows."""
    doubtful = np.zeros(records.size, dtype=bool)
    shortest, longest = PLAUSIBLE_IF_NAMED
    overall = typical_of(aht[busy & (aht >= shortest) & (aht <= longest)])
    for name, rows in zip(queues.names, queues.groups(busy & (aht > 0)), strict=True):
        unit_is_sure = hints.aht_unit or plain_text(name) in map(plain_text, hints.aht_units)
        typical = typical_of(aht[rows])
        in_other_unit = not unit_is_sure and not shortest <= typical <= longest
        usual = overall if in_other_unit else typical
        is_far = np.abs(np.log(aht[rows] / usual)) > np.log(_OUTLYING)
        is_wrong = is_far & ((aht[rows] > longest) | in_other_unit)
        doubtful[rows] = is_far & ~is_wrong
        if in_other_unit and is_wrong.any() and not np.isnan(given[rows]).any():
            aht[rows[is_wrong]] = np.nan
            continue
        unit = likely_unit(typical) if in_other_unit else None
        cure: AnyMessage = "Check its unit."
        if unit:
            cure = Message("Its unit is most likely {fix}.", fix=Fix("aht_unit", f"{name}={unit}"))
        for row in rows[is_wrong].tolist():
            reason = Message(
                "The handle time is {seconds:,.6g} s, where about {usual:,.0f} s is usual.",
                "{cure}",
                seconds=aht[row],
                usual=usual,
                cure=cure,
            )
            records.refuse(row, "aht", reason)
    if doubtful.any():
        records.note(doubtful, "The handle time is far from the usual one: check it.")
        records.remarks.warn(
            f"The handle time is far from the usual one in {counted(int(doubtful.sum()), 'row')}, first at "
            f"{records.place(int(doubtful.argmax()), 'aht')}. It was used as it is."
        )
    return doubtful
