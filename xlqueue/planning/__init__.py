"""Turn intervals and targets into a staffing plan, the shifts that cover it, and a check by simulation."""
