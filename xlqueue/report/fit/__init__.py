"""Describe the report of `xlqueue fit`."""
