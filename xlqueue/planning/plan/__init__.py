"""Staff the intervals of a file, and add up the result."""
