"""Describe a job's result as a `Report`, and write that as xlsx, CSV or JSON.

report.py holds the `Report`, which is made of the values in columns.py, sheets.py and charts.py.
write.py hands it to the writer of a format: plain.py for CSV and JSON, and xlsx/ for a workbook.
Each job has a folder whose describe.py builds its report. Only xlsx/ imports openpyxl.
"""
