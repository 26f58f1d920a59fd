"""Serve Excel: the worksheet functions, the ribbon's buttons, and their installation.

Excel calls two modules, through xlwings:

udfs.py      imports every worksheet function, under the module name that workbooks have stored
ribbon.py    takes the cells that a button sends, and returns a message and a report

The rest do the work:

functions/   the worksheet functions, a module for each family
catalog.py   the decorator that lists a function, bounds its time and turns its exceptions into errors
formula.py   turns a formula's arguments into a `Demand`, and its answers into cells
grid.py      broadcasts the arguments, and keeps each blank and each error in its own cell
cells.py     ranges of cells, and Excel's error values
columns.py   reads two ranges side by side, as a curve or a call log
options.py   reads the argument `options`
times.py     reads the cells that are formatted as times
status.py    keeps the reasons for the latest errors, for CC_STATUS
wording.py   words a message for someone who writes formulas
buttons/     runs a job on the open sheet, with the settings sheet's settings
setup/       installs the add-in, and finds out why it does not work

Excel waits while `udfs.py` loads, so import anything slow inside the function that needs it.
"""
