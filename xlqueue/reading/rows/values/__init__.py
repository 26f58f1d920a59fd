"""Parse and check each row's values, for the roles that the job wants.

- `roles.py` has the table of every role's parser, and reads the wanted ones. Add a new role there.
- `numbers.py` reads the roles that hold numbers: counts, shares, lengths of time and so on.
- `targets.py` finds the two halves of a service level that is written as 80/20.
- `patience.py` reads the callers' patience, which is a distribution and not a number.
"""
