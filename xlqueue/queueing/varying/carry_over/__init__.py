"""Intervals that follow one another, at formula speed. docs/model.md has the method.

`offered.py` follows the calls that would be in progress with unlimited agents. `surplus.py` adds what
the real agents change: a queue that is handed on, less the callers who hung up. `moments.py` averages
the steady measures over the loads that result.
"""
