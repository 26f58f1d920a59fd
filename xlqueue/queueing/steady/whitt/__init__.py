"""Solve a queue by the algorithm of Ward Whitt, "Engineering Solution of a Basic Call-Center Model".

The paper replaces callers' patience by abandonment rates that depend on the place in the queue. The
number in the system is then a birth-and-death process, and each wait is a sum of exponential stages.
Throughout this package, a number such as (8.12) is one of the paper's equations, and the symbols are its:

    s, r   the agents, and the places to wait
    λ, ζ   the arrival rates of first attempts and of retrials
    β      the share of first attempts that balk on finding every agent busy
    μ      the rate at which one busy agent finishes calls
    α_j    the abandonment rate of the caller who is j-th from the END of the queue
    δ_k    the abandonment rate of a whole queue of k callers, α_1 + … + α_k
    W      the wait of a caller who enters the system, being neither blocked nor balking
    S, A   the events that such a caller is served, and abandons

α_{k,j} is an α_j that also depends on the length k of the queue. All rates are per second.

There are two ways in. `interval.py` solves an ordinary interval, with rates that `abandonment.py` derives
from a law of patience (section 3). `general.py` solves a queue whose rates are given state by state
(section 7). Both use `birth_death.py` (section 8.1) and `entering_callers.py` (sections 8.2 to 8.4).
"""

from xlqueue.queueing.steady.whitt.general import StateSolution, solve_states
from xlqueue.queueing.steady.whitt.interval import solutions, system_distribution
from xlqueue.queueing.steady.whitt.state_rates import StateRates

__all__ = ["StateRates", "StateSolution", "solutions", "solve_states", "system_distribution"]
