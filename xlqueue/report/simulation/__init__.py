"""Describe the report of `xlqueue simulation`."""
