"""A canopy whose leaves are given, not grown: for fitting the shared canopy, and for fixed vegetation."""
