"""Join a file's intervals to the settings, as a demand that any job can then work on."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.inputs.settings import Settings
from xlqueue.messages import AnyMessage
from xlqueue.planning.demand.demand import Demand
from xlqueue.reading.intervals import Intervals


@dataclass(frozen=True)
class FileDemand:
    """A file that has been read, but not staffed. The rows of `intervals` and of `demand` are the same."""

    intervals: Intervals
    settings: Settings
    demand: Demand
    #: What looks wrong in the file or in the settings.
    warnings: tuple[AnyMessage, ...]

    @classmethod
    def of(cls, intervals: Intervals, settings: Settings) -> Self:
        """Join a file's intervals to their queues' settings, and gather the warnings about both.

        Rows with blank calls are closed, and get a min_agents of 0. A section of the settings that names none
        of the file's queues is warned of, or refused if it looks misspelt.
        """
        warnings = (*intervals.warnings, *settings.check_queues(intervals.queues))
        options = settings.options(intervals.queues)
        demand = Demand(intervals.columns, options, intervals.queue_index, intervals.timeline)
        if demand.has("min_agents") and intervals.blank.any():
            # Blank calls are closed hours, which need nobody.
            demand = demand.with_own(min_agents=np.where(intervals.blank, 0.0, demand["min_agents"]))
        return cls(intervals, settings, demand, warnings)

    @property
    def problems(self) -> dict[int, AnyMessage]:
        """Return why each row that could not be read could not, after its cell, by the row's position."""
        return {row: problem.message for row, problem in self.intervals.problems.items()}
