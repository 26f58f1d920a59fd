"""Turn a demand's timeline into what the simulator and the formulas for carry-over follow.

Both get the same order of rows and the same warm-up, so that they can be compared.
"""

from typing import TYPE_CHECKING

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.varying.carry_over.offered import Steps
from xlqueue.timeline.timeline import Run

if TYPE_CHECKING:
    from xlqueue.simulation.days import Scenario


def scenario_of(demand: Demand, run: Run, overtime: bool = False) -> "Scenario":
    """Return the simulator's input for `run`, which is one queue's rows of a demand in order of time.

    It has their queueing inputs, starts and lengths, and whether they go round the clock. With `overtime`,
    agents who go off duty finish their calls on top of those who stay.
    """
    # Formulas import this module, and only a file needs the simulator.
    from xlqueue.simulation.days import Scenario

    queue = demand.take(run.rows).queue
    return Scenario(queue, run.start, run.seconds, run.is_round_the_clock, overtime, run.clock_lag)


def steps_of(demand: Demand, wanted: Bools) -> Steps:
    """Return a demand's wanted rows queue by queue in order of time, with starts and lengths in seconds.

    Each queue, or column of a grid, starts empty. A file's queue that goes round the clock first repeats some
    rows, marked as a warm-up. Rows that are not wanted become gaps. Raise FileError if rows with carry_over
    overlap.
    """
    timeline = demand.timeline.take(wanted)
    if not timeline.may_wrap:
        # A grid may have thousands of runs, and none of them needs a warm-up.
        order, begins_run = timeline.in_runs()
        return Steps(
            rows=timeline.rows[order],
            start=timeline.time[order],
            seconds=timeline.seconds[order],
            starts_empty=begins_run,
            is_warm_up=np.zeros(len(order), dtype=bool),
        )
    return Steps.joined([_steps_of_run(demand, run) for run in timeline.runs()])


def _steps_of_run(demand: Demand, run: Run) -> Steps:
    """Return the intervals that a simulation of `run`, one queue's rows in order of time, passes through.

    Each has its row, and its start and length in seconds. Any rows repeated as a warm-up come first, and are
    marked. Raise FileError if the rows have carry_over and overlap.
    """
    if demand.carries_over[run.rows[0]]:
        run.refuse_overlaps("carry_over")
    scenario = scenario_of(demand, run)
    course = scenario.course
    step = np.arange(len(course.rows))
    return Steps(
        rows=run.rows[course.rows],
        start=course.starts - course.starts[-1] + run.start[-1],
        seconds=scenario.seconds[course.rows],
        starts_empty=step == 0,
        is_warm_up=step < scenario.warm_up_steps,
    )
