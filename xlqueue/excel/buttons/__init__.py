"""Do the work of the ribbon's buttons on a sheet that is open in Excel."""
