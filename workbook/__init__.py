"""Build the three Excel files and docs/functions.md from the catalog of worksheet functions.

build.py is the entry point. The files are Staffing.xlsm, Staffing-no-macros.xlsx and xlqueue.xlam.
"""
