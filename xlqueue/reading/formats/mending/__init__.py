"""Make a zipped workbook safe to hand to calamine, the library that reads it.

Calamine has two faults. It gives a blank for an error and for a formula with no saved value, which would pass
for zero calls. It also ends the whole process if it runs out of memory, which a small file can bring about.
So such cells are rewritten as text, or dropped, in a copy of the workbook that is held in memory.

The parts are searched as bytes with regular expressions, since they may have millions of cells, of which few
or none need a change.

package.py      `mend_package`, the way in: it checks the zip archive, and has each sheet in it mended
xlsx.py         the sheets of xlsx and xlsm
xlsb.py         the sheets of xlsb
ods.py          the sheets of ods
strays.py       which cells lie so far from any table that they are dropped
repeats.py      limits on cells and text that are stored once and read many times
edits.py        where a sheet's cells are among its bytes, and how those bytes are replaced
"""
