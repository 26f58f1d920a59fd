"""Find a table's labels: the columns that say when each row is, and in which queue.

`finding` does that, and returns `Labels`. It takes the user's own choices from `named`, has `date_parts`
join columns such as Month and Day, and leaves the start and the end to `times`.
"""
