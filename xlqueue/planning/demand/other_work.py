"""Count the jobs of other work that blended agents finish between calls."""

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.queueing.measures import measure


def other_work(batch: Demand) -> Answer:
    """Find how many jobs of other work each row's own agents finish in it, as the column "other_work"."""
    agents = batch["agents"]
    jobs_a_second = measure(batch.queue, agents, ["other_work"])["other_work"]
    return Answer({"other_work": jobs_a_second * batch.seconds * (agents > 0)}, {})


def other_work_columns(staffed: Staffed) -> dict[str, Floats]:
    """Return the jobs finished in each row under the plan, and under any roster, by the column's name.

    A row with no reserve or no handle time has NaN. If no row has a reserve, there are no columns.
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
