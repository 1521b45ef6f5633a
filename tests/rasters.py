"""Small projected rasters, as their users would write them."""

import numpy as np
import rioxarray  # noqa: F401
import xarray as xr

UTM = "EPSG:32632"


def raster(easting=500000.0, step=30.0, crs=UTM, **maps):
    """Maps whose first row is the northernmost, as in a GeoTIFF. The south-west corner is always the same."""
    rows, columns = np.shape(next(iter(maps.values())))
    axes = {
        "y": 5400000.0 + step * (np.arange(rows)[::-1] + 0.5),
        "x": easting + step * (np.arange(columns) + 0.5),
    }
    fields = {name: (("y", "x"), np.array(values, float)) for name, values in maps.items()}
    return xr.Dataset(fields, axes).rio.write_crs(crs)


def save(maps, path):
    if path.suffix == ".tif":
        maps.rio.to_raster(path)
    else:
        maps.to_netcdf(path)
    return str(path)
