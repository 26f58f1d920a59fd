"""Staff call centres whose callers hang up.

How many agents answer 80% of 360 calls in 30 minutes within 20 seconds, if a call takes 240 seconds and
callers wait 180 seconds on average before they hang up? And how many callers are then lost?

>>> import xlqueue
>>> needed = xlqueue.staff(calls=360, minutes=30, aht=240, target=0.8, within=20, patience=180)
>>> print(needed.agents)
50.0
>>> achieved = xlqueue.measures(calls=360, minutes=30, aht=240, agents=50, patience=180)
>>> print(achieved.abandon.round(2))
0.04

Shares are fractions. Durations are seconds, except `minutes`, and any of them may be a timedelta instead.

For intervals, given as numbers or as arrays that broadcast:
    staff                    the fewest agents that meet a service level and other limits
    capacity                 the most calls that some agents can take
    fewest_lines             the fewest lines that keep blocking under a limit
    measures                 the service level, abandonment, waits and occupancy of some agents
    wait_quantile            the wait within which a share of the answered calls is answered

For one interval:
    simulate                 the measures by simulation, with their confidence intervals
    system_distribution      the chance of each number of callers in the system
    solve_states             the measures of a queue whose `StateRates` depend on that number

For a file, a DataFrame or a mapping of columns:
    plan                     the agents for every interval of a forecast
    plan_shifts              the shifts that cover a plan
    simulate_plan            a simulation of a plan's days

For estimating the inputs from past data:
    fit_patience             callers' patience
    fit_handle_time          the distribution of handle times
    estimate_rates           the `StateRates` of a period, from its calls
    estimate_forecast_error  how far actual calls stray from their forecast

Each has help of its own, such as help(xlqueue.staff), and docs/python.md describes them all.
Bad input raises an `XlqueueError`, whose message names the cause and the cure.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlqueue.errors import FileError, OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.version import __version__

if TYPE_CHECKING:
    from xlqueue.api.forecast import estimate_forecast_error
    from xlqueue.api.performance import Measures, measures, simulate, system_distribution, wait_quantile
    from xlqueue.api.staffing import Staffing, capacity, fewest_lines, staff
    from xlqueue.fitting import estimate_rates, fit_handle_time, fit_patience
    from xlqueue.jobs.plan import plan
    from xlqueue.jobs.shifts import plan_shifts
    from xlqueue.jobs.simulate import simulate_plan
    from xlqueue.queueing.steady.whitt import StateRates, solve_states

__all__ = [
    "FileError",
    "Measures",
    "OutOfRangeError",
    "Staffing",
    "StateRates",
    "UnreadableError",
    "XlqueueError",
    "__version__",
    "capacity",
    "estimate_forecast_error",
    "estimate_rates",
    "fewest_lines",
    "fit_handle_time",
    "fit_patience",
    "measures",
    "plan",
    "plan_shifts",
    "simulate",
    "simulate_plan",
    "solve_states",
    "staff",
    "system_distribution",
    "wait_quantile",
]

#: The module of each name that is imported only on first use, so that a worksheet function and
#: `xlqueue --help` load no more than they need.
_MODULE_OF = {
    "Measures": "xlqueue.api.performance",
    "Staffing": "xlqueue.api.staffing",
    "StateRates": "xlqueue.queueing.steady.whitt",
    "capacity": "xlqueue.api.staffing",
    "estimate_forecast_error": "xlqueue.api.forecast",
    "estimate_rates": "xlqueue.fitting",
    "fewest_lines": "xlqueue.api.staffing",
    "fit_handle_time": "xlqueue.fitting",
    "fit_patience": "xlqueue.fitting",
    "measures": "xlqueue.api.performance",
    "plan": "xlqueue.jobs.plan",
    "plan_shifts": "xlqueue.jobs.shifts",
    "simulate": "xlqueue.api.performance",
    "simulate_plan": "xlqueue.jobs.simulate",
    "solve_states": "xlqueue.queueing.steady.whitt",
    "staff": "xlqueue.api.staffing",
    "system_distribution": "xlqueue.api.performance",
    "wait_quantile": "xlqueue.api.performance",
}


def __getattr__(name: str) -> Any:
    """Import and return a public function or class on first use. Raise AttributeError for any other name."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'xlqueue' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    """List the public names, imported yet or not, for `help` and for completion."""
    return __all__
