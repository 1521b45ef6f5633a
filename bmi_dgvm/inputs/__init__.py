"""Laying input values along a run's time, whether they come from files, constants or a host."""
