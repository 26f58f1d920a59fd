"""Hold what a search for the fewest agents finds."""

from typing import NamedTuple, Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints


class FewestAgents(NamedTuple):
    """The result of a search, as arrays with an entry for each interval."""

    #: NaN where no number will do. Where there can be too many agents, it may be only the nearest miss.
    agents: Floats
    #: The row of the margins that fewer agents would break.
    binding: Ints
    #: About how far the need could move, in agents, before whole agents change. 0 where unknown.
    leeway: Floats
    #: True where these agents are known to meet every limit, and so are not just the nearest miss.
    is_known_to_meet: Bools

    @classmethod
    def of(cls, agents: Floats, binding: Ints) -> Self:
        """Build a result from the agents and the index of the bound that binds in each interval.

        `leeway` is all 0 and `is_known_to_meet` all False, which both mean unknown.
        """
        size = len(agents)
        return cls(agents, binding, leeway=np.zeros(size), is_known_to_meet=np.zeros(size, dtype=bool))

    def fill(self, rows: Ints, part: "FewestAgents") -> None:
        """Overwrite `rows` of every array in place with `part`, the result of a search of just those rows."""
        for column, values in zip(self, part, strict=True):
            column[rows] = values
