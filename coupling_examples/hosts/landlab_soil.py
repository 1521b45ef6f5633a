"""landlab's `SoilMoisture` as the owner of the soil's water."""

from typing import Any

import numpy as np
import pandas as pd
from landlab import RasterModelGrid
from landlab.components import SoilMoisture

MOISTURE = "soil_water__volume_fraction"
LAI = "land_vegetation__leaf-area_index"
COVER = "land_vegetation_canopy__area_fraction"

POROSITY = 0.43
SOIL = {"saturation": POROSITY, "field_capacity": 0.56 * POROSITY, "wilting_point": 0.15 * POROSITY}
"""landlab's soil under trees, for bmi-dgvm's config."""
TREES = 2
BARE_DEMAND = 0.2
"""That of ground with no leaves, over that of a full canopy."""
FULL_LAI = 6.0


def couple(vegetation: Any, weather: pd.DataFrame) -> pd.DataFrame:
    """Run through the days in two cells: one under the living canopy, one under that of the first day."""
    grid = RasterModelGrid((3, 4))
    cells = grid.at_cell
    cells["vegetation__plant_functional_type"] = np.full(2, TREES)
    cells["soil_moisture__initial_saturation_fraction"] = np.full(2, 0.5)
    cells["rainfall__daily_depth"] = np.zeros(2)
    cells["surface__potential_evapotranspiration_rate"] = np.zeros(2)
    for field, name in (("vegetation__live_leaf_area_index", LAI), ("vegetation__cover_fraction", COVER)):
        cells[field] = vegetation.get_value(name, np.empty(1)).repeat(2)
    soil, rows = SoilMoisture(grid, f_bare=BARE_DEMAND, LAIR_max_tree=FULL_LAI), []
    for day in weather.itertuples():
        cells["rainfall__daily_depth"][:] = day.precipitation
        # Makkink's formula, with its weight of radiation as a line in temperature.
        demand = 0.65 * (0.4 + 0.014 * day.air_temperature) * day.shortwave * 86400 / 2.45e6
        cells["surface__potential_evapotranspiration_rate"][:] = demand
        with np.errstate(invalid="ignore"):  # it works out branches that it does not take
            soil.update()
        moisture = POROSITY * cells["soil_moisture__saturation_fraction"]
        vegetation.set_value(MOISTURE, moisture[:1])
        vegetation.update()
        vegetation.get_value(LAI, cells["vegetation__live_leaf_area_index"][:1])
        vegetation.get_value(COVER, cells["vegetation__cover_fraction"][:1])
        rows.append([cells["vegetation__live_leaf_area_index"][0], *moisture])
    return pd.DataFrame(rows, weather.index, ["lai", "moisture", "moisture under a fixed canopy"])
