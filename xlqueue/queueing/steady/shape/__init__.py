"""Correct a queue's measures for handle times that are not exponential.

No exact solution is known, so the approximation is derived here, and "Handle-time shape" in
docs/model.md gives the reasoning. It has three steps:

1. Solve the queue with exponential handle times, and read its time scale from the waits (`delay.py`).
2. Find how variable the real handle times look on that time scale (`variability.py`, `factors.py`).
3. Solve an equivalent queue whose exponential calls come in batches of that size (`solution.py`).
"""
