"""Reading the NetCDF output of JULES, UKESM and CMIP models as it is."""
