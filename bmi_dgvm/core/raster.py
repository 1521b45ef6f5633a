"""Cells that are even rectangles in a map projection."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np

from bmi_dgvm.core.errors import InputError
from dgvm_engine.numerics.arrays import Floats, Ints

WGS84 = "EPSG:4326"
"""The CRS of latitudes and longitudes. A projection's own may have another datum, meridian or unit."""


def gis_library(name: str, purpose: str) -> Any:
    """A library of the extra `gis`, which a `purpose` such as "A GeoTIFF" needs."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"{purpose} needs {name}. Install it: pip install 'bmi-dgvm[gis]'") from None


@dataclass(frozen=True, eq=False)
class Raster:
    """The centres of rows and columns [m], and the coordinate reference system (CRS) that they are in."""

    y: Floats
    x: Floats
    steps: tuple[float, float]
    """The height and width of a cell [m]."""
    crs: Mapping[str, Any]
    """The attributes of a CF grid mapping."""
    metres: float = 1.0
    """The length of the CRS's own unit, which may be a foot."""

    @classmethod
    def of_axes(cls, y: Floats, x: Floats, crs: Mapping[str, Any], metres: float = 1.0) -> "Raster":
        """A raster with its axes in the order given. One that is a cell wide has square cells."""
        steps = [abs(axis[-1] - axis[0]) / (axis.size - 1) if axis.size > 1 else None for axis in (y, x)]
        for name, axis, step in zip("yx", (y, x), steps, strict=True):
            even = np.linspace(axis[0], axis[-1], axis.size)
            if step is not None and not (step > 0 and np.abs(axis - even).max() <= 0.1 * step):
                raise InputError(f"its {name} is not evenly spaced, as a projected grid must be")
        if not any(steps):
            raise InputError("a raster of one cell has no size. Give its position in grid.points")
        return cls(y, x, (float(steps[0] or steps[1] or 0), float(steps[1] or steps[0] or 0)), crs, metres)

    @property
    def shape(self) -> tuple[int, int]:
        """The count of rows and of columns."""
        return self.y.size, self.x.size

    def ascending(self) -> tuple["Raster", Ints]:
        """The raster from south to north and west to east, and which of our faces each face is."""
        rows, columns = np.argsort(self.y), np.argsort(self.x)
        return replace(self, y=self.y[rows], x=self.x[columns]), (
            rows[:, None] * self.x.size + columns
        ).ravel()

    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the rows and columns of an ascending raster [m]."""
        rows, columns = (
            np.append(axis - step / 2, axis[-1] + step / 2)
            for axis, step in zip((self.y, self.x), self.steps, strict=True)
        )
        return rows, columns

    def positions(self) -> tuple[Floats, Floats]:
        """The latitude and longitude of each face [degrees of WGS 84]."""
        x, y = np.meshgrid(self.x / self.metres, self.y / self.metres)
        longitude, latitude = self._transform(x.ravel(), y.ravel(), "INVERSE")
        if not np.isfinite(latitude).all():
            raise InputError("its x and y are not on Earth. Check their units, and its CRS")
        return latitude, longitude

    def shares_crs(self, other: "Raster") -> bool:
        """Whether the y and x of another raster can be compared with ours as they are."""
        return "crs_wkt" in self.crs and self.crs["crs_wkt"] == other.crs.get("crs_wkt")

    def projected(self, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        """The y and x of some positions [m]."""
        x, y = self._transform(longitude, latitude, "FORWARD")
        return y * self.metres, x * self.metres

    def _transform(self, east: Floats, north: Floats, direction: str) -> Any:
        """From WGS 84 to the CRS, or the inverse.

        Conda lets PROJ download the grids of a datum, without which it would then give no position at all.
        """
        pyproj = gis_library("pyproj", "A raster")
        downloads = pyproj.network.is_network_enabled()
        pyproj.network.set_network_enabled(False)
        try:
            transformer = pyproj.Transformer.from_crs(WGS84, crs_of(self.crs), always_xy=True)
            return transformer.transform(east, north, direction=direction)
        except pyproj.exceptions.ProjError as error:
            raise InputError(f"its CRS cannot be turned into latitude and longitude ({error})") from None
        finally:
            pyproj.network.set_network_enabled(downloads)


def crs_of(attributes: Mapping[str, Any]) -> Any:
    """The `pyproj.CRS` of a CF grid mapping."""
    pyproj = gis_library("pyproj", "A projected grid")
    try:
        if not {"crs_wkt", "spatial_ref", "grid_mapping_name"} & attributes.keys():
            return pyproj.CRS(attributes.get("epsg_code") or attributes.get("proj4") or "")
        return pyproj.CRS.from_cf(dict(attributes))
    except (pyproj.exceptions.CRSError, KeyError) as error:
        raise InputError(f"its grid mapping is no CRS that pyproj knows ({error})") from None
