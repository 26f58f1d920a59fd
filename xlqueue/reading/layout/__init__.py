"""Find the tables on a file's sheets, and tell what their headers and titles mean: reading's second stage.

areas.py         cuts a sheet down to a range
regions.py       finds each table's titles, rows of headers and rows of data, with the help of the next three
side_by_side.py  parts the tables that stand side by side
row_kinds.py     tells rows of data from rows of labels
header_rows.py   picks each table's rows of headers
outline.py       has regions.py search only parts of a long sheet, as a call log needs
columns.py       gives each column of a table its header, and counts the kinds of cell that it holds
words.py         lists the words that headers use, in five languages
meanings.py      tells from those words what a header or a label means
titles.py        reads the dates, queues and settings that stand above a table or between its rows
versions.py      tells from their names which sheets or queues hold the same calls over again
"""
