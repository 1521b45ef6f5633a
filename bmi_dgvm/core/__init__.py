"""Errors, notes, dates, the clock, the grid, units and the registry of variables."""
