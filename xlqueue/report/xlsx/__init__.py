"""Write the sheets that `report/sheets.py` describes as an Excel workbook. The way in is workbook.py."""
