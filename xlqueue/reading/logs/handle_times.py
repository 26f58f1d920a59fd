"""Read each call's handle time, which is its talk, its holds and its wrap-up, from whatever a log has."""

from dataclasses import dataclass

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.logs.headers import LogRole
from xlqueue.reading.logs.log_table import LogTable
from xlqueue.reading.logs.timings import UNUSABLE, Span, Timings, empty_column_error

#: Seconds. A typical handle time outside these is more likely in another unit.
_SHORTEST_LIKELY = 15
_LONGEST_LIKELY = 7200
#: Seconds that a call may last before it joins the queue.
_LONGEST_GREETING = 30
#: Seconds by which rounding may put one length below another, and a total below the sum of two.
_ROUNDING = 1
_ROUNDING_OF_A_SUM = 2
#: A total lacks the wrap-up if more than one call in so many has a total shorter than its parts.
_CALLS_A_SHORT_TOTAL = 20
#: Lengths lack the waits if more than one call in so many is shorter than its wait.
_CALLS_A_SHORT_LENGTH = 200
#: Lengths hold the waits if, were they unrelated, one call in so many would be shorter, and more than a few.
_CALLS_A_CHANCE_SHORT = 50
_FEWEST_CHANCE_SHORT = 5


@dataclass(frozen=True)
class CallHandleTimes:
    """The handle time of each row of a log."""

    #: 0 where a call has none.
    seconds: Floats
    #: What to ask the user if the times are bare numbers that do not look like seconds, or else None.
    unit_question: Message | None


def read_handle_times(
    timings: Timings, named: str | None, rows: Bools, abandoned: Bools
) -> CallHandleTimes | None:
    """Return each row's handle time in seconds, with any question on its unit, or None if the log has none.

    It is the sum of its parts, and 0 outside `rows` or where a part is unusable or the main part is missing.
    `named` is the user's header, or several joined by +; "" says that there are none, and None to find them.
    `abandoned` marks the hang-ups. Raise FileError if named columns are empty, or found ones are in doubt.
    """
    if named is None:
        parts = _PartFinder(timings, rows, abandoned).parts()
    else:
        headers = _headers_in(named, timings.table)
        parts = [timings.span_of_column(header, rows, timings.hints.aht_unit) for header in headers]
    if not parts:
        return None
    seconds_by_part = np.nan_to_num([part.seconds for part in parts])
    # A call with wrap-up but no talk has no whole handle time. The talk is the part with the largest total.
    main_part = seconds_by_part[seconds_by_part.sum(axis=1).argmax()]
    is_whole = (seconds_by_part != UNUSABLE).all(axis=0) & (main_part > 0)
    if not is_whole.any():
        if named is None:
            return None
        raise empty_column_error(named)
    seconds = np.where(is_whole, seconds_by_part.sum(axis=0), 0.0)
    question = _check_unit(timings, parts, typical=float(np.median(seconds[is_whole])))
    timings.remarks.sources.append("handle times from " + " + ".join(part.source for part in parts))
    return CallHandleTimes(seconds, question)


def _check_unit(timings: Timings, parts: list[Span], typical: float) -> Message | None:
    """Return a question on the unit if handle times given as bare numbers are unlikely as seconds, or None.

    They are if `typical`, their median, is outside `_SHORTEST_LIKELY` to `_LONGEST_LIKELY`. Nothing is asked
    if the user gave a unit, but a warning is added if none of the `parts` needs it.
    """
    has_bare_numbers = any(part.is_bare for part in parts)
    if timings.hints.aht_unit:
        if not has_bare_numbers:
            timings.remarks.warn(
                Message(
                    "{fix} was not used, since the handle times state their own unit.", fix=Fix("aht_unit")
                )
            )
        return None
    if not has_bare_numbers or _SHORTEST_LIKELY <= typical <= _LONGEST_LIKELY:
        return None
    return Message(
        "The typical handle time is {typical:,.6g}, which is unlikely as seconds.",
        "Give its unit: {minutes}, {milliseconds} or {seconds}.",
        typical=typical,
        minutes=Fix("aht_unit", "min"),
        milliseconds=Fix("aht_unit", "ms"),
        seconds=Fix("aht_unit", "s"),
    )


