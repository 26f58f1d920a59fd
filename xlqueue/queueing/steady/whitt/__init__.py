"""Ward Whitt, "Engineering Solution of a Basic Call-Center Model". (8.12) and so on are its equations."""

from xlqueue.queueing.steady.whitt.general import StateSolution, solve_states, system_distribution
from xlqueue.queueing.steady.whitt.interval import solutions
from xlqueue.queueing.steady.whitt.state_rates import StateRates

__all__ = ["StateRates", "StateSolution", "solutions", "solve_states", "system_distribution"]
