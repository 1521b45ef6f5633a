"""The shared canopy alone, under leaves that are given."""