def _headers_in(text: str, table: LogTable) -> list[str]:
    """Split text such as "Talk+Hold" into headers as the table spells them. Blank text gives none.

    A header may have a + of its own, so the longest match wins. Raise FileError for a header that the table
    lacks, and UnreadableError for one that is named twice.
    """
    pieces = text.split("+") if text.strip() else []
    headers = []
    while pieces:
        # The longest run of pieces that is a header is taken first.
        count = len(pieces)
        while count > 1 and not table.has("+".join(pieces[:count])):
            count -= 1
        headers.append(table.spelling("+".join(pieces[:count]).strip()))
        pieces = pieces[count:]
    if len(set(headers)) < len(headers):
        raise UnreadableError(f'The handle time "{text}" adds one column twice. Name each once.')
    return headers


class _PartFinder:
    """Finds the lengths of time that add up to the handle time, where the user has not named them."""

    def __init__(self, timings: Timings, rows: Bools, abandoned: Bools) -> None:
        """Prepare to find the parts of the handle time in the rows that `rows` marks.

        `abandoned` marks the hang-ups among all the rows. Columns that hold the waits are ruled out.
        """
        self._timings = timings
        self._rows = rows
        self._abandoned = abandoned
        self._unit = timings.hints.aht_unit
        #: The headers of the waits, which are no part of the handle time whatever they are called.
        self._wait_headers = set()
        if timings.fit_hints.wait:
            self._wait_headers.add(timings.table.spelling(timings.fit_hints.wait))
        if timings.hold_is_the_wait(abandoned):
            self._wait_headers.update(timings.roles.headers("hold"))

    def parts(self) -> list[Span]:
        """List the durations that add up to each call's handle time, or none if the log has no talk time.

        They are a column of handle times and perhaps the wrap-up, or else the talk, hold and wrap-up. Any
        such columns that were not needed are noted in the remarks.
        """
        total = self._column("handle")
        parts = self._total_and_any_wrap_up(total) if total else self._talk_hold_and_wrap_up()
        used = self._wait_headers | {part.name for part in parts}
        headers = self._timings.roles.headers("handle", "talk", "hold", "wrap")
        unused = [header for header in headers if header not in used]
        if parts and unused:
            self._timings.remarks.say(f"{quoted_list(unused)} did not need adding to the handle time.")
        return parts

    def _column(self, role: LogRole) -> Span | None:
        """Read the likeliest column of durations with a role, such as "talk", in seconds.

        Return None if no column has the role, or if that column holds the waits. Raise RivalColumnsError if
        several are equally likely and differ.
        """
        header = self._timings.sole_header(role, self._unit)
        if not header or header in self._wait_headers:
            return None
        return self._timings.span_of_column(header, self._rows, self._unit)

    def _total_and_any_wrap_up(self, total: Span) -> list[Span]:
        """Return `total`, the log's column of handle times, followed by the wrap-up if it leaves that out.

        It does if more than one call in `_CALLS_A_SHORT_TOTAL` has a total below its talk plus its wrap-up.
        """
        talk = self._column("talk")
        wrap_up = self._column("wrap")
        if not wrap_up:
            return [total]
        sum_of_parts = wrap_up.seconds + talk.seconds if talk else wrap_up.seconds
        has_total = total.seconds > 0
        is_short = has_total & (total.seconds < sum_of_parts - _ROUNDING_OF_A_SUM)
        if is_short.sum() > has_total.sum() / _CALLS_A_SHORT_TOTAL:
            return [total, wrap_up]
        return [total]

    def _talk_hold_and_wrap_up(self) -> list[Span]:
        """List whichever of talk, hold and wrap-up the log has, in that order, or none if it has no talk.

        With no column of talk, the time from answer to end or the call's length less its wait stands in, and
        includes the hold. Warn if there is no wrap-up.
        """
        timings = self._timings
        talk = self._column("talk")
        # Every stand-in for the talk has the holds in it already.
        hold = self._column("hold") if talk else None
        talk = talk or timings.span_between(("answered",), ("ended",), self._rows) or self._length_less_wait()
        wrap_up = self._column("wrap") or timings.span_between(
            ("wrapping", "ended"), ("wrapped",), self._rows
        )
        talk = talk or self._start_to_end_less_wait()
        if not talk:
            return []
        if not wrap_up:
            timings.remarks.warn(
                f"The log has no column of wrap-up time. Unless {talk.source} includes it, the handle time "
                "is too short, and so is the staffing. Export the wrap-up (after-call work) too."
            )
        return [part for part in (talk, hold, wrap_up) if part]

    @property
    def _wait_header(self) -> str | None:
        """Return the header of the column of waits, or None if the log has none."""
        return self._timings.fit_hints.wait or self._timings.roles.first("wait")

    def _waits_under(self, header: str) -> Floats:
        """Return each call's wait in seconds, with 0 where it has none."""
        return np.nan_to_num(self._timings.durations(header, self._timings.fit_hints.wait_unit).values)

    def _length_less_wait(self) -> Span | None:
        """Return the column of whole calls' lengths in seconds, less the waits if it includes them.

        Return None if there is no such column. If the log does not show whether it includes them, return it
        as it is, with a warning.
        """
        length = self._column("length")
        if not length:
            return None
        wait_header = self._wait_header
        if not wait_header:
            return self._with_doubt_of_wait(length)
        waits = self._waits_under(wait_header)
        all_lengths = self._timings.durations(length.name, self._unit).values
        includes_waits = _lengths_include_waits(all_lengths, waits, self._abandoned)
        if includes_waits is None:
            return self._with_doubt_of_wait(length)
        return self._less_wait(length, wait_header) if includes_waits else length

    def _start_to_end_less_wait(self) -> Span | None:
        """Return the seconds from each call's start to its end, less its wait, or None without both times.

        If the log has no column of waits, nothing is taken off and a warning is added.
        """
        length = self._timings.span_between(("start",), ("ended",), self._rows)
        if not length:
            return None
        wait_header = self._wait_header
        return self._less_wait(length, wait_header) if wait_header else self._with_doubt_of_wait(length)

    def _less_wait(self, length: Span, wait_header: str) -> Span:
        """Return each call's length less its wait under `wait_header`, in seconds and no less than 0.

        Lengths that are blank or unusable stay so.
        """
        remainder = np.maximum(length.seconds - self._waits_under(wait_header), 0)
        seconds = np.where(length.seconds > 0, remainder, length.seconds)
        return Span(seconds, f'{length.source} less "{wait_header}"', is_bare=length.is_bare)

    def _with_doubt_of_wait(self, length: Span) -> Span:
        """Return the calls' lengths as they are, and warn that they may include the waits."""
        self._timings.remarks.warn(
            f"{length.source} was taken as time with an agent. If it includes the wait, it is too long."
        )
        return length


