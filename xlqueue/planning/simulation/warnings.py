"""Gather what a planner should beware of in a simulation."""

from collections.abc import Iterator

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools
from xlqueue.output_columns import column_named, is_table_of_shifts
from xlqueue.planning.demand.advice import HIGH_BLOCKING
from xlqueue.planning.demand.demand import ROSTERED
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan

#: A band wider than this to each side can hide a miss that matters.
WIDE_BAND = 0.05
#: A service level that moves by this much is not one that was merely rounded.
_LEAST_REAL_CHANGE = 0.01


def simulation_warnings(check: SimulatedPlan) -> list[AnyMessage]:
    """List every warning about a simulation, those about its file first."""
    return [
        *check.plan.file_warnings,
        *_about_the_rows(check),
        *_about_the_settings(check),
        *_about_the_results(check),
    ]


def _about_the_rows(check: SimulatedPlan) -> Iterator[AnyMessage]:
    """Yield a warning for each kind of row that a simulation left out or had to make an assumption about.

    They are rows that could not be planned, deferred work, repeated starts, and rows with calls that have a
    blank roster or no patience.
    """
    plan = check.plan
    demand = plan.demand
    if plan.problems:
        yield (
            f"{counted(len(plan.problems), 'row')} of {len(plan.intervals):,} could not be simulated. "
            "Leaving out their calls flatters the next interval. Each is in the output with its reason."
        )
    if demand.is_deferred.any():
        yield Message(
            "Deferred work was not simulated, in {intervals}.",
            "{plan} covers it.",
            intervals=_count_intervals(demand.is_deferred),
            plan=JobName("plan"),
        )
    if any(run.team for run in check.runs):
        yield (
            "Some starts come more than once in a queue. The repeats were simulated apart, as another day or "
            "team. If they are neither, give each start one row."
        )
    has_calls = plan.planned & (plan.intervals.calls > 0)
    lacks_roster = has_calls & ~demand.has_own(ROSTERED)
    if plan.roster and lacks_roster.any():
        yield (
            f"The roster is blank in {_count_intervals(lacks_roster)} with calls, "
            "so the plan's agents stand in there."
        )
    never_hang_up = has_calls & np.isnan(demand.mean_patience)
    if never_hang_up.any():
        yield Message(
            "No patience was given for {intervals}, so callers wait for ever "
            "and a backlog can last for hours.",
            "Give {fix}; {fit} estimates it from a call log.",
            intervals=_count_intervals(never_hang_up),
            fix=Fix("patience"),
            fit=JobName("fit"),
        )


def _about_the_settings(check: SimulatedPlan) -> Iterator[str]:
    """Yield a warning if the file is the output of `shifts`, and these settings change its service levels.

    That is so where a row with calls differs from the formulas by `_LEAST_REAL_CHANGE` or more. That output
    holds what its roster promised, but not every setting behind the promise.
    """
    intervals = check.plan.intervals
    if not (check.plan.roster and is_table_of_shifts(intervals.others)):
        return
    our_columns = {column_named(header): cells for header, cells in intervals.others.items()}
    stated = our_columns["service_level"].map(number_in, float)
    is_alike = np.abs(stated - check.promised.service_level) < _LEAST_REAL_CHANGE
    differs = check.plan.planned & (intervals.calls > 0) & ~is_alike
    if differs.any():
        yield (
            f"In {_count_intervals(differs)}, the formulas no longer give the service level that the file "
            "has. Unless you changed something on purpose, "
            "give the settings that the shifts were chosen with."
        )


def _about_the_results(check: SimulatedPlan) -> Iterator[AnyMessage]:
    """Yield a warning each for imprecise results, much blocking, and a repair that left intervals short.

    Results are imprecise if the median half-width of the service levels' 95% bands is over `WIDE_BAND`.
    Blocking is warned of if it is over `HIGH_BLOCKING` in any interval.
    """
    band = check.simulated.bands["service_level"]
    has_verdict = check.simulated.verdict != ""
    half_widths = np.maximum(band.high - band.value, band.value - band.low)[has_verdict]
    if len(half_widths) and np.median(half_widths) > WIDE_BAND:
        yield Message(
            "A typical interval's service level is known only to ±{points:.0f} points, "
            "so smaller misses go unmarked.",
            "{fix} would halve that.",
            points=100 * np.median(half_widths),
            fix=Fix("days", 4 * check.days),
        )
    is_blocked = check.simulated.bands["p_block"].value > HIGH_BLOCKING
    if is_blocked.any():
        yield (
            f"More than {HIGH_BLOCKING:.0%} of calls find every line busy in {_count_intervals(is_blocked)}. "
            "Service level and abandonment leave these calls out, so service is worse than they show."
        )
    if check.repaired and check.repaired.missed.any():
        yield Message(
            "The repair left {intervals} short.",
            "Run it again with more days, by {fix}.",
            intervals=_count_intervals(check.repaired.missed),
            fix=Fix("days"),
        )


def _count_intervals(is_marked: Bools) -> str:
    """Count the marked rows, as "3 intervals"."""
    return counted(int(is_marked.sum()), "interval")
