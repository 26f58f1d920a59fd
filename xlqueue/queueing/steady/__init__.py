"""Solve a queue in its steady state, at one known arrival rate."""
