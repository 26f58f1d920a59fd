"""Simulate queues call by call: one interval in its steady state, or intervals that follow one another.

Both simulators draw calls (`calls`), offer them to a switchboard (`switchboard`), total what became of
them (`tally`), and put confidence intervals on the measures (`estimates`).

For one interval, start reading at `steady`. For a roster over many days, start at `trial`.
"""

from xlqueue.simulation.estimates import Estimate
from xlqueue.simulation.steady import simulate

__all__ = ["Estimate", "simulate"]
