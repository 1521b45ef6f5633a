"""Fitting named parameters to observations. docs/calibration.md is its manual."""
