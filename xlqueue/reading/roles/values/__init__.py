"""Find the columns that hold a table's values, for each role that the job wants.

Start reading at `series`, which tells a plain list from a grid of days and from queues side by side.

    measures          chooses the best column for each role
    limits, goals     tell what a planner chose from what was measured
    headers           sorts columns by what their headers are known to mean
    grids             reads a grid, after `weekday_headers` has checked that its headers are days
    queue_headers     finds the columns that are queues, and `queue_columns` gives each its other columns
    period_totals     sets aside a day's or a week's calls that stand beside each interval's
    fallbacks         works out calls or a handle time where no header names them
    unused            warns of what looks like a value and is not read
"""
