"""Give the measures of intervals that follow one another, at the speed of a formula.

The method has three steps, which "Carry-over" in docs/model.md also describes.

1. `offered.py` finds the offered load m(t): the mean calls in progress, were there an agent for every one.
2. `surplus.py` follows the surplus D that the real agents leave over m through one interval, and
   `chain.py` through a run of intervals. With N = m + D callers present, the queue is taken to look like
   the steady queue that has N on average. `equivalent_queue.py` gives the load a of that queue.
3. `moments.py` averages the steady measures over the loads a that an interval passes through.

These terms are used throughout:

- The *places* s are the calls or chats that the agents can have in progress at once.
- An interval is cut into *slices* of time. Their *edges* include the interval's start and its end.
- A *kind of day* is one level of volume, from quiet to busy. With a forecast error the whole timeline is
  followed on several kinds of day, and without one there is a single kind.
"""
