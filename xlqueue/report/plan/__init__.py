"""Describe the report of `xlqueue plan`."""
