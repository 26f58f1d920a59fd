"""Find the tables on a file's sheets, and tell what their headers and titles mean: reading's second stage.

areas.py      parts the tables that stand side by side, and cuts a sheet down to a range
regions.py    finds each table's titles, rows of headers and rows of data
columns.py    gives each column of a table its header, and counts the kinds of cell that it holds
words.py      lists the words that headers use, in five languages
meanings.py   tells from those words what a header or a label means
titles.py     reads the dates, queues and settings that stand above a table or between its rows
versions.py   tells from their names which sheets or queues hold the same calls over again
"""
