"""Measure what some agents achieve in each interval, with the counts of calls by which intervals add up."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.measures import measure
from xlqueue.queueing.varying.averaging import COUNTED_FROM, callers, callers_of
from xlqueue.units import SECONDS_A_MINUTE

_REPORTED = ("service_level", "abandon", "asa", "occupancy", "p_block")
_MEASURES_NEEDED = list(dict.fromkeys([*_REPORTED, *COUNTED_FROM]))
#: The field that counts the calls over which each measure is an average.
_COUNT_BEHIND = {"abandon": "counted", "asa": "answered", "service_level": "judged"}


@dataclass(frozen=True)
class Outcome:
    """What some agents achieve, with an entry for each row, which is NaN where the row was not solved."""

    service_level: Floats
    abandon: Floats
    #: In seconds. It is inf where the queue grows without end.
    asa: Floats
    occupancy: Floats
    p_block: Floats
    #: Calls made, retries included: what `p_block` is a share of.
    attempts: Floats
    #: Calls that get a line, less short abandons: what `abandon` is a share of.
    counted: Floats
    #: Calls answered: what `asa` is a mean over.
    answered: Floats
    #: The calls that `service_level` is a share of, under the definition in force.
    judged: Floats

    @classmethod
    def of(cls, columns: Mapping[str, Floats]) -> Self:
        """Take the fields from columns of the same names, and ignore any other columns."""
        return cls(**{attribute.name: columns[attribute.name] for attribute in fields(cls)})


def outcome_of(demand: Demand, agents: Floats, wanted: Bools, overtime: bool = False) -> Outcome:
    """Return the service level, abandonment, ASA, occupancy, blocking and counts of calls in each row.

    `agents` are those on the phones. A row is NaN if it is not wanted or cannot be solved, and under
    carry_over a row that is not wanted is a gap in time. With `overtime`, agents who go off duty finish their
    calls on top of those who stay.
    """
    answer = solve_rows(demand.with_own(agents=agents), _outcome_of_own_agents, wanted, overtime=overtime)
    return Outcome.of(answer.columns)


def _outcome_of_own_agents(batch: Demand) -> Answer:
    """Return what a batch's column "agents" achieves, as a column for each field of `Outcome`.

    Those are the service level, abandonment, ASA, occupancy, blocking and counts of calls. No problems are
    listed.
    """
    return Answer(outcome_columns(batch, batch["agents"]), {})


def outcome_columns(batch: Demand, agents: Floats) -> dict[str, Floats]:
    """Return what `agents` achieve in each row of one batch, by name, with NaN wherever `agents` is NaN.

    The measures are service_level, abandon, asa (in seconds), occupancy and p_block. The calls in the
    interval that they average over are judged, counted, answered and, for p_block, attempts.
    """
    has_agents = ~np.isnan(agents)
    queue = batch.queue.take(has_agents)
    measured = measure(queue, agents[has_agents], _MEASURES_NEEDED)
    # Retries that snowball have no count, so the first attempts stand for them.
    attempt_rate = np.where(np.isfinite(measured["attempts"]), measured["attempts"], queue.arrival_rate)
    measured["attempts"] = attempt_rate * SECONDS_A_MINUTE * batch["minutes"][has_agents]
    for name, count_name in _COUNT_BEHIND.items():
        measured[count_name] = callers(callers_of(name, queue.model), measured)
    columns = {}
    for attribute in fields(Outcome):
        columns[attribute.name] = np.full(len(agents), np.nan)
        columns[attribute.name][has_agents] = measured[attribute.name]
    return columns
