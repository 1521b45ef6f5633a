"""Where a site's weather says that it was measured, and whether the run is there."""

from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.landscape import Point
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from dgvm_engine.numerics.arrays import Floats

NEAR, FAR = 0.5, 2.0
"""Distances [degrees] from the weather's position beyond which a point is warned of, and is refused."""
LEVEL = 300.0
"""A difference in elevation [m] beyond which a point is warned of."""


class Place(NamedTuple):
    """As much of a position as a file gives."""

    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None

    def __str__(self) -> str:
        return ", ".join(f"{key} {value:g}" for key, value in self._asdict().items() if value is not None)

    def degrees_to(self, positions: Floats) -> Floats:
        """The distance of each position (place, 2), in degrees of latitude."""
        assert self.latitude is not None
        east = 0.0 if self.longitude is None else (positions[:, 1] - self.longitude + 180) % 360 - 180
        return np.hypot(positions[:, 0] - self.latitude, east * np.cos(np.radians(self.latitude)))


def placed(config: Config, place: Place, notes: Notes) -> Config:
    """The config with the weather's position if it has no grid, and its elevation for points with none."""
    points = config.grid.points
    is_adjusted = config.grid.elevation is not None or config.forcing.elevation is not None
    if config.grid.is_unset and place.latitude is not None:
        if place.longitude is None:
            if config.land_use or (config.initial.cover and config.initial.cover.path):
                raise InputError(
                    f"the weather gives only {place}, and maps need a longitude. Give grid.points"
                )
            notes.say("grid", "the weather gives no longitude, so it is 0. Only maps and random draws use it")
        elevation = place.elevation if config.grid.elevation is None else None
        try:
            points = [Point(latitude=place.latitude, longitude=place.longitude or 0.0, elevation=elevation)]
        except ValueError:
            raise InputError(f"the weather's {place} is no place on Earth. Give grid.points") from None
        notes.say("grid", f"the weather's own position: {place}")
    elif points and place.elevation is not None and place.latitude is not None and not is_adjusted:
        is_near = place.degrees_to(np.array([(point.latitude, point.longitude) for point in points])) <= NEAR
        points = [
            _at_elevation(point, place.elevation, notes) if near else point
            for point, near in zip(points, is_near, strict=True)
        ]
    return config.model_copy(update={"grid": config.grid.model_copy(update={"points": points})})


def _at_elevation(point: Point, elevation: float, notes: Notes) -> Point:
    if point.elevation is None:
        notes.say("grid", f"the elevation is the weather's, {elevation:g} m")
        return point.model_copy(update={"elevation": elevation})
    if abs(point.elevation - elevation) > LEVEL:
        notes.warn(
            "grid",
            f"the weather is for {elevation:g} m, and is not adjusted to the point's {point.elevation:g} m. "
            "To adjust it, state forcing.elevation",
        )
    return point


def check_distance(place: Place, grid: Grid, most: float | None, notes: Notes) -> None:
    """Refuse a run that is nowhere near its weather, and warn of cells that are some way from it."""
    if place.latitude is None:
        return
    distances = place.degrees_to(grid.positions)
    cell = int(distances.argmin() if distances.min() > (most or FAR) else distances.argmax())
    both = f"the weather is from {place}, but the run is at {grid.place(cell)}, {distances[cell]:.3g}° away"
    if distances.min() > (most or FAR):
        is_swapped = place.degrees_to(grid.positions[:, ::-1]).min() < NEAR
        hint = "Latitude and longitude look swapped. " if is_swapped else ""
        raise InputError(
            f"grid: {both}. {hint}Mend the position or, if it is meant, raise forcing.max_distance"
        )
    if distances[cell] > (most or NEAR):
        notes.warn("grid", both)
