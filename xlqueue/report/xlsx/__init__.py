"""Write a report as an Excel workbook."""
