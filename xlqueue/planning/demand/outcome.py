"""What some agents achieve in each interval, with the counts by which the intervals add up."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand.batches import Answer, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.measures import measure
from xlqueue.queueing.varying.averaging import COUNTED_FROM, callers, callers_of

_REPORTED = ("service_level", "abandon", "asa", "occupancy", "p_block")


@dataclass(frozen=True)
class Outcome:
    """NaN where a row has none. `asa` is inf where the queue grows without end."""

    service_level: Floats
    abandon: Floats
    asa: Floats
    occupancy: Floats
    p_block: Floats
    #: Calls made, retries included: what `p_block` is a share of.
    attempts: Floats
    #: Calls that get a line, less short abandons: what `abandon` is a share of.
    counted: Floats
    #: What `asa` is a mean over.
    answered: Floats
    #: What `service_level` is a share of, under the definition in force.
    judged: Floats

    @classmethod
    def of(cls, columns: Mapping[str, Floats]) -> Self:
        return cls(**{each.name: columns[each.name] for each in fields(cls)})


def outcome_of(demand: Demand, agents: Floats, wanted: Bools, overtime: bool = False) -> Outcome:
    """What these agents on the phones achieve. With carry_over, rows that are not wanted are gaps."""
    return Outcome.of(solve_rows(demand.with_own(agents=agents), achieved, wanted, overtime=overtime).columns)


def achieved(batch: Demand) -> Answer:
    return Answer(outcome_columns(batch, batch["agents"]), {})


def outcome_columns(batch: Demand, agents: Floats) -> dict[str, Floats]:
    """The fields of the outcome for one batch of rows, which are NaN where `agents` is."""
    known = ~np.isnan(agents)
    queue = batch.queue.take(known)
    found = measure(queue, agents[known], list(dict.fromkeys([*_REPORTED, *COUNTED_FROM])))
    # Retries that snowball have no count, so the first attempts stand for them.
    rate = np.where(np.isfinite(found["attempts"]), found["attempts"], queue.arrival_rate)
    found["attempts"] = rate * 60 * batch["minutes"][known]
    for count, name in (("counted", "abandon"), ("answered", "asa"), ("judged", "service_level")):
        found[count] = callers(callers_of(name, queue.model), found)
    columns = {each.name: np.full(len(agents), np.nan) for each in fields(Outcome)}
    for name, values in columns.items():
        values[known] = found[name]
    return columns
