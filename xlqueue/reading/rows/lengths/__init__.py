"""Find how long each row lasts.

- `intervals.py` does so for intervals within a day. It tries a column of lengths, then the ends
  (`from_ends.py`), then a setting, and then the steps between the starts (`from_steps.py`).
- `spacing.py` works out what the steps between one queue's starts show.
- `periods.py` does so for a file of totals, whose rows are days, weeks or months.
"""
