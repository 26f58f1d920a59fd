"""Staff every row, and measure the plan, any roster, and what Erlang C would have asked for."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import Outcome, outcome_columns
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing import staff, to_schedule
from xlqueue.queueing.staffing.limits import Problems

#: The column of a demand that holds a roster: agents scheduled, before shrinkage.
ROSTERED = "scheduled"


@dataclass(frozen=True)
class Staffed:
    """Every array has an entry for each row, which is NaN where the row is not planned."""

    demand: Demand
    agents: Floats
    scheduled: Floats
    limited_by: NDArray[np.object_]
    outcome: Outcome
    #: What the same limits would need if nobody hung up and the lines had no end.
    erlang_c_agents: Floats
    erlang_c_scheduled: Floats
    #: What the roster achieves after shrinkage; None where there is no roster.
    roster: Outcome | None
    #: Why each row that is not planned is not, in the order of the rows.
    problems: Problems

    @property
    def planned(self) -> Bools:
        return ~np.isnan(self.agents)


def staff_rows(demand: Demand, wanted: Bools, advance: Callable[[int], None] | None = None) -> Staffed:
    staffing = solve_rows(demand, questions.staff, wanted, advance)
    agents = staffing.columns["agents"]
    answers = [staffing, solve_rows(demand.with_own(agents=agents), _beside_the_plan, wanted)]
    if has_roster := demand.has_own(ROSTERED).any():
        # Where the roster is blank, the plan's agents stand in for what is handed on, as in a simulation.
        rostered = np.where(demand.has_own(ROSTERED), on_the_phones(demand, demand.own[ROSTERED]), agents)
        answers.append(solve_rows(demand.with_own(agents=rostered), _of_the_roster, wanted))
    problems = {row: reason for each in reversed(answers) for row, reason in each.problems.items()}
    for values in (values for each in answers for values in each.columns.values()):
        values[list(problems)] = "" if values.dtype == object else np.nan
    beside = answers[1].columns
    return Staffed(
        demand=demand,
        agents=agents,
        scheduled=staffing.columns["scheduled"],
        limited_by=staffing.columns.get("limited_by", np.full(len(demand), "", dtype=object)),
        outcome=Outcome.of(beside),
        erlang_c_agents=beside["erlang_c_agents"],
        erlang_c_scheduled=beside["erlang_c_scheduled"],
        roster=Outcome.of(answers[2].columns) if has_roster else None,
        problems=dict(sorted(problems.items())),
    )


def on_the_phones(demand: Demand, scheduled: Floats) -> Floats:
    return (scheduled * (1 - demand["shrinkage"])).round(9)


def _of_the_roster(batch: Demand) -> Answer:
    return Answer(outcome_columns(batch, np.where(batch.has_own(ROSTERED), batch["agents"], np.nan)), {})


def _beside_the_plan(batch: Demand) -> Answer:
    """The outcome of the plan's agents, and the staffing by Erlang C over the same chat places."""
    queue, agents, fractional = batch.queue, batch["agents"], batch.shared("fractional")
    classic = Queue.of(queue.arrival_rate, queue.aht, queue.within, concurrency=queue.concurrency)
    if (
        (queue.laws, queue.model) != (classic.laws, classic.model)
        or queue.is_mixed
        or is_blended(queue).any()
    ):
        agents = np.where(np.isnan(agents), np.nan, staff(classic, batch.limits, 0.0, fractional).agents)
    scheduled = to_schedule(agents, batch["shrinkage"], fractional)
    erlang_c = {"erlang_c_agents": agents, "erlang_c_scheduled": scheduled}
    return Answer(outcome_columns(batch, batch["agents"]) | erlang_c, {})
