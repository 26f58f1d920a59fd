"""Provide the numerical tools that know nothing of queues: root finding, series and special functions."""
