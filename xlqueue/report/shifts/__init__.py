"""Describe the report of `xlqueue shifts`."""
