"""Writing CF NetCDF: the output of a run, and the state that a restart needs."""
