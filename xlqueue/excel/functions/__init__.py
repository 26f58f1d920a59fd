"""Define the worksheet functions, in a module for each family. Workbooks reach them through `udfs.py`.

staffing.py      the agents, calls or lines that meet some limits, and warnings about that staffing
measures.py      what a given number of agents achieves
back_office.py   work other than calls
full_timers.py   the head count for a week or a month
shifts.py        the shifts that cover the agents required
patience.py      distributions of callers' patience
forecast.py      how far past forecasts were out
status.py        why other formulas failed

Two things set these functions apart from the rest of the package:

- A `CC_` function's docstring is its help in Excel's wizard, and is built into the workbooks. It is written
  for planners, in 255 characters at most. What a programmer needs to know is in comments.
- Most hand their arguments on as `locals()`, which maps each name to its cells in the signature's order.
  That must be the function's first statement, or a local variable would be taken for an argument.
"""
