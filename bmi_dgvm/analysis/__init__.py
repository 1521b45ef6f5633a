"""Figures of a run, and comparisons of runs with one another and with flux towers."""
