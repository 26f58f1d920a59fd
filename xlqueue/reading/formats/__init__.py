"""Turn any file of rows and columns into sheets of cells. This is the first stage of reading.

files.py        `read_sheets`, the way in: it opens a file and picks the sheets that are wanted
detection.py    tells a file's format from its content, and calls the reader for it
workbooks.py    xlsx, xlsm, xlsb and ods
mending/        makes those workbooks safe for calamine, the library that reads them
xls.py          the workbooks of Excel 2003 and earlier
damage.py       the messages for a workbook that is damaged or has a password
encoding.py     bytes to text
delimited.py    CSV and other text with separators
markup.py       web pages and Excel 2003 XML
frames.py       a pandas DataFrame or a mapping of columns, in place of a file
sheet.py        `Sheet`, which every reader gives, and the names of cells
limits.py       the largest input that is read
progress.py     how far the reading has got
"""
