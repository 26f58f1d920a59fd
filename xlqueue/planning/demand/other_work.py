"""What blended agents get done besides calls."""

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.staffed import ROSTERED, Staffed, on_the_phones
from xlqueue.queueing.measures import measure


def other_work(batch: Demand) -> Answer:
    per_second = measure(batch.queue, batch["agents"], ["other_work"])["other_work"]
    return Answer({"other_work": per_second * 60 * batch["minutes"] * (batch["agents"] > 0)}, {})


def other_work_columns(staffed: Staffed) -> dict[str, Floats]:
    """The jobs that the plan and any roster finish in each row that has a reserve and a handle time."""
    demand, columns = staffed.demand, {}
    if not demand.has("reserve"):
        return {}
    staff = {"other_work": staffed.agents}
    if staffed.roster:
        staff["roster_other_work"] = on_the_phones(demand, demand.own[ROSTERED])
    for name, agents in staff.items():
        known = staffed.planned & ~np.isnan(demand["reserve"] + demand["aht"] + agents)
        found = solve_rows(demand.with_own(agents=agents), other_work, known)
        columns[name] = found.columns["other_work"]
    return columns
