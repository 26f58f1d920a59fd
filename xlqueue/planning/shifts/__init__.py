"""Choose the shifts that cover a plan, and measure what they achieve."""
