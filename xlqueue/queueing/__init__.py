"""Model a call centre's queue and solve it. This layer knows only numbers, in seconds and fractions."""
