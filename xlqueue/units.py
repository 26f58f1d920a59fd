"""Define the units of time, the weekdays, and the dates from which Excel and Unix count."""

import datetime as dt

SECONDS_A_MINUTE = 60
SECONDS_AN_HOUR = 3600
SECONDS_A_DAY = 86_400
SECONDS_A_WEEK = 604_800
MINUTES_AN_HOUR = 60
MINUTES_A_DAY = 1440
HOURS_A_DAY = 24
DAYS_A_WEEK = 7
MONTHS_A_YEAR = 12

#: A weekday's number is its position here, as `datetime.date.weekday` has it.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SATURDAY = 5
SUNDAY = 6

#: Excel keeps a date from March 1900 on as the days since this moment. It is not 31 December,
#: because Excel counts a 29 February 1900 that never was.
EXCEL_EPOCH = dt.datetime(1899, 12, 30)
#: Excel has no dates before this year.
EXCEL_FIRST_YEAR = 1900
#: NumPy's dates and Unix's timestamps count from this moment.
UNIX_EPOCH = dt.datetime(1970, 1, 1)
UNIX_EPOCH_WEEKDAY = UNIX_EPOCH.weekday()
