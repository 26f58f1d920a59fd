"""Warnings about staffed rows, in plain words, each with its cure. `plan` and CC_CHECK both give these."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import split_by
from xlqueue.planning.demand.carry_over_cost import cost_of_carry_over
from xlqueue.planning.demand.staffed import ROSTERED, Staffed, on_the_phones
from xlqueue.planning.wording import joined_with_and, number_text, queue_name

HIGH_ABANDON = 0.05
HIGH_OCCUPANCY = 0.9
HIGH_BLOCKING = 0.01
#: Under this, a queue in which nobody hangs up is piling up.
BACKLOG_SERVICE_LEVEL = 0.2
#: A lower target was most likely swapped with the answer time.
LOW_TARGET = 0.4
#: Seconds. A typical handle time outside this range may be in another unit.
USUAL_AHT = (45.0, 1800.0)
#: Carry-over that takes more than this off the service level of a day, or of an interval, is warned of.
HIGH_DAY_COST, HIGH_INTERVAL_COST = 0.02, 0.1
LONGEST_MINUTES = 60
#: Seconds. A shorter mean was most likely meant as minutes.
LEAST_USUAL_PATIENCE = 12
#: Answer times that were most likely Excel's 24:00:00 and 48:00:00, or meant as minutes.
DAYS_AS_SECONDS = (1, 2)
# A limit that is met exactly is not passed by rounding.
_SLACK = 1e-9


class Adviser:
    """Finds the warnings about a file's rows, given its queues' names, or with none about a formula's."""

    def __init__(self, staffed: Staffed, queues: Sequence[str] = ()) -> None:
        self._staffed, self._demand, self._queues = staffed, staffed.demand, queues
        self._queued = staffed.planned & (staffed.limited_by != "deferred")
        self._busy = self._queued & (staffed.demand["calls"] > 0)

    def warnings(self) -> list[AnyMessage]:
        checks = (self._units, self._patience, self._service, self._lines, self._carry_over)
        return [text for check in (*checks, self._lengths, self._roster) for text in check()]

    def _units(self) -> Iterator[AnyMessage]:
        demand, rows = self._demand, np.flatnonzero(self._busy)
        aht = demand["aht"].copy()
        # A file's reader has questioned its single outliers, so there a queue is judged as a whole.
        for group in split_by(rows, demand.options_index[rows]) if self._queues else ():
            aht[group] = np.median(aht[group])
        odd = self._busy & ((aht < USUAL_AHT[0]) | (aht > USUAL_AHT[1]))
        if odd.any():
            cure: AnyMessage = 'A bare number is seconds: for minutes, give such as "5 min".'
            if self._queues:
                cure = Message(
                    'A bare number is seconds: for minutes, give such as "5 min", '
                    "or state the unit of the column with {fix}.",
                    fix=Fix("aht_unit"),
                )
            yield Message(
                "The handle time is about {seconds:,.6g} seconds in {intervals}, which is unusual.",
                "{cure}",
                seconds=np.median(aht[odd]),
                intervals=self._intervals(odd),
                cure=cure,
            )
        target = demand["target"]
        if (low := self._busy & (target > 0) & (target < LOW_TARGET)).any():
            yield (
                f"The target is only {target[low].min():.0%} in {self._intervals(low)}. "
                "Check that it is not swapped with the answer time: 80/20 is 80% within 20 seconds."
            )
        within = demand["within"]
        if (days := self._busy & (target > 0) & np.isin(within, DAYS_AS_SECONDS)).any():
            yield (
                f"The answer time is only {within[days].min():g} s in {self._intervals(days)}. "
                "A bare number is seconds, and Excel keeps 24:00:00 as 1: "
                'for hours or minutes, give such as "24 h" or "1 min".'
            )
        if any(np.diff(each.get("chat_times") or ()).min(initial=0) < 0 for each in demand.options):
            yield (
                "By chat_times, a chat gets shorter as its agent takes more at once, which is unusual. "
                "Check the order: the length with one chat comes first."
            )

    def _patience(self) -> Iterator[AnyMessage]:
        demand, means = self._demand, self._demand.mean_patience
        patient = self._busy & np.isnan(means)
        if patient.any():
            where = "" if patient.sum() == self._busy.sum() else f" for {self._intervals(patient)}"
            yield (
                Message(
                    "No patience was given{where}, so callers are taken to wait for ever, as in Erlang C, "
                    "which usually overstaffs.",
                    "Give {fix}; {fit} estimates it from a call log.",
                    where=where,
                    fix=Fix("patience"),
                    fit=JobName("fit"),
                )
            )
        if (shortest := means[self._busy & ~patient].min(initial=np.inf)) < LEAST_USUAL_PATIENCE:
            yield (
                f"The mean patience is only {shortest:.3g} seconds, so the plan counts on callers who "
                'hang up almost at once. A bare number is seconds: for minutes, give such as "2 min".'
            )
        loses_blocked = demand.has_line_limit & np.isnan(demand["max_block"])
        idle = patient & ~np.isnan(demand["max_abandon"]) & (demand["balk"] == 0) & ~loses_blocked
        if idle.any():
            yield (
                Message(
                    "The limit on abandonment does nothing in {intervals}: "
                    "with no patience, nobody hangs up.",
                    "Give {fix}.",
                    intervals=self._intervals(idle),
                    fix=Fix("patience"),
                )
            )

    def _service(self) -> Iterator[AnyMessage]:
        outcome, demand = self._staffed.outcome, self._demand
        if where := self._above(outcome.abandon, HIGH_ABANDON, np.isnan(demand["max_abandon"])):
            yield Message(
                "Abandonment is {where}, and no limit is set.",
                "To cap it, give {fix}.",
                where=where,
                fix=Fix("max_abandon", "5%"),
            )
        if where := self._above(outcome.occupancy, HIGH_OCCUPANCY):
            yield Message(
                "Occupancy is {where}.",
                "Agents cannot keep that up for long: consider {fix}.",
                where=where,
                fix=Fix("max_occupancy", "90%"),
            )
        if (endless := self._busy & np.isinf(outcome.asa)).any():
            yield (
                Message(
                    "ASA has no finite value in {intervals}: with a forecast error, some days "
                    "bring more calls than the agents can clear.",
                    "Give {fix} to get one.",
                    intervals=self._intervals(endless),
                    fix=Fix("patience"),
                )
            )

    def _lines(self) -> Iterator[AnyMessage]:
        demand = self._demand
        max_block = demand["max_block"]
        if where := self._above(self._staffed.outcome.p_block, HIGH_BLOCKING, ~(max_block < 1)):
            yield (
                Message(
                    "The share of calls that find every line busy is {where}. "
                    "The service level and abandonment shown leave these calls out.",
                    "To cap it, give {fix}.",
                    where=where,
                    fix=Fix("max_block", "1%"),
                )
            )
        if (idle := self._busy & (max_block < 1) & ~demand.has_line_limit).any():
            yield (
                Message(
                    "The limit on blocking does nothing in {intervals}: "
                    "with unlimited lines, no call is blocked.",
                    "Give {lines} or {waiting_room}.",
                    intervals=self._intervals(idle),
                    lines=Fix("lines"),
                    waiting_room=Fix("waiting_room"),
                )
            )

    def _carry_over(self) -> Iterator[AnyMessage]:
        if not (cost := cost_of_carry_over(self._staffed, self._queued)):
            return
        day, interval = cost.worst_day, cost.worst_interval
        if day.alone - day.carried > HIGH_DAY_COST or interval.alone - interval.carried > HIGH_INTERVAL_COST:
            sample = f", in a sample of {counted(cost.days, 'day')}" * cost.is_sample
            cause = "Calls in progress carry over into the next interval."
            if not self._queues:
                cause = (
                    "If these rows follow one another, calls in progress carry over into the next interval."
                )
            which_day = "the worst day" if cost.days > 1 else "the day"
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

    def _lengths(self) -> Iterator[AnyMessage]:
        minutes = self._demand["minutes"]
        if (long := self._busy & (minutes > LONGEST_MINUTES)).any():
            yield (
                f"Intervals of up to {number_text(minutes[long].max())} minutes hide the peaks within them, "
                "so the plan is likely to be too low. Use intervals of an hour or less."
            )

    def _roster(self) -> Iterator[AnyMessage]:
        roster, demand = self._staffed.roster, self._demand
        if not roster:
            return
        if (swamped := self._busy & np.isinf(roster.asa) & np.isfinite(self._staffed.outcome.asa)).any():
            yield (
                f"The roster has too few agents to clear the calls in {self._intervals(swamped)}. "
                "Waits there have no end, so no ASA is given."
            )
        is_overloaded = (roster.service_level < BACKLOG_SERVICE_LEVEL) & np.isnan(demand.mean_patience)
        if (behind := self._busy & demand.carries_over & is_overloaded).any():
            yield (
                Message(
                    "The roster falls far behind callers who never hang up in {intervals}.",
                    "Carry-over is only rough for such a backlog, so check it with {simulate}.",
                    intervals=self._intervals(behind),
                    simulate=JobName("simulate"),
                )
            )
        if (blank := self._busy & ~demand.has_own(ROSTERED)).any():
            yield f"The roster is blank in {self._intervals(blank)} with calls, which its totals leave out."
        if (few := self._queued & (on_the_phones(demand, demand.own[ROSTERED]) < demand["min_agents"])).any():
            yield f"The roster has fewer than min_agents on the phones in {self._intervals(few)}."
        if where := self._above(roster.p_block, HIGH_BLOCKING):
            yield f"Under the roster, blocking is {where}. Its service level leaves blocked calls out."

    def _above(self, shares: Floats, limit: float, among: Bools | bool = True) -> str:
        over = self._busy & among & (shares > limit + _SLACK)
        if not over.any():
            return ""
        return f"above {limit:.0%} in {self._intervals(over)}, reaching {shares[over].max():.1%}"

    def _intervals(self, rows: Bools) -> str:
        """How many intervals these are, and in which queues unless in all."""
        text, among = (
            counted(int(rows.sum()), "interval"),
            np.unique(self._demand.options_index[rows]).tolist(),
        )
        if len(among) >= len(self._queues):
            return text
        return f"{text} of {joined_with_and([queue_name(self._queues[index]) for index in among])}"
