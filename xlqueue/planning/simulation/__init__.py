"""Check a plan or a roster by simulating its days."""
