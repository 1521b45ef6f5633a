"""The land that a scheme's plants stand on under weather, as the driver and its components share it."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

import numpy as np

from dgvm_engine.canopy.canopy import CanopySettings, SharedCanopy
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import dtype_of
from dgvm_engine.demography.assimilate import AssimilatePool
from dgvm_engine.demography.census import CensusOutputs
from dgvm_engine.demography.protocol import MonthlyPlants, Plants
from dgvm_engine.disturbance.burning import CellFire, WildLand
from dgvm_engine.disturbance.parameters import Wildfire
from dgvm_engine.plants import state
from dgvm_engine.plants.parameters import Ecology, PlantTraits
from dgvm_engine.plants.phenology import FIRST_LAI
from dgvm_engine.plants.state import Ground, PlantResults, Vegetation
from dgvm_engine.soil.litter import SOIL_DAY, ColumnSoil
from dgvm_engine.soil.parameters import Land, Sites, SoilWater, site_records
from dgvm_engine.soil.water import start_at_field_capacity


class LandSettings(NamedTuple):
    """What a config says of the land that a scheme's plants stand on."""

    canopy: CanopySettings
    traits: Sequence[PlantTraits]
    ecology: Ecology
    wildfire: Wildfire
    land: Land


def bare_ground(settings: LandSettings, groups: Sequence[str], sites: Sites) -> Ground:
    """Soil with no carbon and at field capacity, on the verge of drought lest the first year be too kind."""
    places, shape = site_records(sites), (len(sites), len(groups))
    cells, leaves = np.zeros(shape[0], dtype_of(state.CELL)), np.zeros(shape, dtype_of(state.LEAVES))
    kinds = {f"is_{name}": [group == name for group in groups] for name in ("tree", "grass")}
    traits = as_records(settings.traits, **kinds)
    start_at_field_capacity(cells, places)
    cells["water_deficit"], cells["suppression"] = settings.wildfire.drought_onset, 1.0
    cells["deficit_guess"] = 1.0
    leaves["wanted_lai"] = leaves["full_lai"] = np.clip(FIRST_LAI, traits["least_lai"], traits["most_lai"])
    leaves["leafiness"], leaves["suitability"] = traits["leaf_out_temperature"] < -50.0, 1.0
    leaves["root_carbon"] = traits["root_carbon"]
    ecology, wildfire, land = (as_records([section]) for section in settings[2:])
    tallies = np.zeros(shape, state.PFT_TALLY), np.zeros(shape[0], state.CELL_TALLY)
    days = np.zeros((shape[0], state.MONTH_DAYS), SOIL_DAY)
    return Ground(traits, ecology, wildfire, land, places, cells, leaves, *tallies, days)


class LandSurface(Generic[Plants]):
    """A scheme's plants with their canopy, water, leaves and waiting carbon."""

    def __init__(
        self, plants: MonthlyPlants[Plants], settings: LandSettings, sites: Sites, year_seconds: float
    ) -> None:
        self.plants, shape = plants, (len(plants.groups), len(sites))
        self.pool = AssimilatePool(plants, year_seconds, ("burned_area", "fire_emission", "litter_overdraft"))
        self.census = CensusOutputs(self.pool)
        self.canopy = SharedCanopy(settings.canopy, as_records([settings.land], SoilWater), len(sites))
        self.ground = bare_ground(settings, plants.groups, sites)
        self.vegetation = Vegetation(*np.zeros((3, *shape)))
        self.results = PlantResults(*np.zeros((len(PlantResults._fields), shape[0] + 1, shape[1])))

    def column_soil(self) -> ColumnSoil:
        """One soil for each cell."""
        return ColumnSoil(self.ground.cells, self.ground.soil_days, self.ground.land, self.pool.census)

    def cell_fire(self, wild_land: WildLand | None = None, factor: float = 1.0) -> CellFire:
        """A fire on the `wild_land`, by default all of it, with a `factor` on its rate."""
        wild_land = wild_land or (lambda: (1.0, self.pool.census.by_pft["canopy_fraction"]))
        heights = self.plants.class_heights()
        return CellFire(self.ground, wild_land, heights, self.pool.census, self.census.amounts, factor)
