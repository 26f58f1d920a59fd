"""Call-centre staffing for callers who hang up. docs/python.md describes every name here.

Names load on first use, so that a worksheet function and `xlqueue --help` import only what they need.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlqueue.errors import FileError, OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.version import __version__

if TYPE_CHECKING:
    from xlqueue.api.forecast import estimate_forecast_error
    from xlqueue.api.formulas import (
        Measures,
        Staffing,
        capacity,
        fewest_lines,
        measures,
        simulate,
        staff,
        system_distribution,
        wait_quantile,
    )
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

# Every other name is in xlqueue.api.formulas.
_HOMES = {
    "StateRates": "queueing.steady.whitt",
    "solve_states": "queueing.steady.whitt",
    "estimate_forecast_error": "api.forecast",
    "estimate_rates": "fitting",
    "fit_handle_time": "fitting",
    "fit_patience": "fitting",
    "plan": "jobs.plan",
    "plan_shifts": "jobs.shifts",
    "simulate_plan": "jobs.simulate",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'xlqueue' has no attribute {name!r}")
    return getattr(import_module(f"xlqueue.{_HOMES.get(name, 'api.formulas')}"), name)


def __dir__() -> list[str]:
    return __all__
