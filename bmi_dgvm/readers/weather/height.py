"""The height that the weather is for, and the cells that share it."""

import numpy as np

from bmi_dgvm.config.landscape import Map
from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.inputs.inputs import Inputs
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.landscape import MAP_NAMES, Landscape, read_property
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.readers.weather.place import Place
from dgvm_engine.numerics.arrays import Floats, Ints

USUAL_LAPSE_RATE = 6.5
"""That of the standard atmosphere [K km-1]."""


def weather_cells(grid: Grid, files: ForcingFiles | None) -> Ints:
    """For each cell of the run's whole domain, the face of the files that it takes its weather from."""
    return match(grid.domain, files.land).faces[:, 0] if files else np.zeros(grid.domain.land.size, np.int64)


def storm_places(grid: Grid, files: ForcingFiles | None) -> Floats:
    """The positions that key each cell's generated weather. On a landscape, neighbours share their storms."""
    if not grid.domain.is_landscape:
        return grid.positions
    if files:
        return np.column_stack([files.land.latitude, files.land.longitude])[
            weather_cells(grid, files)[grid.members]
        ]
    return np.broadcast_to(grid.domain.positions[0], grid.positions.shape)


def adjust_weather(
    inputs: Inputs, forcing: Forcing, landscape: Landscape, place: Place, maps: MapReader
) -> None:
    """Have the config's weather adjusted to each cell's height. `maps` reads for the whole domain."""
    has_weather = forcing.files or forcing.climatology or forcing.constant
    if has_weather and (above := _rises(forcing, landscape, place, maps)) is not None:
        rate = USUAL_LAPSE_RATE if forcing.lapse_rate is None else forcing.lapse_rate
        inputs.adjust_to_height(above[landscape.grid.members], rate / 1000.0, landscape.grid)
        span = f"{above.min():+,.0f} to {above.max():+,.0f} m"
        maps.notes.say("lapse", f"the weather is adjusted at {rate:g} K km-1, to cells from {span} above it")


def _rises(forcing: Forcing, landscape: Landscape, place: Place, maps: MapReader) -> Floats | None:
    """How far each cell lies above the ground that its weather is for [m]; None if that is not to count."""
    elevation, notes, wanted = landscape.properties["elevation"], maps.notes, forcing.elevation
    if not (landscape.has_relief or wanted is not None or forcing.lapse_rate is not None):
        return None
    if not landscape.has_elevations:
        notes.warn(
            "lapse", "the weather is not adjusted until every cell has an elevation. See grid.elevation"
        )
        return None
    if wanted is None and place.elevation is not None:
        wanted = place.elevation
    elif wanted is None and maps.forcing and any(name in maps.forcing for name in MAP_NAMES["elevation"]):
        wanted = Map()
    is_guessed = wanted is None and landscape.point_elevations is None
    if wanted is None and landscape.point_elevations is not None:
        reference = landscape.point_elevations
    elif wanted is None:
        faces = np.unique(weather_cells(maps.grid, maps.files), return_inverse=True)[1]
        reference = (np.bincount(faces, elevation) / np.bincount(faces))[faces]
    else:
        with concerning("forcing.elevation"):
            reference = read_property("elevation", wanted, maps, None)
    above = elevation - reference
    if np.abs(above).max() < 1e-6:
        return None
    if is_guessed:
        notes.warn(
            "lapse",
            "the weather does not say what height it is for, so that is taken to be the mean of the cells "
            "that share it. State it in forcing.elevation",
        )
    return above
