"""Run whole jobs: read a file, work, and write a report. The commands, the buttons and Python call these.

Each job has a module. runner.py has the steps that they share, request.py what they are asked to do, and
listener.py who hears of their messages.
"""
