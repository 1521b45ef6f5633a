"""NetCDF files of land and climate models as they are: their cells, tiles and time axes."""
