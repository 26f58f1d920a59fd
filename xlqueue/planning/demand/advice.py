"""Warn about staffed rows in plain words, each warning with its cure. `plan` and CC_CHECK give these."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import split_by
from xlqueue.planning.demand.back_office import DEFERRED
from xlqueue.planning.demand.carry_over_cost import cost_of_carry_over
from xlqueue.planning.demand.demand import ROSTERED
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.planning.wording import joined_with_and, number_text, queue_name

HIGH_ABANDON = 0.05
HIGH_OCCUPANCY = 0.9
HIGH_BLOCKING = 0.01
#: Under this service level, a queue in which nobody hangs up is piling up.
BACKLOG_SERVICE_LEVEL = 0.2
#: A lower target was most likely swapped with the answer time.
LOW_TARGET = 0.4
#: Seconds. A typical handle time outside this range may be in another unit.
USUAL_AHT = (45.0, 1800.0)
#: Carry-over is warned of if it takes more than this off the service level of a day, or of an interval.
HIGH_DAY_COST = 0.02
HIGH_INTERVAL_COST = 0.1
#: A longer interval hides the peaks within it.
LONGEST_MINUTES = 60
#: Seconds. A shorter mean was most likely meant as minutes.
LEAST_USUAL_PATIENCE = 12
#: Answer times that were most likely Excel's 24:00:00 and 48:00:00, or meant as minutes.
DAYS_AS_SECONDS = (1, 2)
#: A limit that is met exactly must not be passed by rounding.
_ROUNDING = 1e-9


class Adviser:
    """Finds what a planner should be warned of in some staffed rows."""

    def __init__(self, staffed: Staffed, queues: Sequence[str] = ()) -> None:
        """Keep the staffed rows to warn about, and mark those with calls that are planned and not deferred.

        `queues` has the names of their file's queues, and is empty for the rows of a worksheet formula.
        """
        self._staffed = staffed
        self._demand = staffed.demand
        self._queues = queues
        #: The planned rows whose callers wait on the line, and those of them that have any calls.
        self._queued = staffed.planned & (staffed.limited_by != DEFERRED)
        self._busy = self._queued & (staffed.demand["calls"] > 0)

    def warnings(self) -> list[AnyMessage]:
        """List the warnings, with those about likely slips in the inputs first."""
        return [
            *self._about_handle_time(),
            *self._about_target(),
            *self._about_chat_times(),
            *self._about_patience(),
            *self._about_service(),
            *self._about_lines(),
            *self._about_carry_over(),
            *self._about_lengths(),
            *self._about_roster(),
        ]

    def _about_handle_time(self) -> Iterator[AnyMessage]:
        """Yield one warning if handle times lie outside `USUAL_AHT` seconds, and so may be in another unit.

        Only rows with calls count. In a file, each queue is judged by its median.
        """
        aht = self._demand["aht"].copy()
        if self._queues:
            # A file's reader has questioned its single outliers, so here a queue is judged as a whole.
            rows = np.flatnonzero(self._busy)
            for of_queue in split_by(rows, self._demand.options_index[rows]):
                aht[of_queue] = np.median(aht[of_queue])
        is_odd = self._busy & ((aht < USUAL_AHT[0]) | (aht > USUAL_AHT[1]))
        if not is_odd.any():
            return
        cause = (
            f"The handle time is about {np.median(aht[is_odd]):,.6g} seconds in {self._intervals(is_odd)}, "
            "which is unusual."
        )
        if self._queues:
            yield Message(
                "{cause}",
                'A bare number is seconds: for minutes, give such as "5 min", '
                "or state the unit of the column with {fix}.",
                cause=cause,
                fix=Fix("aht_unit"),
            )
        else:
            yield f'{cause} A bare number is seconds: for minutes, give such as "5 min".'

    def _about_target(self) -> Iterator[str]:
        """Yield a warning for a target under `LOW_TARGET`, and one for an answer time of exactly 1 or 2 s.

        The first was probably swapped with the answer time, and the second meant as days or minutes. Only
        rows with calls and a target above 0 count.
        """
        target = self._demand["target"]
        within = self._demand["within"]
        has_target = self._busy & (target > 0)
        is_low = has_target & (target < LOW_TARGET)
        if is_low.any():
            yield (
                f"The target is only {target[is_low].min():.0%} in {self._intervals(is_low)}. "
                "Check that it is not swapped with the answer time: 80/20 is 80% within 20 seconds."
            )
        is_days = has_target & np.isin(within, DAYS_AS_SECONDS)
        if is_days.any():
            yield (
                f"The answer time is only {within[is_days].min():g} s in {self._intervals(is_days)}. "
                "A bare number is seconds, and Excel keeps 24:00:00 as 1: "
                'for hours or minutes, give such as "24 h" or "1 min".'
            )

    def _about_chat_times(self) -> Iterator[str]:
        """Yield one warning if any chat_times ever falls, which suggests that it is in the wrong order.

        That option lists a chat's length when its agent has one chat, two at once, and so on.
        """
        all_times = [options.get("chat_times") or () for options in self._demand.options]
        if any((np.diff(times) < 0).any() for times in all_times):
            yield (
                "By chat_times, a chat gets shorter as its agent takes more at once, which is unusual. "
                "Check the order: the length with one chat comes first."
            )

    def _about_patience(self) -> Iterator[AnyMessage]:
        """Yield a warning for each of three faults in the patience of rows with calls.

        They are no patience at all, a mean under `LEAST_USUAL_PATIENCE` seconds, and a max_abandon where no
        caller can be lost.
        """
        demand = self._demand
        means = demand.mean_patience
        never_hang_up = self._busy & np.isnan(means)
        if never_hang_up.any():
            is_everywhere = never_hang_up.sum() == self._busy.sum()
            yield Message(
                "No patience was given{where}, so callers are taken to wait for ever, as in Erlang C, "
                "which usually overstaffs.",
                "Give {fix}; {fit} estimates it from a call log.",
                where="" if is_everywhere else f" for {self._intervals(never_hang_up)}",
                fix=Fix("patience"),
                fit=JobName("fit"),
            )
        shortest = means[self._busy & ~never_hang_up].min(initial=np.inf)
        if shortest < LEAST_USUAL_PATIENCE:
            yield (
                f"The mean patience is only {shortest:.3g} seconds, so the plan counts on callers who "
                'hang up almost at once. A bare number is seconds: for minutes, give such as "2 min".'
            )
        blocked_count_as_lost = demand.has_line_limit & np.isnan(demand["max_block"])
        loses_nobody = never_hang_up & (demand["balk"] == 0) & ~blocked_count_as_lost
        has_useless_limit = loses_nobody & ~np.isnan(demand["max_abandon"])
        if has_useless_limit.any():
            yield Message(
                "The limit on abandonment does nothing in {intervals}: with no patience, nobody hangs up.",
                "Give {fix}.",
                intervals=self._intervals(has_useless_limit),
                fix=Fix("patience"),
            )

    def _about_service(self) -> Iterator[AnyMessage]:
        """Yield a warning each for high abandonment, high occupancy and an infinite mean wait (ASA).

        High means above `HIGH_ABANDON` in a row with no max_abandon, or above `HIGH_OCCUPANCY` in any row.
        """
        outcome = self._staffed.outcome
        has_no_limit = np.isnan(self._demand["max_abandon"])
        if excess := self._excess(outcome.abandon, HIGH_ABANDON, among=has_no_limit):
            yield Message(
                "Abandonment is {excess}, and no limit is set.",
                "To cap it, give {fix}.",
                excess=excess,
                fix=Fix("max_abandon", "5%"),
            )
        if excess := self._excess(outcome.occupancy, HIGH_OCCUPANCY):
            yield Message(
                "Occupancy is {excess}.",
                "Agents cannot keep that up for long: consider {fix}.",
                excess=excess,
                fix=Fix("max_occupancy", "90%"),
            )
        is_endless = self._busy & np.isinf(outcome.asa)
        if is_endless.any():
            yield Message(
                "ASA has no finite value in {intervals}: with a forecast error, some days "
                "bring more calls than the agents can clear.",
                "Give {fix} to get one.",
                intervals=self._intervals(is_endless),
                fix=Fix("patience"),
            )

    def _about_lines(self) -> Iterator[AnyMessage]:
        """Yield a warning for blocking above `HIGH_BLOCKING` in rows with no max_block.

        Yield another for rows that have a max_block but unlimited lines, where it does nothing.
        """
        has_limit = self._demand["max_block"] < 1
        if excess := self._excess(self._staffed.outcome.p_block, HIGH_BLOCKING, among=~has_limit):
            yield Message(
                "The share of calls that find every line busy is {excess}. "
                "The service level and abandonment shown leave these calls out.",
                "To cap it, give {fix}.",
                excess=excess,
                fix=Fix("max_block", "1%"),
            )
        has_useless_limit = self._busy & has_limit & ~self._demand.has_line_limit
        if has_useless_limit.any():
            yield Message(
                "The limit on blocking does nothing in {intervals}: "
                "with unlimited lines, no call is blocked.",
                "Give {lines} or {waiting_room}.",
                intervals=self._intervals(has_useless_limit),
                lines=Fix("lines"),
                waiting_room=Fix("waiting_room"),
            )

    def _about_carry_over(self) -> Iterator[AnyMessage]:
        """Yield one warning if calls that spill into later intervals spoil a plan that ignores them.

        That is so if they take more than `HIGH_DAY_COST` off a day's service level, or more than
        `HIGH_INTERVAL_COST` off an interval's.
        """
        cost = cost_of_carry_over(self._staffed, self._queued)
        if cost is None:
            return
        day = cost.worst_day
        interval = cost.worst_interval
        if day.size <= HIGH_DAY_COST and interval.size <= HIGH_INTERVAL_COST:
            return
        if self._queues:
            cause = "Calls in progress carry over into the next interval."
        else:
            cause = "If these rows follow one another, calls in progress carry over into the next interval."
        which_day = "the worst day" if cost.days > 1 else "the day"
        sample = f", in a sample of {counted(cost.days, 'day')}" if cost.is_sample else ""
        effect = (
            f"That takes the service level from {day.alone:.1%} to {day.carried:.1%} over {which_day}, "
            f"and from {interval.alone:.0%} to {interval.carried:.0%} in the worst interval{sample}."
        )
        yield Message(
            "{cause} {effect}",
            "To staff for it, give {fix}.",
            cause=cause,
            effect=effect,
            fix=Fix("carry_over", True),
        )

    def _about_lengths(self) -> Iterator[str]:
        """Yield one warning if any interval with calls lasts over `LONGEST_MINUTES`, which hides peaks."""
        minutes = self._demand["minutes"]
        is_long = self._busy & (minutes > LONGEST_MINUTES)
        if is_long.any():
            yield (
                f"Intervals of up to {number_text(minutes[is_long].max())} minutes hide the peaks within "
                "them, so the plan is likely to be too low. Use intervals of an hour or less."
            )

    def _about_roster(self) -> Iterator[AnyMessage]:
        """Yield a warning for each way in which the user's own roster fails, or nothing if there is none.

        It may never clear the calls, fall far behind callers who never hang up under carry-over, be blank
        where there are calls, have fewer than min_agents, or block more than `HIGH_BLOCKING` of calls.
        """
        roster = self._staffed.roster
        demand = self._demand
        if not roster:
            return
        is_swamped = self._busy & np.isinf(roster.asa) & np.isfinite(self._staffed.outcome.asa)
        if is_swamped.any():
            yield (
                f"The roster has too few agents to clear the calls in {self._intervals(is_swamped)}. "
                "Waits there have no end, so no ASA is given."
            )
        is_piling_up = (roster.service_level < BACKLOG_SERVICE_LEVEL) & np.isnan(demand.mean_patience)
        carries_backlog = self._busy & demand.carries_over & is_piling_up
        if carries_backlog.any():
            yield Message(
                "The roster falls far behind callers who never hang up in {intervals}.",
                "Carry-over is only rough for such a backlog, so check it with {simulate}.",
                intervals=self._intervals(carries_backlog),
                simulate=JobName("simulate"),
            )
        is_blank = self._busy & ~demand.has_own(ROSTERED)
        if is_blank.any():
            yield (
                f"The roster is blank in {self._intervals(is_blank)} with calls, which its totals leave out."
            )
        has_too_few = self._queued & (demand.on_the_phones(demand.rostered) < demand["min_agents"])
        if has_too_few.any():
            yield f"The roster has fewer than min_agents on the phones in {self._intervals(has_too_few)}."
        if excess := self._excess(roster.p_block, HIGH_BLOCKING):
            yield f"Under the roster, blocking is {excess}. Its service level leaves blocked calls out."

    def _excess(self, shares: Floats, limit: float, among: Bools | bool = True) -> str:
        """Say where a share passes a limit, as "above 5% in 3 intervals, reaching 8.1%", or return "".

        `shares` has a fraction for each row. Only the planned rows with calls that `among` marks count.
        """
        is_over = self._busy & among & (shares > limit + _ROUNDING)
        if not is_over.any():
            return ""
        return f"above {limit:.0%} in {self._intervals(is_over)}, reaching {shares[is_over].max():.1%}"

    def _intervals(self, is_marked: Bools) -> str:
        """Return a count of the marked rows as text, such as "3 intervals".

        If only some of a file's queues have such rows, they are named: "3 intervals of Sales".
        """
        text = counted(int(is_marked.sum()), "interval")
        queues = np.unique(self._demand.options_index[is_marked]).tolist()
        if len(queues) >= len(self._queues):
            return text
        names = [queue_name(self._queues[index]) for index in queues]
        return f"{text} of {joined_with_and(names)}"
