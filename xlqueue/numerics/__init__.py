"""Provide general numerical tools: arrays, root finding, series and special functions."""
