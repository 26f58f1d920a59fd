"""Staff every row, and measure the plan, any roster, and what Erlang C would have asked for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import ROSTERED, Demand
from xlqueue.planning.demand.outcome import Outcome, outcome_columns
from xlqueue.progress import Advance
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing import staff, to_schedule
from xlqueue.queueing.staffing.limits import Problems


@dataclass(frozen=True)
class Staffed:
    """A demand with its agents. Every array has an entry for each row, which is NaN if it is not planned."""

    demand: Demand
    #: The agents needed on the phones.
    agents: Floats
    #: The agents to schedule, so that `agents` are left after shrinkage.
    scheduled: Floats
    #: The name of the limit that set each row's agents, or "".
    limited_by: NDArray[np.object_]
    #: What `agents` achieve.
    outcome: Outcome
    #: What the same limits would need if nobody hung up and the lines had no end.
    erlang_c_agents: Floats
    erlang_c_scheduled: Floats
    #: What the demand's roster achieves after shrinkage; None where there is no roster.
    roster: Outcome | None
    #: Why each row that is not planned is not, in the order of the rows.
    problems: Problems

    @property
    def planned(self) -> Bools:
        """Mark the rows that have an answer."""
        return ~np.isnan(self.agents)


def staff_rows(demand: Demand, wanted: Bools, advance: Advance | None = None) -> Staffed:
    """Find the agents for the wanted rows, what they and any roster achieve, and what Erlang C would ask for.

    A row that is not wanted is NaN. So is one that fails, whose reason is in the result's `problems`.
    `advance` is told each time how many more rows are staffed.
    """
    staffing = solve_rows(demand, questions.staff, wanted, advance)
    agents = staffing.columns["agents"]
    measured = solve_rows(demand.with_own(agents=agents), _outcome_and_erlang_c, wanted)
    answers = [staffing, measured]

    of_roster = None
    is_rostered = demand.has_own(ROSTERED)
    if is_rostered.any():
        # Where the roster is blank, the plan's agents stand in for what is handed on, as in a simulation.
        on_duty = np.where(is_rostered, demand.on_the_phones(demand.rostered), agents)
        of_roster = solve_rows(demand.with_own(agents=on_duty), _outcome_of_roster, wanted)
        answers.append(of_roster)

    problems = _blank_rows_with_problems(answers)
    return Staffed(
        demand=demand,
        agents=agents,
        scheduled=staffing.columns["scheduled"],
        limited_by=staffing.columns.get("limited_by", np.full(len(demand), "", dtype=object)),
        outcome=Outcome.of(measured.columns),
        erlang_c_agents=measured.columns["erlang_c_agents"],
        erlang_c_scheduled=measured.columns["erlang_c_scheduled"],
        roster=None if of_roster is None else Outcome.of(of_roster.columns),
        problems=problems,
    )


def _blank_rows_with_problems(answers: list[Answer]) -> Problems:
    """Overwrite with NaN or "", in every column of all the answers, each row that has a problem in any.

    Return those rows' reasons in order of row, each from the first answer that has one.
    """
    problems: Problems = {}
    for answer in reversed(answers):
        problems |= answer.problems
    for answer in answers:
        for values in answer.columns.values():
            values[list(problems)] = "" if values.dtype == object else np.nan
    return dict(sorted(problems.items()))


def _outcome_of_roster(batch: Demand) -> Answer:
    """Return what a batch's column "agents" achieves, as a column for each field of `Outcome`.

    Those are the service level and other measures. They are NaN in the rows where the roster is blank.
    """
    agents = np.where(batch.has_own(ROSTERED), batch["agents"], np.nan)
    return Answer(outcome_columns(batch, agents), {})


def _outcome_and_erlang_c(batch: Demand) -> Answer:
    """Return what a batch's column "agents" achieves, and the staffing that Erlang C would ask for.

    The columns are the fields of `Outcome`, "erlang_c_agents" and, before shrinkage, "erlang_c_scheduled".
    Erlang C gets the same limits and chats at once, but nobody hangs up or is blocked. Rows with NaN agents
    stay NaN.
    """
    queue = batch.queue
    agents = batch["agents"]
    fractional = batch.shared("fractional")
    erlang_c = Queue.of(queue.arrival_rate, queue.aht, queue.within, concurrency=queue.concurrency)
    has_same_model = (queue.laws, queue.model) == (erlang_c.laws, erlang_c.model)
    if has_same_model and not queue.is_mixed and not is_blended(queue).any():
        erlang_c_agents = agents
    else:
        needed = staff(erlang_c, batch.limits, 0.0, fractional).agents
        erlang_c_agents = np.where(np.isnan(agents), np.nan, needed)
    columns = outcome_columns(batch, agents)
    columns["erlang_c_agents"] = erlang_c_agents
    columns["erlang_c_scheduled"] = to_schedule(erlang_c_agents, batch["shrinkage"], fractional)
    return Answer(columns, {})
