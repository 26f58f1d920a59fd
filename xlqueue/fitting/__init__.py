"""Estimate patience, handle times and state-dependent rates from a log of calls.

docs/fitting.md describes the methods for a user. `forecast.py` also estimates the error of past forecasts.
"""

from xlqueue.fitting.handle_time import HandleTimeFit, fit_handle_time
from xlqueue.fitting.patience import FamilyFit, PatienceFit, fit_patience
from xlqueue.fitting.state_rates import estimate_rates

__all__ = ["FamilyFit", "HandleTimeFit", "PatienceFit", "estimate_rates", "fit_handle_time", "fit_patience"]
