"""Choose the cheapest shifts that cover a need for agents which changes by interval.

Start reading at `roster`. `placing` lists the ways to place each shift, `formulation` writes out the integer
programme, `search` solves it, and `tidy` chooses among rosters of equal cost.

Only `shift` and `placing` are quick to import. The others load scipy.optimize, which is slow.
"""
