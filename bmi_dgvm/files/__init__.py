"""NetCDF files, tables and text, opened safely and written so that a crash loses nothing."""
