"""Choose which of a file's tables are planned, by weighing each against its own numbers and the others.

Start reading at `table_rules`, which lists the rules in order and applies them. `state` holds what they
have decided so far. The rules themselves are grouped by what they look for.

    named_columns    a column that the user named, and a table lacks
    other_numbers    shares, factors and other measures that were taken as calls
    time_detail      tables that place their calls less well in time, and tables that need a setting
    copies           totals, copies and summaries of other tables
    assumed_calls    tables of which nothing says that they hold calls
    without_calls    tables that have no calls, and files that have none
"""
