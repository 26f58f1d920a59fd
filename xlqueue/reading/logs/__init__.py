"""Read call logs, which have a row for each call: to count them into intervals, or to fit their patience.

The two ways in are `counting.py`, for a plan, and `call_log.py`, for a fit. Each takes these steps.

1. Find the log. `bounds.py` and `pages.py` join the regions of the shared finder (`layout/regions.py`) into
   tables, with the help of `cells_in_rows.py`. `sheet_tables.py` picks among the tables of a sheet, and
   `finding.py` among the sheets. The result is a `LogTable` (`log_table.py`). `recognition.py` has the
   rules that tell a log from a table of intervals.
2. Give each column a role (`roles.py`), by its header (`headers.py`) and its cells. The words that headers
   and outcomes use are in `vocabulary.py`.
3. Read each call (`calls.py`): its outcome (`outcomes.py`, `outcome_words.py`), `waits.py`,
   `handle_times.py` and `queues.py`. They parse columns through `timings.py`, `moments.py` and `labels.py`.
4. For a plan only: place the calls in time (`arrivals.py`), check the log (`checks.py`), count the calls
   (`tally.py`), and add `mean_handle_times.py` and `patience_advice.py`.

`given.py` holds what a user can say about a log beyond the reader's `Hints`.
"""
