"""Read the handle times, which exports give in several units, and as averages or as totals.

- `columns.py` reads each column in three steps: `parsing.py`, then `totals.py`, then `unit_checks.py`.
- `group.py` holds the handle times under one header as they pass through those steps.
- `plausible.py` says which handle times are believable.
- `missing.py` fills in the rows that have none, after `outliers.py` has checked those that have one.
"""
