"""Say when intervals happen: their days, their order in time, and which are under way together."""
