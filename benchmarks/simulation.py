"""The simulator's speed against Ciw's, on the same queues in the same run.

Run it alone with `python -m benchmarks.simulation`.
"""

import math
import time
from dataclasses import dataclass

import ciw

from xlqueue.queueing.distributions import Exponential, Gamma
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation import simulate

LEAST_RATIO = 50
OUR_CALLS, CIW_CALLS = 1_000_000, 20_000
ROUNDS = 3


@dataclass(frozen=True)
class Case:
    """Handle time and patience both have mean 1, and are Erlang with this many phases."""

    arrival_rate: float
    agents: int
    waiting_room: float
    phases: int


CASES = {
    "M/E2/100/200+E2, the paper's base case": Case(102, 100, 200, 2),
    "M/M/100/200+M": Case(102, 100, 200, 1),
    "M/M/100+M": Case(102, 100, math.inf, 1),
    "M/M/12+M at 10 Erlangs": Case(10, 12, math.inf, 1),
}


def _ours(case: Case) -> tuple[float, float]:
    """Calls a second, with the warm-up and every measure in the time, and the share that abandon."""
    law = Gamma(1.0, 1 / case.phases) if case.phases > 1 else Exponential(1.0)
    queue = Queue.of(case.arrival_rate, 1.0, 0.1, law, Model(waiting_room=case.waiting_room, aht_shape=law))
    began = time.process_time()
    estimates = simulate(queue, case.agents, sample=OUR_CALLS)
    return OUR_CALLS / (time.process_time() - began), estimates["abandon"].value


def _ciws(case: Case) -> tuple[float, float]:
    """The same for Ciw, with no statistics in the time."""
    law = ciw.dists.Gamma(case.phases, 1 / case.phases) if case.phases > 1 else ciw.dists.Exponential(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(case.arrival_rate)],
        service_distributions=[law],
        reneging_time_distributions=[law],
        number_of_servers=[case.agents],
        queue_capacities=[case.waiting_room],
    )
    ciw.seed(1)
    run = ciw.Simulation(network)
    began = time.process_time()
    run.simulate_until_max_time(CIW_CALLS / case.arrival_rate)
    seconds, kinds = time.process_time() - began, [record.record_type for record in run.get_all_records()]
    return run.nodes[0].number_of_individuals / seconds, kinds.count("renege") / len(kinds)


def ratios_to_ciw() -> dict[str, float]:
    """For each case, our calls a second over Ciw's: the best of a few rounds for each, in CPU time."""
    ratios = {}
    for name, case in CASES.items():
        rounds = [(_ours(case), _ciws(case)) for _ in range(ROUNDS)]
        (ours, our_abandon), (theirs, their_abandon) = map(max, zip(*rounds, strict=True))
        if not math.isclose(our_abandon, their_abandon, rel_tol=0.3):
            raise AssertionError(
                f"{name}: abandonment is {our_abandon:.4f} here and {their_abandon:.4f} in Ciw."
            )
        ratios[name] = ours / theirs
    return ratios


if __name__ == "__main__":
    for name, ratio in ratios_to_ciw().items():
        print(f"{name}: {ratio:.0f} times as fast as Ciw")
