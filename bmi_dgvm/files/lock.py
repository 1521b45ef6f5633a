"""The lock around the NetCDF library."""

import threading

NETCDF_LOCK = threading.RLock()
"""The NetCDF library must not be entered by two threads at once, even for different files."""
