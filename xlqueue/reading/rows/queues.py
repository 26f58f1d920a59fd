"""Which queue each row belongs to, and rows that repeat a queue's start."""

import re
import unicodedata

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, plain_text, quoted_list, words_of
from xlqueue.messages import HEADER, Fix, Message, join_messages
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import day_in
from xlqueue.reading.layout.meanings import meaning_of, names_a_part, says
from xlqueue.reading.layout.versions import names_no_queue, versions_among
from xlqueue.reading.roles.evidence import FEWEST, TOLERANCE
from xlqueue.reading.rows.records import Records, RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import MINUTES_A_DAY

#: More minutes than any two dates are apart.
_QUEUES_APART = 1e10
_MOST_LENGTHS = 20
_TITLES = "their titles"


def _tidy(cell: Cell) -> str:
    text = re.sub(r"\x1b\[[\d;]*m|[\u200b\ufeff]", "", text_of(cell))
    return " ".join(unicodedata.normalize("NFC", text).split())


def _queues_of(names: Column) -> RowQueues:
    codes, first, index = np.unique(names.codes, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return RowQueues(tuple(str(names.values[code]) for code in codes[order]), np.argsort(order)[index])


def _qualified(names: Column, labels: Column) -> Column:
    pairs, index = np.unique(names.codes.astype(np.int64) << 32 | labels.codes, return_inverse=True)
    both = ((names.values[pair >> 32], _tidy(labels.values[pair & 0xFFFFFFFF])) for pair in pairs.tolist())
    return Column.of(f"{name} ({label})" if name and label else name or label for name, label in both).take(
        index
    )


def read_queues(records: Records, starts: Starts, calls: Floats, hints: Hints) -> tuple[RowQueues, Bools]:
    """The queues, and the rows of any that is only the total of the others."""
    names = _with_one_spelling(records, starts, records.column("queue").converted(_tidy))
    sheets = records.sheets
    with_calls = sheets.take(records.is_planned)
    if not hints.range:
        _refuse_versions(with_calls, starts.date[: records.planned], calls[: records.planned])
    planned_sheets = [text_of(name) for name in with_calls.values[1:]]
    if len(planned_sheets) > 1 and not all(day_in(name) or names_a_part(name) for name in planned_sheets):
        is_named = names.filled.all()
        names = _qualified(names, sheets.without(names.filled))
        vague = [name for name in planned_sheets if names_no_queue(name)]
        if vague and not is_named:
            records.remarks.warn(
                Message(
                    "Each sheet was planned as a queue, even {names}.",
                    "To plan only one, give {fix}.",
                    names=quoted_list(vague),
                    fix=Fix("sheet"),
                )
            )
    repeats = _repeats(records, starts, names)
    labels = {_TITLES: records.column("title"), "their sheets": sheets}
    if len(repeats):
        if hints.columns.get("queue") != "":
            labels |= _possible_names(records, starts, names, len(repeats))
        names = _tell_apart(records, starts, names, labels)
        if not hints.range:
            _refuse_kinds_of_count(_queues_of(names), calls)
    queues = _queues_of(names)
    is_total = _find_totals(records, starts, queues, calls)
    # A row that was found to be a total no longer counts as a repeat.
    _note_repeats(records, starts, _repeats(records, starts, names) if len(repeats) else repeats)
    planned = [queues.names[at] for at in np.unique(queues.index[records.is_planned & ~is_total])]
    if len(planned) > 1:
        records.remarks.say(f"{len(planned):,} queues: {quoted_list(planned)}.")
        records.note(~names.filled, "No queue is named.")
        is_coded = all(re.search(r"\(\d+\)$", name) for name in planned)
        if not is_coded and (pairs := versions_among(planned)):
            records.remarks.warn(
                f"{quoted_list(list(pairs[0]))} were planned as two queues, and both count in the totals. "
                "If they are versions of the same calls, delete one."
            )
    return queues, is_total


def _with_one_spelling(records: Records, starts: Starts, names: Column) -> Column:
    """Sales and SALES are one queue, unless both have a row for the same start."""
    first: dict[str, Cell] = {}
    merged = names.converted(lambda name: first.setdefault(plain_text(text_of(name)), name))
    if len(merged.values) == len(names.values):
        return names
    if len(_repeats(records, starts, merged)) > len(_repeats(records, starts, names)):
        return names
    records.remarks.say("Queues whose names differ only in letter case or accents were taken as one.")
    return merged


def _find_totals(records: Records, starts: Starts, queues: RowQueues, calls: Floats) -> Bools:
    rows = np.flatnonzero(records.is_sound & ~np.isnan(starts.time))
    placed = calls[rows], queues.index[rows], starts.moment[rows]
    length = np.where(starts.length == 0, MINUTES_A_DAY, starts.length)[rows]
    for row in rows[_sums_of_spans(*placed, length)].tolist():
        records.refuse(row, "calls", "This is the total of the rows within its span. Delete it.")
    is_total = np.zeros(records.size, dtype=bool)
    total, is_exact = _queue_that_adds_up(*placed)
    if total is not None:
        by_queue = [calls[each] for each in queues.groups(records.is_sound)]
        name, own = queues.names[total], by_queue.pop(total)
        part = max(by_queue, key=np.sum)
        # Queues in fixed proportions, such as 1 to 2 to 3, may add up by chance.
        is_chance = len(part) == len(own) and np.allclose(
            part, own * part.sum() / own.sum(), rtol=0.02, atol=not is_exact
        )
        # A sum that is rounded, or that has a queue's name, needs more proof.
        fewest = FEWEST - 2 if is_exact and not says(name, words.QUEUE_NAME) else 2 * FEWEST
        is_sure = len(set(own.tolist())) >= fewest and not is_chance
        if not (is_sure or is_exact):
            return is_total
        is_total = (queues.index == total) & is_sure
        kept = "and count in the totals too. If it is their total, name it Total."
        fate = "so it was left out." if is_sure else kept
        records.remarks.warn(f'The calls of "{name}" are those of the other queues added up, {fate}')
    return is_total


def _sums_of_spans(calls: Floats, queue: Ints, moment: Floats, length: Floats) -> Bools:
    """The rows, such as 08:00-09:00, that add up the shorter rows of their queue within their span."""
    sums, lengths = np.zeros(len(calls), dtype=bool), np.unique(length[length > 0])
    place = queue * _QUEUES_APART + moment
    for span in lengths[1:_MOST_LENGTHS]:
        rows, parts = np.flatnonzero(length == span), np.flatnonzero((length < span) & ~sums)
        parts = parts[np.argsort(place[parts])]
        first, end = np.searchsorted(place[parts], [place[rows], place[rows] + span])
        running = np.append(0, np.cumsum(calls[parts]))
        sums[rows] = (end - first > 1) & np.isclose(
            calls[rows], running[end] - running[first], rtol=TOLERANCE
        )
    return sums


def _queue_that_adds_up(calls: Floats, queue: Ints, moment: Floats) -> tuple[int | None, bool]:
    """The queue, if any, that has the calls of two or more others at every moment; and whether exactly."""
    totals = np.bincount(queue, calls)
    if np.count_nonzero(totals) < 3 or not np.isclose(2 * totals.max(), totals.sum(), rtol=0.02):
        return None, False
    is_largest, moments = queue == totals.argmax(), np.unique(moment, return_inverse=True)[1]
    largest, others = (np.bincount(moments, calls * rows) for rows in (is_largest, ~is_largest))
    is_close, is_exact = (np.allclose(largest, others, rtol=TOLERANCE, atol=off) for off in (1, 0))
    return int(totals.argmax()) if is_close else None, is_exact


def _possible_names(records: Records, starts: Starts, names: Column, repeats: int) -> dict[str, Column]:
    """Columns of a few words, then those of codes, such as 10001, that leave one row for each start."""
    worded, coded = {}, {}
    for header, cells in records.others.items():
        if 2 * (len(cells.values) - 1) > max(len(cells), 4):
            continue
        if all(kind_of(cell) == Kind.TEXT for cell in cells.sample(20)):
            worded[f'"{header}"'] = cells
        elif _may_be_codes(header, cells):
            left = len(_repeats(records, starts, _qualified(names, cells)))
            if left <= repeats / 20 or says(header, words.NUMBER):
                coded[f'"{header}"'] = cells
    return worded | dict(sorted(coded.items(), key=lambda each: len(each[1].values)))


def _may_be_codes(header: str, cells: Column) -> bool:
    is_name = not meaning_of(header).role or says(header, words.NUMBER, words.QUEUE)
    is_coded = all(re.fullmatch(r"[\w+ -]+(\.0+)?", text_of(cell)) for cell in cells.sample(20))
    is_time = says(header, words.DATE, words.TIME, words.LONG_PERIOD) or words_of(header) in ("year", "dom")
    return is_name and is_coded and not is_time and not says(header, words.CALLS, words.AGENTS)


def _refuse_versions(sheets: Column, dates: Floats, calls: Floats) -> None:
    """Two versions of one sheet can be planned together only if they are for different dates."""
    names = [text_of(name) for name in sheets.values]

    def dates_on(sheet: str) -> set[float]:
        days = dates[sheets.codes == names.index(sheet)]
        return set(np.unique(days[~np.isnan(days)]).tolist())

    for pair in versions_among(names[1:]):
        first, second = map(dates_on, pair)
        if not first or not second or first & second:
            totals = (np.nansum(calls[sheets.codes == names.index(sheet)]) for sheet in pair)
            choices = (
                Message("{fix} ({total:,.0f} calls)", fix=Fix("sheet", sheet), total=total)
                for sheet, total in zip(pair, totals, strict=True)
            )
            raise FileError(
                Message(
                    "The sheets {names} seem to be two versions of the same calls.",
                    "Say which to plan, {choices}, or hide the other. "
                    "If both are queues, give each its queue's name.",
                    names=quoted_list(list(pair)),
                    choices=join_messages(choices, " or "),
                )
            )


def _refuse_kinds_of_count(queues: RowQueues, calls: Floats) -> None:
    """Labels such as "Forecast" and "Actual" tell rows apart, but are no queues."""
    totals = dict(zip(queues.names, np.bincount(queues.index, np.nan_to_num(calls)), strict=True))
    # After a queue's own name, the label stands in brackets.
    if {"answered", "abandoned"} <= {meaning_of(name.rpartition("(")[2]).role for name in totals}:
        raise FileError(
            "Its calls are split into answered and abandoned, though both need the same agents. "
            "Add them up, so that each interval has one row."
        )
    for pair in versions_among(list(totals)):
        if any(says(name, words.MAYBE_CALLS) for name in pair):
            both = " and ".join(f'"{name}" ({totals[name]:,.0f} calls)' for name in pair)
            raise FileError(
                Message(
                    "{both} seem to be two versions of the same calls.",
                    "Name the cells of one with {fix}, or delete the rows of the other.",
                    both=both,
                    fix=Fix("range"),
                )
            )


def _tell_apart(records: Records, starts: Starts, names: Column, labels: dict[str, Column]) -> Column:
    """Where many starts repeat, a label that tells the rows apart joins the queue's name."""

    def unexplained(names: Column) -> int:
        return int((~starts.near_clock_change(_repeats(records, starts, names))).sum())

    left = unexplained(names)
    for source, cells in labels.items():
        # Two columns of codes may each tell apart only some of the rows.
        enough = max(left / 2, (2 * left - records.planned) * says(source, words.NUMBER))
        if (
            left > records.planned / 10
            and (fewer := unexplained(longer := _qualified(names, cells))) <= enough
        ):
            names, left = longer, fewer
            told = Message("Rows with the same start were told apart by {source}, as queues.", source=source)
            if source == _TITLES:
                records.remarks.say(told)
            else:
                header = source.strip('"')
                records.learnt.roles[header] = "queue"
                records.remarks.warn(
                    Message(
                        "{told} Each gets its own agents.",
                        "If they share agents, add up their calls first.",
                        about=[header],
                        told=told,
                    )
                )
    return names


def _repeats(records: Records, starts: Starts, names: Column) -> Ints:
    """The rows whose queue and start an earlier one has too."""
    rows, moment = np.flatnonzero(starts.is_known & records.is_sound), starts.moment
    order = rows[np.lexsort((moment[rows], names.codes[rows]))]
    return np.sort(order[1:][(np.diff(names.codes[order]) == 0) & (np.diff(moment[order]) == 0)])


def _note_repeats(records: Records, starts: Starts, repeats: Ints) -> None:
    at_night = starts.near_clock_change(repeats)
    if len(repeats) and at_night.all():
        records.note(repeats, "The hour repeats when the clocks go back.")
        records.remarks.say("An hour repeats, as when the clocks go back. Each of its rows is planned.")
    elif len(repeats):
        records.note(repeats, "Same queue and start as an earlier row.")
        records.remarks.warn(
            Message(
                "An earlier row's queue and start are repeated in {rows}, first at {first}. "
                "Each is planned, and counts in the totals.",
                "If they are copies, delete them; if they are other queues, give {fix}.",
                rows=counted(len(repeats), "row"),
                first=records.place(int(repeats[0]), "start"),
                fix=Fix.column("queue", HEADER),
            )
        )
