"""Shifts for a need that changes by interval. The modules that solve import scipy.optimize, which is slow."""
