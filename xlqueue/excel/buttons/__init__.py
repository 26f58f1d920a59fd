"""Do the work of the ribbon's buttons on a sheet that is open in Excel.

open_sheet.py       runs a button's job on the sheet's cells, and writes a report beside the workbook
settings_sheet.py   lists the rows of the settings sheet, and reads what the user has typed there
message_box.py      gathers what a job says, and fits it into the one message that a button shows
wording.py          words a message in terms of that sheet and the buttons
"""
