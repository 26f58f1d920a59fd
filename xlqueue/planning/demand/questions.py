"""Define what formulas and Python ask of a batch of rows. `batches.solve_rows` asks it of a demand."""

from collections.abc import Sequence

import numpy as np

from xlqueue.planning.demand.batches import Answer
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing import measures as solver
from xlqueue.queueing import staffing
from xlqueue.queueing.steady.solution import MEASURES

#: What a plan shows beside its agents.
ACHIEVED = ("service_level", "abandon", "asa", "occupancy")


def measures(batch: Demand, names: Sequence[str] = MEASURES) -> Answer:
    return Answer(solver.measure(batch.queue, batch["agents"], names), {})


def staff(batch: Demand) -> Answer:
    found = staffing.staff(batch.queue, batch.limits, batch["shrinkage"], batch.shared("fractional"))
    columns = {"agents": found.agents, "scheduled": found.scheduled, "limited_by": found.limited_by}
    return Answer(columns | {"leeway": found.leeway}, found.problems)


def capacity(batch: Demand) -> Answer:
    rate, problems = staffing.capacity(
        batch.queue, batch["agents"], batch.limits, batch["shrinkage"], batch.shared("fractional")
    )
    return Answer({"calls": rate * 60 * batch["minutes"]}, problems)


def fewest_lines(batch: Demand) -> Answer:
    lines, problems = staffing.fewest_lines(batch.queue, batch["agents"], batch["max_block"])
    return Answer({"lines": lines}, problems)


def wait_quantile(batch: Demand) -> Answer:
    return Answer({"wait": solver.wait_quantile(batch.queue, batch["agents"], batch["share"])}, {})


def simulate(batch: Demand) -> Answer:
    """For one interval: each measure, and under its name with " half_width" its 95% half-width."""
    from xlqueue import simulation

    agents, columns = float(batch["agents"][0]), {}
    for name, found in simulation.simulate(
        batch.queue, agents, *map(batch.shared, ("seed", "sample"))
    ).items():
        columns[name], columns[f"{name} half_width"] = np.array([found.value]), np.array([found.half_width])
    return Answer(columns, {})
