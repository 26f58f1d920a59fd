"""Describe the report of `xlqueue simulate`."""
