"""The projected axes of a NetCDF file, as CF describes them."""

from typing import Any

import netCDF4

from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.raster import Raster, crs_of
from bmi_dgvm.core.units import conversion
from bmi_dgvm.files.netcdf import numbers, text_attribute

_NAMES = {"y": ("y", "northing"), "x": ("x", "easting")}
_OF_A_MAPPING = {"grid_mapping_name", "crs_wkt", "spatial_ref", "epsg_code", "proj4"}
_UNPROJECTED = ("latitude_longitude", "rotated_latitude_longitude")


def projected_axes(file: netCDF4.Dataset, within: tuple[str, ...] | None) -> list[Any]:
    """The coordinate variables of y and x, `within` some dimensions; none unless the file has both."""
    axes = [file[name] for name in within or file.dimensions if name in file.variables]
    found = [
        next(
            (
                axis
                for axis in axes
                if axis.name.lower() in names
                or text_attribute(axis, "standard_name") == f"projection_{letter}_coordinate"
            ),
            None,
        )
        for letter, names in _NAMES.items()
    ]
    return found if all(axis is not None and axis.ndim == 1 for axis in found) else []


def grid_mapping(file: netCDF4.Dataset) -> dict[str, Any]:
    """The attributes of the file's map projection; empty if it has none."""
    named = {text_attribute(variable, "grid_mapping") for variable in file.variables.values()}
    mappings = [v for v in file.variables.values() if _OF_A_MAPPING & set(v.ncattrs()) and v.size == 1]
    mappings = [v for v in mappings if text_attribute(v, "grid_mapping_name") not in _UNPROJECTED]
    mappings = [v for v in mappings if v.name in named] or mappings
    if len(mappings) != 1:
        return {}
    return {key: mappings[0].getncattr(key) for key in mappings[0].ncattrs() if not key.startswith("_")}


def is_geographic(file: netCDF4.Dataset) -> bool:
    """Whether the file's CRS says that its y and x are latitude and longitude."""
    return any(text_attribute(v, "grid_mapping_name") == _UNPROJECTED[0] for v in file.variables.values())


def read_raster(y: Any, x: Any, mapping: dict[str, Any]) -> Raster:
    """The raster of two axes, in the file's own order. Axes without units are in those of the CRS."""
    mapping = {key: value for key, value in mapping.items() if key != "GeoTransform"}
    if "metres_per_unit" in mapping:  # ours, which can be read without pyproj
        metres = float(mapping["metres_per_unit"])
    else:
        crs = crs_of(mapping)
        if not crs.is_projected:
            raise InputError("its CRS is not projected. Name its axes lat and lon")
        metres = float(crs.axis_info[0].unit_conversion_factor)
        mapping = crs.to_cf() | {"metres_per_unit": metres}
    in_metres = []
    for axis in (y, x):
        units = text_attribute(axis, "units")
        with concerning(axis.name):
            in_metres.append(numbers(axis[:]) * (conversion(units, "m", 1.0).scale if units else metres))
    return Raster.of_axes(in_metres[0], in_metres[1], mapping, metres)
