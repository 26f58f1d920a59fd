"""Parse cells as numbers, durations, dates and times, with the whole column as evidence.

What a column is, and what a parser gives:
    column.py           `Column`, which holds each distinct value once
    parsed.py           `Parsed`: a number for each row, and the reason for each cell that cannot be read

Single cells:
    calendar.py         dates, weekdays and months as people write them
    clocks.py           times of day, and how they are split from the date beside them
    clock_patterns.py   the regular expressions for those times
    kinds.py            what kind of thing a cell holds

Whole columns:
    numbers.py          numbers, and whether 1,234 is a thousand or a decimal
    durations.py        lengths of time, in seconds
    dates.py            dates, and whether the day or the month comes first
    moments.py          dates with times, split into the two
    serials.py          dates and times that are written as bare numbers
    bulk.py             shortcuts for long columns of plainly written values
"""
