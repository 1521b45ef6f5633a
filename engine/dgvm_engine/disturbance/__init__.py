"""Fire, land use, forest management and wood products."""
