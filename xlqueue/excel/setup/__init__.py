"""Put the add-in where Excel finds it, take it away, and find out why it does not work.

Messages here are plain text, because only the command line shows them.
"""
