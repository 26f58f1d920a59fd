"""Define what every switchboard does: it takes simulated calls, and says what became of each.

`Switchboard.offer` is the whole interface. The rest of this module serves the switchboards that answer
calls in the order of their arrival, and so can give each call its start time as soon as it arrives.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.simulation.calls import BALKS, SimulatedCalls

#: The seed of a simulation for which the user gives none, so that a run repeats.
DEFAULT_SEED = 1
#: The start time that a blocked call is given.
BLOCKED = -math.inf
#: Stands for a waiting room with no limit, since a loop compares whole numbers faster than floats.
UNLIMITED_ROOM = -1

#: One call's arrival time, handle time and hang-up time, and the places to wait when it arrives.
OfferedCall = tuple[float, float, float, int]


@dataclass(frozen=True)
class CallResults:
    """What became of some calls, with an entry for each. Exactly one of the four outcomes holds."""

    #: The seconds that the caller would wait with endless patience. It is −inf for a blocked call.
    offered_wait: Floats
    #: The seconds spent in the queue, however that ended.
    wait: Floats
    #: The call found every agent busy, and no place to wait.
    blocked: Bools
    answered: Bools
    #: The caller hung up at once, on finding every agent busy.
    balked: Bools
    #: The caller joined the queue, and hung up later.
    reneged: Bools


class Switchboard(ABC):
    """Some agents and their queue, which keep their state from one chunk of calls to the next."""

    @abstractmethod
    def offer(self, calls: SimulatedCalls, room: Floats) -> CallResults:
        """Simulate calls that arrive after all those offered before, and return each one's wait and outcome.

        The outcome is blocked, answered, balked or reneged. `room` has the size of the waiting room when each
        call arrives, which is inf for no limit. The agents and the queue keep their new state for the next
        calls.
        """


def one_by_one(calls: SimulatedCalls, room: Floats) -> Iterator[OfferedCall]:
    """Iterate over the calls as tuples of arrival time, handle time, hang-up time and waiting room.

    The times are Python floats, in seconds. The waiting room is the call's entry in `room` as an int, or
    UNLIMITED_ROOM where that is inf.
    """
    places = np.where(np.isfinite(room), room, UNLIMITED_ROOM).astype(np.intp)
    # An array's buffer hands out Python numbers faster than the array, or a list made from it.
    return zip(calls.arrival.data, calls.handle_time.data, calls.hang_up.data, places.data, strict=True)


def results_of(calls: SimulatedCalls, start_times: Iterable[float]) -> CallResults:
    """Return each call's offered wait, actual wait and outcome: blocked, answered, balked or reneged.

    `start_times` has the time at which an agent was free for each call, or BLOCKED. A caller hangs up if that
    is after their patience ends, and has balked if they had none. Waits are in seconds. A blocked call waits
    0, with an offered wait of −inf.
    """
    starts = np.fromiter(start_times, float, len(calls))
    blocked = starts == BLOCKED
    hung_up = starts > calls.hang_up
    balked = hung_up & (calls.patience == BALKS)
    offered_wait = starts - calls.arrival
    return CallResults(
        offered_wait=offered_wait,
        wait=np.where(hung_up, calls.patience, np.maximum(offered_wait, 0.0)),
        blocked=blocked,
        answered=~(blocked | hung_up),
        balked=balked,
        reneged=hung_up & ~balked,
    )