def _lengths_include_waits(lengths: Floats, waits: Floats, abandoned: Bools) -> bool | None:
    """Tell whether calls' lengths include their waits, or return None if the log does not show.

    They do not if more than one served call in `_CALLS_A_SHORT_LENGTH` is shorter than its wait. Otherwise
    they do if hang-ups typically last for their wait and at most a greeting more, and do not if they last
    less. With no hang-ups that waited, they do if chance would have made many calls shorter than their waits.
    Both arrays are in seconds.
    """
    is_served = ~abandoned & (lengths > 0)
    served_lengths = lengths[is_served]
    shortest_with_wait = waits[is_served] - _ROUNDING
    if (served_lengths < shortest_with_wait).sum() > is_served.sum() / _CALLS_A_SHORT_LENGTH:
        return False
    is_lost_after_waiting = abandoned & (waits > 2 * _ROUNDING)
    if is_lost_after_waiting.any():
        # A hang-up's whole call is its wait, and perhaps a greeting.
        excess = np.median((np.nan_to_num(lengths) - waits)[is_lost_after_waiting])
        return None if excess > _LONGEST_GREETING else bool(excess >= -_ROUNDING)
    # Pairing each wait with another call's length shows how many would be shorter if the two were unrelated.
    short_by_chance = (np.roll(served_lengths, 1) < shortest_with_wait).sum()
    if short_by_chance > max(_FEWEST_CHANCE_SHORT, is_served.sum() / _CALLS_A_CHANCE_SHORT):
        return True
    return None
