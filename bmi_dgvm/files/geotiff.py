"""A GeoTIFF as the CF NetCDF that the readers of maps take."""

import warnings
from functools import lru_cache
from pathlib import Path

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.raster import gis_library
from bmi_dgvm.files.in_memory import DataFile, InMemory

_UNITS = {"US survey foot": "US_survey_foot"}
"""GDAL's names for the units of a vertical CRS, where UDUNITS spells them otherwise."""


def is_geotiff(path: DataFile) -> bool:
    """Whether a file is named like a GeoTIFF."""
    return isinstance(path, Path) and path.suffix.lower() in (".tif", ".tiff")


def as_netcdf(path: Path) -> InMemory:
    """Each band as a variable, named by its description or else by the file. No-data is missing."""
    status = path.stat()
    return _converted(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=8)
def _converted(path: Path, *version: int) -> InMemory:
    rioxarray, rasterio = (gis_library(name, "A GeoTIFF") for name in ("rioxarray", "rasterio"))
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as file:
            if not file.crs or file.transform.is_identity:
                raise InputError("has no CRS or no position, so its cells cannot be placed")
            if file.transform.b or file.transform.d:
                raise InputError("is rotated. Warp it so that its rows run from west to east")
            bands = rioxarray.open_rasterio(file, mask_and_scale=True).load()
            names, is_geographic = file.descriptions, file.crs.is_geographic
            # rioxarray writes the attribute `units` as a tag, and not as the unit of the band.
            units = [
                unit or file.tags(band).get("units") or file.tags().get("units")
                for band, unit in enumerate(file.units, 1)
            ]
            title = file.tags().get("title", "")
    except rasterio.errors.RasterioError as error:
        raise InputError(f"cannot be read as a GeoTIFF ({error})") from None
    maps = bands.coords.to_dataset().drop_vars("band").assign_attrs(title=title)
    for k, (name, unit) in enumerate(zip(names, units, strict=True)):
        label = (name or (path.stem if len(names) == 1 else f"band_{k + 1}")).replace("/", "_")
        attributes = {"grid_mapping": "spatial_ref"} | ({"units": _UNITS.get(unit, unit)} if unit else {})
        maps[label] = (("y", "x"), bands.values[k], attributes)
    return InMemory.of(maps.rename(y="lat", x="lon") if is_geographic else maps, str(path))
