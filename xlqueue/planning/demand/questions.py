"""Define what formulas and Python ask of a batch of rows. `batches.solve_rows` asks it of a whole demand."""

from collections.abc import Sequence

import numpy as np

from xlqueue.planning.demand.batches import Answer
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing import measures as solver
from xlqueue.queueing import staffing
from xlqueue.queueing.steady.solution import MEASURES
from xlqueue.units import SECONDS_A_MINUTE

#: The measures that a plan shows beside its agents.
ACHIEVED = ("service_level", "abandon", "asa", "occupancy")


def measures(batch: Demand, names: Sequence[str] = MEASURES) -> Answer:
    """Find the named measures, such as the service level, that each row's given agents achieve."""
    return Answer(solver.measure(batch.queue, batch["agents"], names), {})


def staff(batch: Demand) -> Answer:
    """Find each row's fewest agents that meet its limits, and the reason for each row that has no answer.

    The columns are "agents" on the phones, "scheduled" before shrinkage, "limited_by", which names the limit
    that binds, and "leeway": how far the row's need could move, in agents, before its answer changes.
    """
    found = staffing.staff(batch.queue, batch.limits, batch["shrinkage"], batch.shared("fractional"))
    columns = {
        "agents": found.agents,
        "scheduled": found.scheduled,
        "limited_by": found.limited_by,
        "leeway": found.leeway,
    }
    return Answer(columns, found.problems)


def capacity(batch: Demand) -> Answer:
    """Find the most calls in each row's interval that its agents, less shrinkage, can take within its limits.

    They are the column "calls". A row with no answer has its reason among the problems.
    """
    calls_a_second, problems = staffing.capacity(
        batch.queue, batch["agents"], batch.limits, batch["shrinkage"], batch.shared("fractional")
    )
    return Answer({"calls": calls_a_second * SECONDS_A_MINUTE * batch["minutes"]}, problems)


def fewest_lines(batch: Demand) -> Answer:
    """Find each row's fewest lines that keep blocking within its max_block, given its column "agents".

    They are the column "lines". A row with no answer has its reason among the problems.
    """
    lines, problems = staffing.fewest_lines(batch.queue, batch["agents"], batch["max_block"])
    return Answer({"lines": lines}, problems)


def wait_quantile(batch: Demand) -> Answer:
    """Find the seconds within which a given share of each row's answered calls is answered.

    They are the column "wait". The share and the agents are the batch's columns "share" and "agents".
    """
    return Answer({"wait": solver.wait_quantile(batch.queue, batch["agents"], batch["share"])}, {})


def simulate(batch: Demand) -> Answer:
    """Estimate every measure of a single row by simulation.

    A measure's 95% half-width is in the column of its name followed by " half_width".
    """
    from xlqueue import simulation

    agents = float(batch["agents"][0])
    estimates = simulation.simulate(batch.queue, agents, batch.shared("seed"), batch.shared("sample"))
    columns = {}
    for name, estimate in estimates.items():
        columns[name] = np.array([estimate.value])
        columns[f"{name} half_width"] = np.array([estimate.half_width])
    return Answer(columns, {})
