"""The correction for handle times that are not exponential. docs/model.md gives the reasoning."""
