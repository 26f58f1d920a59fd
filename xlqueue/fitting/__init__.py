"""Patience, handle times and state-dependent rates, estimated from a log of calls."""

from xlqueue.fitting.handle_time import HandleTimeFit, fit_handle_time
from xlqueue.fitting.patience import FamilyFit, PatienceFit, fit_patience
from xlqueue.fitting.state_rates import estimate_rates

__all__ = ["FamilyFit", "HandleTimeFit", "PatienceFit", "estimate_rates", "fit_handle_time", "fit_patience"]
