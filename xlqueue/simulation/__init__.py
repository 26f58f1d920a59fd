"""Simulation, call by call: of one interval in its steady state, and of intervals that follow one another."""

from xlqueue.simulation.estimates import Estimate
from xlqueue.simulation.steady import simulate

__all__ = ["Estimate", "simulate"]
