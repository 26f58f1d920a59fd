"""Answer questions about intervals, whether they come from cells, a file or Python."""
