"""Turn an `Interpretation` into `Intervals`: parse its cells, check them, and fill in what they leave out.

A bad cell gives only its own row a problem. A doubt about a whole column raises `FileError`.

- `assemble.py` takes the steps in order. Start there.
- `records.py` lays the rows of all tables end to end, and keeps each row's notes and problem.
- `starts.py` holds the rows' days and times, which `start_cells.py` parses.
- `queues/` names each row's queue, and `row_queues.py` holds the result.
- `values/` parses the calls and the other roles that the job wants, given a `parsing_context.py`.
- `lengths/` finds how long each row lasts.
- `handle_times/` settles the unit of the handle times, and fills in those that are missing.
- `other_tables.py` copies values from tables that have no calls, such as a grid of handle times.
- `units_and_roles.py` holds what the cells showed about the columns, for `xlqueue read`.
- `period_labels.py` runs before any interpretation. It turns labels of weeks and months into dates.
"""
