"""Turn a file's tables into an `Interpretation`: which tables are planned, and what each column is.

Start reading at `selection.find_reading`. It has each table read by itself, and then chooses among them.

    labels/     finds the columns that say when each row is, and in which queue
    values/     finds the column for each role that the job wants, such as calls and handle time
    table/      uses those two to read one table as a `Candidate`, with its blocks of rows
    choice/     weighs the candidates against each other, and leaves out copies, totals and the like
    evidence    tests what numbers show by themselves, whatever their headers say
    rules       defines the verdict of a rule: keep, leave out or ask

To add a rule, write one function and put its name in the list that asks the same question:

    Is this table planned?                          TABLE_RULES in choice/table_rules.py
    Are these numbers calls, though nothing says?   ASSUMED_CALLS_RULES in choice/assumed_calls.py
    Does a table without calls add anything?        WITHOUT_CALLS_RULES in choice/without_calls.py
    May this column hold the starts?                START_RULES in labels/times.py
    May this column have this role?                 ROLE_RULES in values/measures.py
    Is this column a limit, or was it measured?     LIMIT_RULES in values/limits.py
    Are these headers weekdays?                     WEEKDAY_RULES in values/weekday_headers.py
    Are these the calls of one interval?            the two lists in values/period_totals.py

The order of a list is behaviour, which docs/input-files.md describes.
"""
