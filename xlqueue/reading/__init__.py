"""Turn a planner's file into `Intervals`, or a call log into its calls. Start reading at read.py.

A file passes through formats/, layout/, roles/ and rows/, in that order. A call log leaves after layout/,
for logs/. cells/ parses single cells and columns for all of them.
"""
