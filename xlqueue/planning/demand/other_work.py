"""Count the jobs of other work that blended agents finish between calls."""

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.queueing.measures import measure


def other_work(batch: Demand) -> Answer:
    """Return, as the column "other_work", the jobs that each row's agents finish between calls in that row.

    The agents are the batch's column "agents". A row with none finishes 0.
    """
    agents = batch["agents"]
    jobs_a_second = measure(batch.queue, agents, ["other_work"])["other_work"]
    return Answer({"other_work": jobs_a_second * batch.seconds * (agents > 0)}, {})


def other_work_columns(staffed: Staffed) -> dict[str, Floats]:
    """Return the jobs that agents finish between calls in each row, by the column's name.

    "other_work" is for the plan's agents, and "roster_other_work" for any roster's. A row is NaN if it is not
    planned, or lacks a handle time, agents, or the option reserve, which turns such work on. If no row has a
    reserve, there are no columns.
    """
    demand = staffed.demand
    if not demand.has("reserve"):
        return {}
    agents_by_column = {"other_work": staffed.agents}
    if staffed.roster:
        agents_by_column["roster_other_work"] = demand.on_the_phones(demand.rostered)
    columns = {}
    for name, agents in agents_by_column.items():
        has_inputs = staffed.planned & ~np.isnan(demand["reserve"] + demand["aht"] + agents)
        answer = solve_rows(demand.with_own(agents=agents), other_work, has_inputs)
        columns[name] = answer.columns["other_work"]
    return columns
