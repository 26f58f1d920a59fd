"""Work out which queue each row belongs to, and guard against counting the same calls twice.

- `naming.py` takes the steps in order. Start there.
- `names.py` tidies the queues' names, and joins labels to them.
- `repeats.py` finds the rows that repeat a queue's start, and looks for a column that tells them apart.
- `totals.py` finds the rows, or the queue, whose calls are other rows' added up.
- `versions.py` refuses sheets or labels that give the same calls over again.
"""
